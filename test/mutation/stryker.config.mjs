// `npm run test:mutation` puts faults into the world and storage, and reports the share that the tests catch.
// With ONE_IN=6 it takes every sixth line, and with FIRST=1 another such sample.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const [oneIn, first] = [Number(process.env.ONE_IN ?? 1), Number(process.env.FIRST ?? 0)];
// The tests of IndexedDB, in a browser, and of entities, which walk, are too slow to run for each fault.
const files = ['src/world', 'src/storage']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((file) => file.endsWith('.ts') && !/indexed-db|entit/.test(file));
const sampleOf = (file) =>
  readFileSync(file, 'utf8')
    .split('\n')
    .flatMap((_, index) => (index % oneIn === first ? `${file}:${index + 1}-${index + 1}` : []));

export default {
  testRunner: 'vitest',
  plugins: [fileURLToPath(import.meta.resolve('@stryker-mutator/vitest-runner'))],
  vitest: { configFile: 'test/mutation/vitest.config.ts', related: false },
  mutate: oneIn > 1 ? files.flatMap(sampleOf) : files,
  ignorePatterns: ['dist', 'docs', 'test-results'],
  // Names no file, because Stryker would rewrite it through an API that TypeScript 7 lacks.
  tsconfigFile: 'none',
  disableTypeChecks: false,
  tempDirName: 'test-results/stryker',
  reporters: ['clear-text', 'progress-append-only', 'json'],
  jsonReporter: { fileName: 'test-results/mutation.json' },
  clearTextReporter: { reportTests: false },
  // Faults in constants need a new process and all tests each, and count for nothing here.
  ignoreStatic: true,
  timeoutMS: 30_000,
  thresholds: { break: 85 },
};

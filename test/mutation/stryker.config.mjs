// `npm run test:mutation` puts faults into the world and storage, and reports the share that the tests catch.
import { fileURLToPath } from 'node:url';

export default {
  testRunner: 'vitest',
  plugins: [fileURLToPath(import.meta.resolve('@stryker-mutator/vitest-runner'))],
  vitest: { configFile: 'test/mutation/vitest.config.ts', related: false },
  // IndexedDB exists only in a browser, whose tests are too slow to run for each fault.
  mutate: ['src/world/**/*.ts', 'src/storage/*.ts', '!src/storage/indexed-db-store.ts'],
  ignorePatterns: ['dist', 'docs', 'test-results'],
  // Names no file, because Stryker would rewrite it through an API that TypeScript 7 lacks.
  tsconfigFile: 'none',
  disableTypeChecks: false,
  tempDirName: 'test-results/stryker',
  reporters: ['clear-text', 'progress-append-only', 'json'],
  jsonReporter: { fileName: 'test-results/mutation.json' },
  clearTextReporter: { reportTests: false },
  timeoutMS: 30_000,
  thresholds: { break: 85 },
};

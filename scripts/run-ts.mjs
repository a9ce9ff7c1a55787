// Runs a TypeScript file in Node: `node scripts/run-ts.mjs FILE [ARGS]`.
// It is bundled first, because a module runner's indirection would distort benchmarks.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'vite';

const root = fileURLToPath(new URL('../', import.meta.url));
const [entry] = process.argv.splice(2, 1);
const cache = join(root, 'node_modules/.cache');
mkdirSync(cache, { recursive: true });
const outDir = mkdtempSync(join(cache, 'run-'));
process.on('exit', () => rmSync(outDir, { recursive: true, force: true }));

await build({
  root,
  logLevel: 'error',
  publicDir: false,
  build: { ssr: resolve(entry), outDir, rolldownOptions: { output: { entryFileNames: 'main.mjs' } } },
});
await import(pathToFileURL(join(outDir, 'main.mjs')).href);

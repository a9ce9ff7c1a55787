import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'vite';

/** Bundles a program for a child process. It lies in the project, where it finds the database drivers. */
export async function bundleProgram(entry: string): Promise<{ file: string; remove(): void }> {
  const cache = resolve('node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const outDir = mkdtempSync(join(cache, 'program-'));
  await build({
    logLevel: 'error',
    publicDir: false,
    // One file starts in a fraction of the time that hundreds take.
    ssr: { noExternal: true, external: ['libsql', 'pg'] },
    build: { ssr: entry, outDir, rolldownOptions: { output: { entryFileNames: 'main.mjs' } } },
  });
  return { file: join(outDir, 'main.mjs'), remove: () => rmSync(outDir, { recursive: true, force: true }) };
}

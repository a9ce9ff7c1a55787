import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** The first release, against which loading is measured. */
export const RELEASED_COMMIT = '5926e58';

/** The folder of that commit's benchmark page. It is built once, from the history, with its own tools. */
export function releasedPage(): string {
  const built = resolve(`node_modules/.cache/bench-page-${RELEASED_COMMIT}`);
  if (existsSync(join(built, 'index.html'))) return built;

  const checkout = mkdtempSync(join(tmpdir(), 'chunkwright-released-'));
  const run = (command: string, ...args: string[]) =>
    execFileSync(command, args, { cwd: checkout, stdio: ['ignore', 'ignore', 'inherit'] });
  try {
    execFileSync('git', ['archive', '--output', join(checkout, 'source.tar'), RELEASED_COMMIT]);
    run('tar', '-xf', 'source.tar');
    run(process.execPath, 'scripts/setup.mjs');
    const options = ['--config', 'vite.config.ts', '--outDir', 'built', '--logLevel', 'error'];
    run(process.execPath, 'node_modules/vite/bin/vite.js', 'build', 'bench/page', ...options);
    cpSync(join(checkout, 'bench/page/built'), built, { recursive: true });
    return built;
  } catch (cause) {
    throw new Error(
      `Commit ${RELEASED_COMMIT} could not be built. It needs a clone with the whole history.`,
      { cause },
    );
  } finally {
    rmSync(checkout, { recursive: true, force: true });
  }
}

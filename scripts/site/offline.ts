import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';

/** Gives a built site its service worker, which stores every file that is in the folder now. */
export function writeServiceWorker(folder: string): void {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => statSync(join(folder, file)).isFile() && file !== 'service-worker.js')
    .sort();
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(join(folder, file)));
  // Many hosts redirect index.html to the folder, and a redirected response cannot start a page.
  const urls = files.map((file) => (file === 'index.html' ? './' : file.replaceAll('\\', '/')));
  writeFileSync(
    join(folder, 'service-worker.js'),
    `const VERSION = '${hash.digest('hex').slice(0, 16)}';\nconst FILES = ${JSON.stringify(urls)};\n` +
      readFileSync(new URL('service-worker.js', import.meta.url), 'utf8'),
  );
}

export function offline(): Plugin {
  return {
    name: 'offline',
    writeBundle({ dir }, bundle) {
      if ('index.html' in bundle) writeServiceWorker(dir!);
    },
  };
}

/*
 * Colyseus's client imports `ws` for Node 20, which has no WebSocket. A page must not meet that import, and
 * a bot should need nothing else installed. So `ws` is copied beside the modules, and required at run time.
 */
import { cpSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Plugin } from 'vite';

export const NODE_SOCKET = '\0node-socket';
/** The client's modules register with each other as they load, so they must stay one file. */
export const CLIENT_CHUNK = 'vendor/colyseus-client';

export function nodeSocket(): Plugin {
  return {
    name: 'node-socket',
    resolveId: { order: 'pre', handler: (source) => (source === 'ws' ? NODE_SOCKET : undefined) },
    load: (id) =>
      id === NODE_SOCKET
        ? `export default globalThis.WebSocket ??
            process.getBuiltinModule('node:module').createRequire(import.meta.url)('./ws/index.js');`
        : undefined,
    writeBundle({ dir }) {
      const folder = dirname(createRequire(import.meta.url).resolve('ws/package.json'));
      for (const name of ['index.js', 'lib', 'LICENSE'])
        cpSync(join(folder, name), join(dir!, 'vendor/ws', name), { recursive: true });
      writeFileSync(join(dir!, 'vendor/ws/package.json'), '{ "type": "commonjs" }\n');
    },
  };
}

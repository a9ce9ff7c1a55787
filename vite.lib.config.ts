import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { defineConfig } from 'vite';
import { compactShaders } from './scripts/library/compact-shaders.ts';
import { CLIENT_CHUNK, NODE_SOCKET, nodeSocket } from './scripts/library/node-socket.ts';
import { SHARED_CHUNK, sharedWorker } from './scripts/library/shared-worker.ts';
import { simplify } from './scripts/library/simplify.ts';

const ENTRIES = {
  index: 'src/index.ts',
  formats: 'src/formats/index.ts',
  net: 'src/net/index.ts',
  server: 'src/server/index.ts',
  cli: 'src/cli/main.ts',
};

// What runs in a page is built in from devDependencies, so that a page needs no bundler and no import map.
const { dependencies, peerDependencies } = JSON.parse(
  readFileSync(new URL('package.json', import.meta.url), 'utf8'),
);
const externals = Object.keys({ ...dependencies, ...peerDependencies });

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) =>
  file.endsWith('.ts'),
);
const text = sources.sort().map((file) => readFileSync(join('src', file), 'utf8'));
const buildId = createHash('sha256').update(text.join('')).digest('hex').slice(0, 8);
const worker = sharedWorker(buildId);

/** One file per module lets an app drop every module that it does not use. */
function fileOf(id: string): string | undefined {
  const path = relative('.', id).replaceAll('\\', '/');
  if (path === ENTRIES.index || path === ENTRIES.cli) return undefined;
  // Side by side they compress better, and an app still drops those that it does not use.
  if (path.startsWith('shaders/')) return 'shaders';
  if (id === NODE_SOCKET || /node_modules\/(@colyseus|msgpackr)\//.test(path)) return CLIENT_CHUNK;
  return path.replace(/^.*node_modules\/@?/, 'vendor/').replace(/^src\/|\.\w+(\?.*)?$/g, '');
}

// Shaders, the kernel and the worker are all inside the modules, so that apps need no bundler settings.
export default defineConfig({
  publicDir: false,
  define: { 'import.meta.env.BUILD_ID': JSON.stringify(buildId) },
  plugins: [worker.plugin, compactShaders(), nodeSocket(), simplify()],
  build: {
    outDir: 'dist/lib',
    target: 'es2023',
    minify: false,
    license: { fileName: 'bundled-licenses.md' },
    reportCompressedSize: false,
    lib: { entry: ENTRIES, formats: ['es'] },
    rolldownOptions: {
      external: (id) => id.startsWith('node:') || externals.some((name) => `${id}/`.startsWith(`${name}/`)),
      preserveEntrySignatures: 'allow-extension',
      checks: { bundlerTimings: false },
      output: {
        chunkFileNames: '[name].js',
        codeSplitting: {
          includeDependenciesRecursively: false,
          groups: [
            {
              debugName: 'modules',
              name: (id, graph) => (worker.isShared(id, graph) ? SHARED_CHUNK : fileOf(id)),
            },
          ],
        },
      },
    },
  },
});

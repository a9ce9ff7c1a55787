import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { offline } from './scripts/site/offline.ts';

const source = (path: string): string => fileURLToPath(new URL(`./src/${path}`, import.meta.url));

export default defineConfig({
  base: './',
  plugins: [offline()],
  resolve: {
    // The playground, examples and tests import the package by its name, as users do.
    alias: [
      { find: /^chunkwright$/, replacement: source('index.ts') },
      { find: /^chunkwright\/(formats|net|server)$/, replacement: source('$1/index.ts') },
    ],
  },
  // Listed up front, because finding a lazily loaded library later makes the dev server reload the page.
  optimizeDeps: {
    noDiscovery: true,
    include: ['libtess', 'fast-png', 'jpeg-js', '@colyseus/sdk'],
  },
  worker: { format: 'es' },
  build: {
    outDir: 'dist/site',
    target: 'es2023',
    chunkSizeWarningLimit: 1200,
    // What the library loads on demand, the playground may need from the start.
    rolldownOptions: { checks: { ineffectiveDynamicImport: false } },
  },
});

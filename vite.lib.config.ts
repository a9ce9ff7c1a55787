import { readFileSync } from 'node:fs';
import { defineConfig } from 'vite';

const { dependencies } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));
const isDependency = (id: string): boolean =>
  Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`));

// Shaders, the kernel and the worker become strings in the modules, so that apps need no bundler settings.
export default defineConfig({
  publicDir: false,
  // An app's bundler sees the worker as a string, and cannot minify it.
  worker: { format: 'es', rolldownOptions: { output: { minify: true } } },
  build: {
    outDir: 'dist/lib',
    target: 'es2023',
    minify: false,
    reportCompressedSize: false,
    lib: {
      entry: { index: 'src/index.ts', formats: 'src/formats/index.ts', cli: 'src/cli/main.ts' },
      formats: ['es'],
    },
    rolldownOptions: {
      external: (id) => id.startsWith('node:') || isDependency(id),
      // One file per module lets an app drop every module that it does not use.
      output: {
        preserveModules: true,
        preserveModulesRoot: 'src',
        entryFileNames: ({ name }) => `${name.replace(/[?&].*/, '')}.js`,
      },
    },
  },
});

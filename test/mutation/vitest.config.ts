import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { chunkwright: fileURLToPath(new URL('./library.ts', import.meta.url)) } },
  test: {
    include: ['test/unit/{world,storage}/**/*.test.ts'],
    exclude: ['**/entities/**', '**/entit*', '**/walk*'],
    setupFiles: ['test/support/seed.ts'],
    // Each fault that survives costs a run of all tests, so the slowest and most seeds are left out.
    testNamePattern: /^(?!.*(seed ([2-9]|\d\d)\)|more sections than a patch))/,
    isolate: false,
    // Stryker has a timeout of its own.
    testTimeout: 0,
  },
});

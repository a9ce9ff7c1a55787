import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { chunkwright: fileURLToPath(new URL('./library.ts', import.meta.url)) } },
  test: {
    include: ['test/unit/{world,storage}/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    isolate: false,
    testTimeout: 60_000,
  },
});

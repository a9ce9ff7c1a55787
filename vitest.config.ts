import { defineConfig, mergeConfig } from 'vitest/config';
import viteConfig from './vite.config.ts';

export default mergeConfig(
  viteConfig,
  defineConfig({
    test: {
      projects: [
        {
          extends: true,
          test: {
            name: 'unit',
            include: ['test/unit/**/*.test.ts'],
            setupFiles: ['test/support/seed.ts'],
            isolate: false,
            maxWorkers: '100%',
            testTimeout: 60_000,
          },
        },
        {
          extends: true,
          test: {
            name: 'browser',
            include: ['test/browser/**/*.test.ts'],
            globalSetup: ['test/support/global-server.ts'],
            // A software adapter draws on every core, but compiles on one.
            maxWorkers: 2,
            sequence: { groupOrder: 1 },
            testTimeout: 180_000,
            hookTimeout: 180_000,
          },
        },
        {
          extends: true,
          test: {
            name: 'system',
            include: ['test/system/**/*.test.ts'],
            globalSetup: ['test/support/global-server.ts', 'test/support/global-scratch.ts'],
            // One file at a time, because they share the packed library and the package manager.
            maxWorkers: 1,
            sequence: { groupOrder: 2 },
            testTimeout: 180_000,
            hookTimeout: 600_000,
          },
        },
      ],
    },
  }),
);

// Builds the package: modules to dist/lib and declarations to dist/types.
// It prints only problems, because `npm pack` runs it and scripts read that command's output.
import { execSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { build } from 'vite';

await build({ configFile: 'vite.lib.config.ts', logLevel: 'warn' });
chmodSync('dist/lib/cli.js', 0o755);
rmSync('dist/types', { recursive: true, force: true });
execSync('tsc -p tsconfig.build.json', { stdio: 'inherit' });

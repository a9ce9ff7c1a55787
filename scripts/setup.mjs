// Makes a fresh clone ready: installs what is missing, then compiles the kernels.
// `node scripts/setup.mjs FOLDER` also installs what that folder's own package.json lists.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../', import.meta.url));

for (const folder of ['.', ...process.argv.slice(2)].map((name) => join(root, name))) {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const isInstalled = (name) => existsSync(join(folder, 'node_modules', name, 'package.json'));
  if (Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) continue;
  console.log(`Installing the dependencies of ${folder}…`);
  execSync('npm ci --include=dev --ignore-scripts', { cwd: folder, stdio: 'inherit' });
}
await import('./build-kernel.mjs');
await import('./embed-draco.mjs');

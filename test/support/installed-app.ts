import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { inject } from 'vitest';

export const PROJECT = fileURLToPath(new URL('../../', import.meta.url));

const NPM_FLAGS = ['--prefer-offline', '--no-audit', '--no-fund'];

/** Runs a program as a user's shell would, and gives its output. */
export function run(cwd, program, ...args) {
  const { NODE_ENV: _testMode, ...env } = process.env;
  const shell = process.platform === 'win32' && program.startsWith('np');
  return new Promise((resolve, reject) =>
    execFile(program, args, { cwd, env, shell }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    ),
  );
}

/** A git repository of the working tree as it is now, with nothing built. */
export async function copyProject(folder) {
  const listed = await run(PROJECT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(PROJECT, name)))) {
    cpSync(join(PROJECT, file), join(folder, file));
  }
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  await run(folder, 'git', 'init', '--quiet');
  await run(folder, 'git', 'add', '.');
  await run(
    folder,
    'git',
    ...settings.flatMap((setting) => ['-c', setting]),
    'commit',
    '--no-verify',
    '-qm',
    'Copy',
  );
  return `git+${pathToFileURL(folder)}`;
}

/** The path of the package's tarball. The first caller of a run packs it, from a copy of the project. */
export async function packedLibrary() {
  const folder = join(inject('scratch'), 'packed');
  const tarball = () => existsSync(folder) && readdirSync(folder).find((name) => name.endsWith('.tgz'));
  if (!tarball()) {
    await copyProject(folder);
    symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'), 'junction');
    await run(folder, 'npm', 'pack', '--silent');
  }
  return join(folder, tarball());
}

/** A new app with the package installed, and a page for each of its `scripts`. */
export async function createApp(folder, packageSource, scripts) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  for (const [name, text] of Object.entries(scripts)) {
    writeFileSync(join(folder, `${name}.js`), text);
    const page = `<!doctype html><link rel="icon" href="data:," /><script type="module" src="/${name}.js"></script>`;
    writeFileSync(join(folder, `${name}.html`), page);
  }
  await run(folder, 'npm', 'install', ...NPM_FLAGS, packageSource);
}

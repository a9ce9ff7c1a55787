import { spawnSync } from 'node:child_process';

const isInstalled = (name) =>
  spawnSync('dpkg-query', ['-W', '-f', '${Status}', name], { encoding: 'utf8' }).stdout?.endsWith(
    ' installed',
  );

function aptGet(...args) {
  const command = [
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
    '-o',
    'DPkg::Lock::Timeout=300',
    ...args,
  ];
  const [program, ...rest] = process.getuid?.() === 0 ? command : ['sudo', '--non-interactive', ...command];
  return spawnSync(program, rest, { encoding: 'utf8' });
}

/** Installs the Debian packages that are missing, or throws an error that says how to. */
export function needDebianPackages(...names) {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  aptGet('update');
  const { status, stderr, error } = aptGet('install', '--yes', '--no-install-recommends', ...missing);
  if (status === 0) return;
  throw new Error(
    `This test needs Debian packages that could not be installed. Run \`sudo apt-get install ${missing.join(' ')}\`.\n${error ?? stderr}`,
  );
}

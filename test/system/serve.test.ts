// `chunkwright serve` as a user meets it, from the packed package.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, inject, onTestFinished, test, vi } from 'vitest';
import { needDebianPackages } from '../support/debian.ts';
import { createApp, packedLibrary, PROJECT, run } from '../support/installed-app.ts';
import { spawnServer } from '../support/servers.ts';
import { freePort } from '../support/services.ts';

const app = join(inject('scratch'), 'server-app');
const CLI = 'node_modules/chunkwright/dist/lib/cli.js';
const CERTIFICATE = ['--cert', 'cert.pem', '--key', 'key.pem'];

/** Adds one block to a tower, and prints how high that then is. */
const BOT = `import { joinWorld } from 'chunkwright/net';
  const world = await joinWorld(process.argv[2], { name: 'Bot' });
  await world.loadRegion({ min: [0, 0, 0], max: [1, 32, 1] });
  let y = 0;
  while (world.getBlock(0, y, 0)) y++;
  world.setBlock(0, y, 0, world.blocks.id('stone'));
  await world.flush();
  await world.close();
  console.log(y + 1);`;

const command = (...args) => run(app, process.execPath, CLI, ...args);
const build = (link) =>
  Number(
    execFileSync(process.execPath, ['bot.js', link], {
      cwd: app,
      env: { ...process.env, NODE_EXTRA_CA_CERTS: 'cert.pem' },
      timeout: 60_000,
    }),
  );

async function serve(...args) {
  const server = spawnServer(process.execPath, [CLI, 'serve', '--json', '--generator', 'flat', ...args], {
    cwd: app,
  });
  return Object.assign(server, await server.ready);
}

let bare;
beforeAll(async () => {
  needDebianPackages('openssl', 'nginx-light');
  await createApp(app, await packedLibrary(), { bot: BOT });
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await run(
    app,
    'openssl',
    ...'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem'.split(' '),
    ...subject,
  );
  bare = {
    packages: readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('.')),
    refusal: await command('serve').catch(({ message }) => message),
    leftData: existsSync(join(app, 'chunkwright-data')),
  };
  const wanted = /npm install (.*)/.exec(bare.refusal)[1].split(' ');
  await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...wanted);
});

test('the package brings no server package, and the command prints the line that installs them', async () => {
  expect(bare).toEqual({
    packages: ['@webgpu', 'chunkwright'],
    refusal: expect.stringMatching(/error: .* npm install @colyseus\/core@0\.18 .* libsql@0\.5\n/),
    leftData: false,
  });
  await expect(command('serve', '--postgres', 'postgres://127.0.0.1')).rejects.toThrow('npm install pg@8');
});

test('it serves the playground and a world on loopback, drains, and restores from a backup', async () => {
  const first = await serve('--port', '0', '--data', 'first');
  const page = await (await fetch(first.owner)).text();
  const script = await fetch(new URL(/<script[^>]* src="(.*?)"/.exec(page)[1], first.url));
  expect([script.status, script.headers.get('content-type')]).toEqual([
    200,
    expect.stringMatching('javascript'),
  ]);
  const listening = readFileSync('/proc/net/tcp', 'utf8');
  expect(listening).toContain(
    `0100007F:${first.port.toString(16).toUpperCase().padStart(4, '0')} 00000000:0000 0A`,
  );
  await expect(command('serve', '--port', `${first.port}`, '--data', 'other')).rejects.toThrow(
    'already in use',
  );

  const height = build(first.builder);
  expect(JSON.parse(await command('backup', 'monday.sqlite', '--data', 'first', '--json'))).toMatchObject({
    worlds: 1,
    links: 3,
  });
  expect(build(first.builder)).toBe(height + 1);
  expect([await first.stop('SIGTERM'), first.log]).toEqual([0, '']);

  await command('restore', 'monday.sqlite', '--data', 'second');
  for (const [data, expected] of Object.entries({ first: height + 2, second: height + 1 })) {
    const again = await serve('--port', `${first.port}`, '--data', data);
    expect([again.owner, build(first.owner), await again.stop('SIGINT')]).toEqual([first.owner, expected, 0]);
  }
});

test('it serves HTTPS with a certificate', async () => {
  const { owner } = await serve('--port', '0', '--data', 'secure', ...CERTIFICATE);
  expect(owner).toMatch(/^https:/);
  expect(build(owner) + 1).toBe(build(owner));
  await expect(command('serve', '--cert', 'cert.pem')).rejects.toThrow('Give both --cert and --key');
});

test("it works behind the manual's reverse proxy, whose log has no link", async () => {
  const port = await freePort();
  const server = await serve('--port', '0', '--data', 'proxied', '--url', `https://127.0.0.1:${port}/play`);
  const site = /```nginx\n([^`]*)/
    .exec(readFileSync(join(PROJECT, 'docs/server.md'), 'utf8'))[1]
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replaceAll('/etc/ssl/example.org', app)
    .replaceAll(':2567', `:${server.port}`);
  const folders = 'client_body proxy fastcgi uwsgi scgi'
    .split(' ')
    .map((name) => `${name}_temp_path ${name};`);
  writeFileSync(
    join(app, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {} http { access_log access.log; ${folders.join('')} ${site} }`,
  );
  const nginx = spawn('/usr/sbin/nginx', ['-p', app, '-c', 'nginx.conf', '-e', 'stderr'], {
    stdio: 'inherit',
  });
  onTestFinished(() => nginx.kill() && once(nginx, 'close'));
  await vi.waitUntil(() => existsSync(join(app, 'nginx.pid')), { timeout: 30_000 });

  expect(server.owner).toContain(`https://127.0.0.1:${port}/play/#join=`);
  expect(build(server.owner) + 1).toBe(build(server.owner));
  const log = readFileSync(join(app, 'access.log'), 'utf8');
  expect([log.includes('/play/matchmake/'), log.includes(server.owner.slice(-32))]).toEqual([true, false]);
});

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as source from 'chunkwright';
import { build, createServer, preview } from 'vite';
import { beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { copyProject, createApp, packedLibrary, PROJECT, run } from '../support/installed-app.ts';
import { expectApp, FORMATS_RESULT, SCRIPTS } from './sample-app.ts';

const SIZE_BUDGET = 150_000;
const LOCAL = { host: '127.0.0.1', port: 0 };

const { open } = useBrowser();
const folder = inject('scratch');
let tarball;
const appOf = (route) => join(folder, route.replace(' ', '-'));
const tool = (name, ...args) => run(PROJECT, 'npx', '--no', '--', name, ...args);

beforeAll(async () => {
  const gitUrl = await copyProject(join(folder, 'project'));
  const installPacked = async () => createApp(appOf('npm pack'), (tarball = await packedLibrary()), SCRIPTS);
  await Promise.all([installPacked(), createApp(appOf('git URL'), gitUrl, SCRIPTS)]);
});

const viteOptions = (route, rest) => ({ root: appOf(route), configFile: false, logLevel: 'error', ...rest });

describe.each(['npm pack', 'git URL'])('installed from %s', (route) => {
  test('the meshers, the formats and the command line work in plain Node', async () => {
    const app = appOf(route);
    expect(JSON.parse(await run(app, process.execPath, 'mesher.js'))).toEqual([24, FORMATS_RESULT]);
    const command = (line) => run(app, 'npx', '--no', '--', 'chunkwright', ...line.split(' '));
    const facts = JSON.parse(
      await command('generate land.vox --generator flat --size 4,8,4 --origin 0,-2,0 --json'),
    );
    expect(facts).toMatchObject({ size: [4, 8, 4], voxels: 32 });
    await expect(command('info index.html')).rejects.toThrow('error: index.html: It is a web page');
  });

  test('a fresh Vite app shows a world in development', async () => {
    const server = await createServer(viteOptions(route, { server: LOCAL }));
    onTestFinished(() => server.close());
    await server.listen();
    await expectApp(open, server.resolvedUrls.local[0]);
  });

  test('a fresh Vite app shows a world in production, under a sub-path', async () => {
    const options = viteOptions(route, { base: '/games/demo/', preview: LOCAL });
    const input = ['index', 'formats'].map((name) => join(options.root, `${name}.html`));
    await build({ ...options, build: { rolldownOptions: { input } } });
    const server = await preview(options);
    onTestFinished(() => server.close());
    await expectApp(open, server.resolvedUrls.local[0]);
  });
});

test('an app that uses only Engine ships at most 150 KB gzipped', async () => {
  await build(viteOptions('npm pack', { build: { outDir: 'engine-only' } }));
  const files = readdirSync(join(appOf('npm pack'), 'engine-only'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name)));
  const bytes = files.reduce((sum, file) => sum + gzipSync(file).length, 0);
  console.log(`An app that uses only Engine ships ${bytes} bytes gzipped.`);
  expect(bytes).toBeLessThanOrEqual(SIZE_BUDGET);
  expect(/tweakpane|XYZI|minecraft/.test(files.join())).toBe(false);
});

test('the build changes no block of any generator', async () => {
  const hashes = ({ addDefaultBlocks, createIslandsGenerator, createTerrainGenerator }) =>
    [createTerrainGenerator({ seed: 5 }), createIslandsGenerator()].flatMap((generator) =>
      [0, 32, 64].map((y) => {
        const voxels = new Uint16Array(32 ** 3);
        generator.generate({ origin: [64, y, -96], size: 32, step: 1 }, voxels, addDefaultBlocks());
        return voxels.reduce((sum, id) => (Math.imul(sum, 31) + id) | 0, 0);
      }),
    );
  const script = `import * as built from 'chunkwright'; console.log(JSON.stringify((${hashes})(built)));`;
  const built = JSON.parse(
    await run(appOf('npm pack'), process.execPath, '--input-type=module', '-e', script),
  );
  expect(built).toEqual(hashes(source));
  expect(new Set(built).size).toBeGreaterThan(3);
});

test('publint and attw pass', async () => {
  expect(await tool('publint', 'run', tarball, '--strict')).toContain('All good!');
  await expect(tool('attw', tarball, '--profile', 'esm-only', '--no-definitely-typed')).resolves.toContain(
    'chunkwright/formats',
  );
});

test('the declarations compile in a strict app, and catch a mistake', async () => {
  const app = appOf('npm pack');
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'es2023', types: [] };
  writeFileSync(join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['typed.ts'] }));
  writeFileSync(
    join(app, 'typed.ts'),
    `import { Engine } from 'chunkwright';
    import { readModel } from 'chunkwright/formats';
    const engine = await Engine.create({ canvas: document.createElement('canvas') });
    engine.world.stamp((await readModel(new Blob())).model, [0, 0, 0]);
    // @ts-expect-error
    engine.device.limits.maxBufferSize.length;`,
  );
  expect(await tool('tsc', '-p', app)).toBe('');
});

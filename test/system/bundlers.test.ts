import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import { beforeAll, expect, inject, test } from 'vitest';
import webpack from 'webpack';
import { useBrowser } from '../support/browser.ts';
import { createApp, packedLibrary } from '../support/installed-app.ts';
import { serveFolder } from '../support/static-server.ts';
import { expectApp, SCRIPTS, showWorld } from './sample-app.ts';

const SOURCES = {
  index: SCRIPTS.index,
  formats: SCRIPTS.formats,
  meshers: `
    import { addDefaultBlocks, chunkToMesh, createMesher } from 'chunkwright';
    const blocks = addDefaultBlocks();
    const voxels = new Uint16Array(10 ** 3).fill(blocks.id('stone'), 111, 112);
    const quadsOf = (mesher) => chunkToMesh(mesher.mesh({ size: 8, voxels }), blocks).vertexCount / 4;
    window.meshers = Promise.all(['greedy', 'culled'].map((kind) => createMesher(kind, { blocks }).then(quadsOf, String)));`,
};
const PAGES = Object.keys(SOURCES);
const { open, allow } = useBrowser();
const app = join(inject('scratch'), 'bundled');

beforeAll(async () => createApp(app, await packedLibrary(), SOURCES));

/** A new folder with the app's pages, for a build's scripts to go into. */
function siteFolder(name) {
  const folder = join(app, 'sites', name.replace(/\W+/g, '-'));
  mkdirSync(folder, { recursive: true });
  for (const page of PAGES) cpSync(join(app, `${page}.html`), join(folder, `${page}.html`));
  return folder;
}

async function withEsbuild(name, options) {
  const outdir = siteFolder(name);
  const entryPoints = PAGES.map((page) => join(app, `${page}.js`));
  const { warnings } = await esbuild.build({ entryPoints, outdir, bundle: true, format: 'esm', ...options });
  expect(warnings).toEqual([]);
  return outdir;
}

test.each([
  ['for ES2020, minified', { target: 'es2020', minify: true }],
  ['with keepNames, minified and split', { keepNames: true, minify: true, splitting: true }],
  ['with keepNames, as a classic script for ES2017', { target: 'es2017', keepNames: true, format: 'iife' }],
])('an app works when esbuild builds it %s', async (name, options) => {
  await expectApp(open, (await serveFolder(await withEsbuild(name, options))).url);
});

test('an app works when webpack builds it', async () => {
  const path = siteFolder('webpack');
  const stats = await promisify(webpack)({
    mode: 'production',
    context: app,
    entry: Object.fromEntries(PAGES.map((page) => [page, `./${page}.js`])),
    output: { path, publicPath: '/' },
    performance: false,
  });
  expect(stats.toString('errors-warnings')).toMatch(/^webpack.* compiled successfully|^$/);
  await expectApp(open, (await serveFolder(path)).url);
});

test('an app works with no bundler and no import map', async () => {
  const folder = siteFolder('plain');
  cpSync(join(app, 'node_modules/chunkwright/dist/lib'), join(folder, 'lib'), { recursive: true });
  for (const page of PAGES) {
    const script = SOURCES[page]
      .replace("'chunkwright'", "'./lib/index.js'")
      .replace("'chunkwright/formats'", "'./lib/formats.js'");
    writeFileSync(join(folder, `${page}.js`), script);
  }
  await expectApp(open, (await serveFolder(folder)).url);
});

async function underPolicy(name, policy, editWorker = (text) => text) {
  const folder = await withEsbuild(name, { minify: true });
  const workerFile = createRequire(join(app, 'index.js')).resolve('chunkwright/worker');
  writeFileSync(join(folder, 'worker.js'), editWorker(readFileSync(workerFile, 'utf8')));
  return (await serveFolder(folder, { 'content-security-policy': `img-src data:; ${policy}` })).url;
}

const WITHOUT_BLOBS = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

test('under a policy without blob:, the workers start from workerUrl, and a notice says so', async () => {
  const url = await underPolicy('no blobs', WITHOUT_BLOBS);
  const { notices, workers } = await showWorld(open, url, { workers: 1, workerUrl: 'worker.js' });
  expect([notices, workers]).toEqual([[], [`${url}worker.js`]]);

  allow(/Content Security Policy/);
  expect((await showWorld(open, url, { workers: 1 })).notices.join()).toContain('workerUrl');
});

test('a worker file from another version is refused', async () => {
  const url = await underPolicy('stale', WITHOUT_BLOBS, (text) =>
    text.replace(/(endsWith\(.)\w+/, '$1other'),
  );
  const { notices } = await showWorld(open, url, { workers: 1, workerUrl: 'worker.js' });
  expect(notices.join()).toContain('another version of Chunkwright');
});

test('under a policy without WebAssembly, an engine works, and the advice of the greedy mesher is true', async () => {
  allow(/Content Security Policy/);
  const url = await underPolicy('no wasm', "default-src 'self'; worker-src blob:");
  const { page, notices, workers } = await showWorld(open, url, { workers: 1 });
  expect([notices, workers.length]).toEqual([[expect.stringMatching(/wasm-unsafe-eval/)], 1]);

  await page.goto(`${url}meshers.html`);
  await page.waitForFunction(() => window.meshers);
  expect(await page.evaluate(() => meshers)).toEqual([
    expect.stringMatching(/wasm-unsafe-eval.*'culled'/),
    6,
  ]);
});

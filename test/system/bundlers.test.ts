import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import { beforeAll, expect, inject, test } from 'vitest';
import webpack from 'webpack';
import { useBrowser } from '../support/browser.ts';
import { createApp, packedLibrary } from '../support/installed-app.ts';
import { serveFolder } from '../support/static-server.ts';
import { expectApp, SCRIPTS } from './sample-app.ts';

const PAGES = ['index', 'formats'];
const { open } = useBrowser();
const app = join(inject('scratch'), 'bundled');

beforeAll(async () => createApp(app, await packedLibrary(), SCRIPTS));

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
    const script = SCRIPTS[page]
      .replace("'chunkwright'", "'./lib/index.js'")
      .replace("'chunkwright/formats'", "'./lib/formats.js'");
    writeFileSync(join(folder, `${page}.js`), script);
  }
  await expectApp(open, (await serveFolder(folder)).url);
});

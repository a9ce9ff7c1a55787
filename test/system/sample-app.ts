import { expect } from 'vitest';
import { picture } from '../support/browser.ts';

/** The pages of a small app. The first takes more options of `Engine.create` as JSON after the `#`. */
export const SCRIPTS = {
  index: `
    import { Engine } from 'chunkwright';
    const canvas = document.body.appendChild(document.createElement('canvas'));
    canvas.style.cssText = 'position: fixed; inset: 0; width: 100%; height: 100%';
    const options = JSON.parse(decodeURIComponent(location.hash.slice(1)) || '{}');
    window.starting = Engine.create({ canvas, viewDistance: 24, animate: false, ...options });`,
  formats: `
    import { createPolygon, VoxelModel } from 'chunkwright';
    import { readImage, readModel, writeGlb } from 'chunkwright/formats';
    globalThis.reading = (async () => {
    const model = new VoxelModel([1, 1, 1]);
    model.set(0, 0, 0, model.addBlock({ name: 'stone', textures: 'stone' }));
    const { data } = await writeGlb(model, { compress: true });
    const fromGlb = await readModel(data, { resolution: 3 });
    const fromObj = await readModel(new Blob(['v 0 0 0\\nv 1 0 0\\nv 0 1 0\\nf 1 2 3']), { resolution: 1 });
    const polygon = createPolygon({ paths: [[[0, 0], [1, 0], [0, 1]]] });
    const jpeg = await readImage(Uint8Array.of(255, 216, 255)).catch(({ name }) => name);
    return [fromGlb.model.voxelCount, fromGlb.warnings, fromObj.model.voxelCount, jpeg, polygon.vertexCount];
    })();`,
  mesher: `
    import { BlockRegistry, chunkToMesh, createMesher } from 'chunkwright';
    import './formats.js';
    const blocks = new BlockRegistry();
    const voxels = new Uint16Array(10 ** 3).fill(blocks.add({ name: 'stone' }), 111, 113);
    const mesh = chunkToMesh((await createMesher('greedy', { blocks })).mesh({ size: 8, voxels }), blocks);
    console.log(JSON.stringify([mesh.vertexCount, await reading]));`,
};
export const FORMATS_RESULT = [26, [], 1, 'FormatError', 3];

/** Expects the app's first page to show terrain, and tells how its workers and notices stand. */
export async function showWorld(open, url, options = {}) {
  const page = await open(`${url}#${JSON.stringify(options)}`, { viewport: { width: 96, height: 72 } });
  await page.waitForFunction(() => window.starting);
  const { quads, notices } = await page.evaluate(async () => {
    const engine = await starting;
    engine.camera.pitch = -1;
    await engine.whenIdle();
    return { quads: engine.stats.drawnQuads, notices: engine.notices.map(({ message }) => message) };
  });
  expect(quads).toBeGreaterThan(50);
  const { at } = await picture(page);
  expect(new Set(Array.from({ length: 96 }, (_, x) => at(x, 60).join())).size).toBeGreaterThan(20);
  return { page, notices, workers: page.workers().map((worker) => worker.url()) };
}

/** Expects a world from running workers with no notice, and the formats to work. */
export async function expectApp(open, url) {
  const { page, notices, workers } = await showWorld(open, url);
  expect([workers.length > 0, notices]).toEqual([true, []]);
  await page.goto(`${url}formats.html`);
  await page.waitForFunction(() => window.reading);
  expect(await page.evaluate(() => reading)).toEqual(FORMATS_RESULT);
}

// Runs in the page: a renderer without an engine, to which tests hand volumes directly.
import { createMesher } from '../../src/meshing/mesher.ts';
import { Camera } from '../../src/render/scene/camera.ts';
import { prepareGeometry } from '../../src/render/chunks/chunk-geometry.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { Scene } from '../../src/render/scene/scene.ts';
import { addDefaultBlocks } from '../../src/blocks/default-blocks.ts';

const NOON = {
  seconds: 0,
  timeOfDay: 0.45,
  wind: 0,
  viewDistance: 1000,
  skyExposure: 1,
  quality: 'low',
  maxPixels: Infinity,
  resolution: 1,
  view: 'shaded',
  chunkBorders: 0,
  occlusionCulling: true,
  measurePasses: false,
};

export async function createStage(canvas = document.querySelector('canvas')) {
  const blocks = addDefaultBlocks();
  const scene = new Scene();
  const notices = [];
  const renderer = await Renderer.create({ canvas, blocks, scene, onNotice: (text) => notices.push(text) });
  const mesher = await createMesher('greedy', { blocks });
  const camera = new Camera();
  const handles = [];

  /** `block` and `light` take cells counted from `shift`, in steps. Chunks cover `from` to `to`, in chunks. */
  function build(
    block,
    { from = [0, 0, 0], to = [1, 1, 1], size = 16, step = 1, shift = [0, 0, 0], light } = {},
  ) {
    const side = size + 2;
    const built = [];
    for (let y = from[1]; y < to[1]; y++) {
      for (let z = from[2]; z < to[2]; z++) {
        for (let x = from[0]; x < to[0]; x++) {
          const sample = (valueAt) =>
            new Uint16Array(side ** 3).map((_, at) =>
              valueAt(
                x * size + (at % side) - 1,
                y * size + Math.floor(at / side ** 2) - 1,
                z * size + (Math.floor(at / side) % side) - 1,
              ),
            );
          const mesh = mesher.mesh({ size, voxels: sample(block), light: light && sample(light) });
          const origin = [x, y, z].map((part, axis) => part * size * step + shift[axis]);
          built.push({
            ...renderer.addChunk(prepareGeometry(mesh), origin, step),
            quadCount: mesh.quadCount,
          });
          renderer.showChunk(built.at(-1), 127);
        }
      }
    }
    handles.push(...built);
    return built;
  }

  /** Empties the stage, so that tests can share it and its compiled pipelines. */
  function clear(vertexFormat = 'packed') {
    for (const handle of handles.splice(0)) renderer.removeChunk(handle);
    for (const item of [...scene.meshes, ...scene.outlines]) item.remove();
    renderer.setVertexFormat(vertexFormat);
    camera.mode = 'first-person';
  }

  function look(position, target) {
    camera.position = position;
    camera.lookAt(target);
  }

  async function draw(options = {}) {
    await renderer.whenReady();
    const finished = renderer.render({ ...NOON, camera, ...options });
    if (!finished) return draw(options);
    const { width, height } = canvas;
    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
    context.drawImage(canvas, 0, 0);
    const { data } = context.getImageData(0, 0, width, height);
    const { isWhole, failure } = await finished;
    if (failure) throw failure;
    if (!isWhole) return draw(options);
    const at = (x, y) => [...data.subarray((y * width + x) * 4, (y * width + x) * 4 + 3)];
    const pixelOf = (point) => {
      const [x, y] = camera.project(point);
      return [Math.floor(((1 + x) * width) / 2), Math.floor(((1 - y) * height) / 2)];
    };
    const count = (test) => {
      let total = 0;
      for (let pixel = 0; pixel < width * height; pixel++) {
        const [x, y] = [pixel % width, Math.floor(pixel / width)];
        if (test(at(x, y), x, y)) total++;
      }
      return total;
    };
    return {
      width,
      height,
      at,
      count,
      stats: renderer.stats,
      colorOf: (point) => at(...pixelOf(point)),
      rayThrough: (x, y) => camera.ray(((x + 0.5) / width) * 2 - 1, 1 - ((y + 0.5) / height) * 2),
      /** The number of pixels in which a channel differs by more than `tolerance`. */
      differences: (other, tolerance = 0) =>
        count((color, x, y) =>
          other.at(x, y).some((value, part) => Math.abs(value - color[part]) > tolerance),
        ),
    };
  }

  const landscape = (shift) => buildLandscape(blocks, build, shift);
  return { canvas, blocks, scene, notices, renderer, camera, build, landscape, clear, look, draw, paint };
}

/** An image from rows of letters: r, g, b, c, m, y, w, and k for black. */
function paint(...rows) {
  const strongIn = ['rmyw', 'gcyw', 'bcmw', 'rgbcmywk'];
  const bytes = [...rows.join('')].flatMap((letter) =>
    strongIn.map((letters) => (letters.includes(letter) ? 255 : 0)),
  );
  return { width: rows[0].length, height: rows.length, data: Uint8Array.from(bytes) };
}

/** Hills with caves, a sea and every kind of block, over x and z from −32 to 32 and y from 0 to 32. */
function buildLandscape(blocks, build, shift = [0, 0, 0]) {
  const [grass, stone, water] = ['grass', 'stone', 'water'].map((name) => blocks.id(name));
  const things = [
    'tall_grass',
    'leaves',
    'red_glass',
    'log[axis=x]',
    'brick_stairs',
    'lamp',
    'test',
    'water[level=4]',
  ].map((name) => blocks.id(name));
  const heightAt = (x, z) => Math.floor(22 + 4 * Math.sin(x / 6) * Math.cos(z / 7));
  const block = (x, y, z) => {
    const height = heightAt(x, z);
    if (y > 1 && y < 12 && Math.sin(x * 0.6) + Math.sin(y * 0.9) + Math.sin(z * 0.5) > 0.6) return 0;
    if (y < height) return y === height - 1 ? grass : stone;
    if (y < 20) return water;
    return y === height ? (things[(x * x * 7 + z * 13 + 9000) % 61] ?? 0) : 0;
  };
  const light = (x, y, z) => (y < 14 ? 0x0642 : 0xf000 + (x > 4 && z < 0 ? 0x900 : 0));
  return build(block, { from: [-1, 0, -1], to: [1, 1, 1], size: 32, shift, light });
}

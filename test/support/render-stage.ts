// Runs in the page: a renderer without an engine, to which tests hand volumes directly.
import { createMesher } from '../../src/meshing/mesher.ts';
import { Camera } from '../../src/render/camera.ts';
import { prepareGeometry } from '../../src/render/chunk-geometry.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { Scene } from '../../src/render/scene.ts';
import { addDefaultBlocks } from '../../src/voxels/default-blocks.ts';

const NOON = {
  seconds: 0,
  timeOfDay: 0.45,
  viewDistance: 1000,
  skyExposure: 1,
  quality: 'low',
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
          built.push(renderer.addChunk(prepareGeometry(mesh), origin, step));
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
    const finished = renderer.render({ ...NOON, camera, ...options });
    const { width, height } = canvas;
    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
    context.drawImage(canvas, 0, 0);
    const { data } = context.getImageData(0, 0, width, height);
    await finished;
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

  return { canvas, blocks, scene, notices, renderer, camera, build, clear, look, draw };
}

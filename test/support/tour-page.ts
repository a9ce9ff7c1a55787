// Runs in the page, in any browser: the same world, drawn in every way that needs other pipelines.
import {
  createBox,
  createHumanoid,
  createTerrainGenerator,
  Engine,
  Figure,
  Particles,
  SETTINGS,
  Weather,
} from 'chunkwright';
import { GpuTerrain } from '../../src/render/terrain/gpu-terrain.ts';
import { checksum } from './engine-page.ts';

export const errors = [];
export const pipelines = new Set();
const effects = [];
let engine;

const { requestDevice } = GPUAdapter.prototype;
GPUAdapter.prototype.requestDevice = async function (descriptor) {
  const device = await requestDevice.call(this, descriptor);
  device.addEventListener('uncapturederror', ({ error }) => errors.push(error.message));
  return device;
};
for (const name of Object.keys(GPUDevice.prototype).filter((key) =>
  /^create\w+Pipeline(Async)?$/.test(key),
)) {
  const create = GPUDevice.prototype[name];
  GPUDevice.prototype[name] = function (descriptor) {
    pipelines.add(descriptor.label);
    return create.call(this, descriptor);
  };
}

const place = (name, [x, y, z]) => engine.world.setBlock(x, y, z, engine.blocks.id(name));
const ahead = (right) => engine.camera.position.map((part, axis) => Math.floor(part) + [right, -1, -4][axis]);

export async function start() {
  const canvas = document.querySelector('canvas');
  const still = { animate: false, dayLength: 0, timeOfDay: 0.4 };
  engine = await Engine.create({
    canvas,
    seed: 1,
    world: 'tour',
    viewDistance: 96,
    detailDistance: 64,
    quality: 'low',
    ...still,
  });
  Object.assign(engine.camera, { yaw: 0, pitch: -0.2 });
  await engine.whenIdle();
  return checksum(engine);
}

/** Puts one of each kind of thing in front of the camera, and saves. */
export async function build() {
  ['bricks', 'glass', 'leaves', 'lamp'].forEach((name, index) => place(name, ahead(index - 2)));
  engine.scene.addMesh(createBox(), { position: ahead(3), color: '#c33' });
  engine.scene.addMesh(createBox(), { position: ahead(-3), color: '#3333cc88' });
  new Figure(engine, createHumanoid(), { position: ahead(4) });
  for (const onTop of [false, true])
    engine.scene.addOutline([{ min: ahead(0), max: ahead(0).map((part) => part + 1) }], { onTop });
  await engine.flush();
  await engine.whenIdle();
  return checksum(engine);
}

export const looks = () => [
  ...SETTINGS.quality.choices.map((quality) => ({ quality })),
  { timeOfDay: 0 },
  { weather: 'storm' },
  { quality: 'high', weather: 'snow' },
  { quality: 'high', vertexFormat: 'vertices' },
  ...SETTINGS.view.choices.slice(1).map((view) => ({ view, chunkBorders: true })),
];

export async function show({ weather, ...look }) {
  for (const effect of effects.splice(0)) effect.dispose();
  // While the world is paused, particles stay where they start.
  engine.world.paused = weather !== undefined;
  if (weather) {
    effects.push(new Particles(engine), new Weather(engine, { mode: weather }));
    effects[0].emit('break', ahead(1), { block: 'bricks', spread: 1, size: 0.4 });
    effects[0].emit('firefly', ahead(-1), { count: 20, spread: 1, blink: 0 });
  }
  engine.configure({
    quality: 'low',
    view: 'shaded',
    vertexFormat: 'packed',
    chunkBorders: false,
    timeOfDay: 0.4,
    ...look,
  });
  await engine.whenIdle();
  await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
}

export const report = () => ({ errors, notices: engine.notices, pipelines: [...pipelines].sort() });

/** Checksums of volumes from the terrain shader, near and far, whichever way the engine generates. */
export async function shaderTerrain() {
  const requests = [0, -1e7, 999_999_488].flatMap((x) =>
    [1, 4].flatMap((step) => [-32, 0, 32, 64].map((y) => ({ origin: [x, y, 256], size: 32, step }))),
  );
  const terrain = await GpuTerrain.create(engine.device);
  return terrain.generate(createTerrainGenerator().parameters, engine.blocks, requests, (volumes) =>
    volumes.map((volume) => volume.reduce((sum, id) => (Math.imul(sum, 31) + id) | 0, 0)),
  );
}

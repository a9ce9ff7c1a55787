import { Engine } from '../../src/engine/engine.ts';
import { createFlatGenerator } from '../../src/terrain/flat.ts';

/** Runs in the page: starts a small engine as `window.engine`, with `put` and `at` for blocks by name. */
export async function start(options) {
  const engine = await Engine.create({
    canvas: document.querySelector('canvas'),
    generator: createFlatGenerator(),
    viewDistance: 32,
    quality: 'low',
    animate: false,
    dayLength: 0,
    workers: 0,
    ...options,
  });
  window.put = (x, y, z, name) => engine.world.setBlock(x, y, z, engine.blocks.id(name));
  window.at = (x, y, z) => engine.blocks.get(engine.world.getBlock(x, y, z)).name;
  window.notices = () => engine.notices.map(({ kind, message }) => `${kind}: ${message}`);
  return (window.engine = engine);
}

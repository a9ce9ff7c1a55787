// A die: a block with six textures of its own. A texture can also be the URL of an image.
import { createFlatGenerator, Engine } from 'chunkwright';

/** Seven by seven pixels, white but for the given ones. */
function pips(...pixels) {
  const data = new Uint8Array(7 * 7 * 4).fill(255);
  for (const pixel of pixels) data.set([200, 20, 30], pixel * 4);
  return { width: 7, height: 7, data };
}

const canvas = document.body.appendChild(document.createElement('canvas'));
canvas.style.cssText = 'position: fixed; inset: 0; width: 100%; height: 100%';
export const engine = await Engine.create({
  canvas,
  generator: createFlatGenerator(),
  viewDistance: 32,
  store: false,
});

const die = engine.blocks.add({
  name: 'die',
  textures: {
    pz: pips(24),
    px: pips(8, 40),
    py: pips(8, 24, 40),
    ny: pips(8, 12, 36, 40),
    nx: pips(8, 12, 24, 36, 40),
    nz: pips(8, 12, 22, 26, 36, 40),
  },
});
engine.world.setBlock(0, 0, 0, die);
engine.teleport(1.4, 1.4, 1.7);
engine.camera.lookAt([0.5, 0.5, 0.5]);

// Striped dunes, from a function that gives the block at each place.
import { BlockRegistry, defineGenerator, Engine } from 'chunkwright';

const blocks = new BlockRegistry();
const stripes = ['#e8663c', '#f2a541', '#f7d488'].map((color) => blocks.add({ name: color, color }));

const generator = defineGenerator({
  name: 'dunes',
  skyHeight: 16,
  block(x, y, z) {
    const height = 8 + 4 * Math.sin(x / 7 + 2 * Math.sin(z / 11)) + 3 * Math.cos(z / 9);
    return y < height ? stripes.at(y % stripes.length) : 0;
  },
  spawn: () => ({ position: [0, 22, 0], yaw: 0.6, pitch: -0.5 }),
});

const canvas = document.body.appendChild(document.createElement('canvas'));
canvas.style.cssText = 'position: fixed; inset: 0; width: 100%; height: 100%';
export const engine = await Engine.create({ canvas, blocks, generator });

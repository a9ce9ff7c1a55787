import { expect, test } from 'vitest';
import { builtInTexture } from '../../../src/blocks/textures/index.ts';
import { blocks } from '../terrain/support.ts';

const alphas = ({ data }) => new Set(data.filter((_, index) => index % 4 === 3));

test('every default block has textures that suit its transparency', () => {
  for (const { name, textures, transparency } of blocks.list()) {
    for (const texture of new Set(textures)) {
      const found = [...alphas(builtInTexture(texture))].sort((a, b) => a - b);
      if (transparency === 'opaque') expect(found, name).toEqual([255]);
      else if (transparency === 'cutout') expect(found, name).toEqual([0, 255]);
      else expect(found[0] > 0 && found.at(-1) < 255, name).toBe(true);
    }
  }
});

test('holes have a colour, so that mipmaps do not darken', () => {
  for (const name of ['leaves', 'pine_leaves', 'tall_grass', 'red_flower', 'glass']) {
    const { data } = builtInTexture(name);
    const brightness = (pixel) => data[pixel * 4] + data[pixel * 4 + 1] + data[pixel * 4 + 2];
    const holes = [...Array(1024).keys()].filter((pixel) => data[pixel * 4 + 3] === 0);
    expect(Math.min(...holes.map(brightness)), name).toBeGreaterThan(150);
  }
});

test('natural textures have no seam: their borders differ no more than other rows do', () => {
  for (const name of [
    'grass_top',
    'dirt',
    'stone',
    'sand',
    'snow',
    'gravel',
    'cobblestone',
    'log',
    'leaves',
    'water',
  ]) {
    const { data } = builtInTexture(name);
    for (const [across, along] of [
      [1, 32],
      [32, 1],
    ]) {
      const green = (line, at) => data[((line % 32) * across + at * along) * 4 + 1];
      const lines = [...Array(32).keys()];
      const jumps = lines.map((line) =>
        lines.reduce((sum, at) => sum + Math.abs(green(line, at) - green(line + 1, at)), 0),
      );
      expect(jumps[31], name).toBeLessThan(Math.max(...jumps.slice(0, 31)) * 1.2);
    }
  }
});

test('the test faces differ, and other names give nothing', () => {
  const faces = blocks.get(blocks.id('test')).textures.map((name) => builtInTexture(name).data.join());
  expect(new Set(faces).size).toBe(6);
  expect(builtInTexture('missing').width).toBe(32);
  expect(['constructor', 'stone.png'].map(builtInTexture)).toEqual([undefined, undefined]);
});

import { expect, test } from 'vitest';
import { buildMipmaps, doubled, sideFor } from '../../../src/render/gpu/mipmaps.ts';
import { builtInTexture } from '../../../src/blocks/textures/index.ts';

function image(width, height, colorAt) {
  const texels = Array.from({ length: width * height }, (_, at) =>
    colorAt(at % width, Math.floor(at / width)),
  );
  return { width, height, data: Uint8Array.from(texels.flat()) };
}

const coverage = ({ data }) =>
  data.filter((byte, at) => at % 4 === 3 && byte >= 128).length / (data.length / 4);

test('black and white average to half the light, not to half the code', () => {
  const checks = image(4, 4, (x, y) => ((x + y) % 2 ? [255, 255, 255, 255] : [0, 0, 0, 255]));
  const levels = buildMipmaps(checks, 4, 4, false);
  expect(levels.map(({ width }) => width)).toEqual([4, 2, 1]);
  expect([...levels[0].data]).toEqual([...checks.data]);
  expect([...levels[2].data]).toEqual([188, 188, 188, 255]);
});

test('the colour of holes never reaches the picture', () => {
  const leaf = image(8, 4, (x, y) => (x < 3 && y < 3 ? [0, 200, 0, 255] : [255, 0, 255, 0]));
  for (const { data } of buildMipmaps(leaf, 8, 4, true)) {
    expect([...data].filter((_, at) => at % 4 < 3).join()).toMatch(/^(0,200,0,?)+$/);
  }
});

test.each(['tall_grass', 'red_flower', 'leaves'])(
  '%s keeps its coverage down to two texels a side',
  (name) => {
    const source = builtInTexture(name);
    for (const level of buildMipmaps(source, source.width, source.height, true).slice(0, -1)) {
      expect(coverage(level)).toBeGreaterThanOrEqual(coverage(source));
      expect(coverage(level)).toBeLessThanOrEqual(coverage(source) + 0.3);
    }
  },
);

test('a window does not become a wall', () => {
  const frame = image(16, 16, (x, y) => [255, 255, 255, x % 15 === 0 || y % 15 === 0 ? 255 : 0]);
  expect(buildMipmaps(frame, 16, 16, true).slice(-2).map(coverage)).toEqual([0, 0]);
});

test('images of any size keep their stripes in place', () => {
  for (const width of [3, 24, 999]) {
    const flag = image(width, 2, (x) =>
      [0, 1, 2, 3].map((part) => (part === 3 || part === Math.floor((x * 3) / width) ? 255 : 0)),
    );
    const side = sideFor(width, 128);
    const { data } = doubled(buildMipmaps(flag, side, side, false)[0]);
    const colors = [0.02, 0.29, 0.4, 0.6, 0.72, 0.99].map((u) =>
      data.subarray(Math.floor(u * side * 2) * 4).indexOf(255),
    );
    expect(colors).toEqual([0, 0, 1, 1, 2, 2]);
  }
});

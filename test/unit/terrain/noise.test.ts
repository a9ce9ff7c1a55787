import { expect, test } from 'vitest';
import { startKernel } from '../../../src/base/kernel.ts';
import { Field, ONE } from '../../../src/terrain/constants.ts';
import { createTerrainGenerator } from '../../../src/terrain/index.ts';
import { KERNEL_TEXT } from '../../../src/terrain/kernel.generated.ts';
import { recipeOf } from '../../../src/terrain/recipe.ts';
import { FIELDS, PLANE, SEED } from '../../../src/terrain/twin/memory.ts';
import { noise2, noise3 } from '../../../src/terrain/twin/noise.ts';
import { seededRandom } from '../../support/random.ts';

test('noise is continuous across cell borders and where its coordinates wrap', () => {
  const random = seededRandom(1);
  let largest = 0;
  for (let round = 0; round < 900; round++) {
    const border = [0, 2 ** 31, random.int(65536) * 65536][round % 3];
    const [before, after, a, b, salt] = [border - 1, border, ...[0, 0, 0].map(() => random.int(2 ** 32))].map(
      (value) => value | 0,
    );
    for (const along of [
      (t) => noise2(t, a, salt),
      (t) => noise2(a, t, salt),
      (t) => noise3(t, a, b, salt),
      (t) => noise3(a, t, b, salt),
      (t) => noise3(a, b, t, salt),
    ]) {
      largest = Math.max(largest, Math.abs(along(before) - along(after)));
    }
  }
  expect(largest).toBeLessThan(ONE / 200);
});

/** The correlation of the hills with themselves, moved by (dx, dz). */
function likeness(center, dx, dz) {
  const kernel = startKernel(KERNEL_TEXT);
  const words = new Int32Array(kernel.memory.buffer);
  words.set(recipeOf(createTerrainGenerator().parameters).words, SEED / 4);
  const hills = (x, z) => (kernel.sampleLand(x, z, 1, 1), words[(FIELDS + Field.HILLS * PLANE) / 4]);
  const random = seededRandom(2);
  let [product, square] = [0, 0];
  for (let sample = 0; sample < 2500; sample++) {
    const [x, z] = [center + random.int(100_000), center + random.int(100_000)];
    const [here, there] = [hills(x, z), hills(x + dx, z + dz)];
    product += here * there;
    square += (here * here + there * there) / 2;
  }
  return product / square;
}

test('hills are alike in every direction, near the origin and at the edge of the world', () => {
  const offsets = [
    [0, 25],
    [25, 0],
    [15, 20],
    [-20, 15],
  ];
  const values = [0, -999_000_000].flatMap((center) => offsets.map(([dx, dz]) => likeness(center, dx, dz)));
  expect(Math.min(...values)).toBeGreaterThan(0.4);
  expect(Math.max(...values) - Math.min(...values)).toBeLessThan(0.07);
});

test('hills do not repeat at powers of two', () => {
  for (const power of [10, 16, 20, 24, 26]) expect(Math.abs(likeness(0, 2 ** power, 0))).toBeLessThan(0.07);
});

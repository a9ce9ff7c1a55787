import { expect, test } from 'vitest';
import { createIslandsGenerator, createTerrainGenerator } from '../../../src/terrain/index.ts';
import { seededRandom } from '../../support/random.ts';
import { blocks, surface, volume } from './support.ts';

const terrain = createTerrainGenerator();
const WATER = blocks.id('water');

function scattered(count, step, seed) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () =>
    [0, 0].map(() => Math.floor((random.int(8000) - 4000) / step) * step),
  );
}

/** Counts water, water that has air beside or below it, and plants without ground. */
function inspect({ voxels }, counts) {
  for (let index = 1024; index < voxels.length; index++) {
    const [id, x, z] = [voxels[index], index & 31, (index >> 5) & 31];
    if (id === 0 || x === 0 || z === 0 || x === 31 || z === 31) continue;
    if (id === WATER) {
      counts.water++;
      const beside = voxels[index - 1] && voxels[index + 1] && voxels[index - 32] && voxels[index + 32];
      if (!beside || !voxels[index - 1024]) counts.hanging++;
    } else if (voxels[index - 1024] === 0 && blocks.get(id).shape === 'cross') counts.hanging++;
  }
}

test('water and plants never hang, even among wide caves on steep coasts', () => {
  const steep = createTerrainGenerator({ scale: 40, height: 400, caves: 1.5 });
  const counts = { water: 0, hanging: 0 };
  for (const [x, z] of scattered(40, 1, 1)) {
    inspect(volume(steep, [x, 2, z]), counts);
    inspect(volume(terrain, [x, 20, z]), counts);
  }
  expect(counts.water).toBeGreaterThan(100_000);
  expect(counts.hanging).toBe(0);
});

test('the ponds of floating islands are held in', () => {
  const counts = { water: 0, hanging: 0 };
  for (let seed = 0; seed < 4; seed++) {
    const islands = createIslandsGenerator({ seed });
    const [x, y, z] = islands.spawn().position.map(Math.floor);
    for (let part = 0; part < 16; part++) {
      inspect(volume(islands, [x + (part & 3) * 30 - 60, y - 24, z + (part >> 2) * 30 - 60]), counts);
    }
  }
  expect(counts.water).toBeGreaterThan(2000);
  expect(counts.hanging).toBe(0);
});

test('every biome takes a fair share of the world', () => {
  const tops = scattered(600, 4, 2).map(([x, z]) => surface(terrain, x, z, 4));
  const share = (isWanted) => tops.filter(isWanted).length / tops.length;
  expect(share(({ height }) => height < 32)).toBeGreaterThan(0.15);
  expect(share(({ height }) => height > 130)).toBeGreaterThan(0.02);
  expect(share(({ name, height }) => name === 'sand' && height > 36)).toBeGreaterThan(0.02);
  for (const top of ['grass', 'forest_grass', 'snow', 'stone']) {
    expect(
      share(({ name }) => name === top),
      top,
    ).toBeGreaterThan(0.02);
  }
});

test('far land is as high as near land on average, and keeps its coasts', () => {
  const bare = createTerrainGenerator({ vegetation: 0, caves: 0 });
  for (const step of [2, 16]) {
    const pairs = scattered(250, step, 3).map(([x, z]) => [
      surface(bare, x + step / 2, z + step / 2).height,
      surface(bare, x, z, step).height,
    ]);
    const land = pairs.filter(([near]) => near >= 32);
    const bias = land.reduce((sum, [near, far]) => sum + far - near, 0) / land.length;
    expect(Math.abs(bias)).toBeLessThan(step / 8);
    expect(pairs.filter(([near, far]) => near < 32 !== far < 32).length).toBeLessThan(pairs.length * 0.08);
  }
});

test('far cells have seas and forests, but no caves, ores or plants', () => {
  for (const step of [2, 4, 16]) {
    const ids = new Set(
      scattered(12, step, 4).flatMap(([x, z]) => [...new Set(volume(terrain, [x, 0, z], 32, step).voxels)]),
    );
    const names = [...ids].map((id) => blocks.get(id).name);
    expect(names).toEqual(expect.arrayContaining(['water', 'leaves', 'grass']));
    expect(names.join()).not.toMatch(/_ore|flower|tall_grass/);
    expect(volume(terrain, [0, -16 * step, 0], 16, step).voxels).not.toContain(0);
  }
});

test('caves take a few percent of the deep rock, and `caves: 0` takes none', () => {
  const solid = createTerrainGenerator({ caves: 0 });
  const airShare = (generator) =>
    scattered(16, 1, 5).reduce(
      (sum, [x, z]) => sum + volume(generator, [x, -32, z]).voxels.filter((id) => id === 0).length,
      0,
    ) /
    16 /
    32 ** 3;
  expect(airShare(terrain)).toBeGreaterThan(0.03);
  expect(airShare(terrain)).toBeLessThan(0.15);
  expect(airShare(solid)).toBe(0);
});

test('nine in ten sections at the surface fit a 4-bit palette', () => {
  const sizes = scattered(60, 32, 6).map(([x, z]) => new Set(volume(terrain, [x, 32, z]).voxels).size);
  expect(sizes.filter((size) => size > 16).length).toBeLessThanOrEqual(6);
});

test('there is a dry spawn for extreme parameters', () => {
  for (const parameters of [
    { scale: 32, height: 512, persistence: 0.9 },
    { scale: 1024, height: 8, seaLevel: -128 },
  ]) {
    const generator = createTerrainGenerator(parameters);
    const [x, eyes, z] = generator.spawn().position;
    const { height } = surface(generator, Math.floor(x), Math.floor(z));
    expect(eyes - height).toBeCloseTo(1.62);
    expect(height).toBeGreaterThanOrEqual(generator.seaLevel);
  }
});

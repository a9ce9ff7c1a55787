import { describe, expect, test } from 'vitest';
import { builtInGenerator, identityOf, isBuiltIn } from '../../../src/terrain/built-in.ts';
import {
  createFlatGenerator,
  createIslandsGenerator,
  createTerrainGenerator,
  defineGenerator,
} from '../../../src/terrain/index.ts';
import { BlockRegistry } from '../../../src/blocks/block-registry.ts';
import { seededRandom } from '../../support/random.ts';
import { blocks, volume } from './support.ts';

const FACTORIES = {
  terrain: (seed) => createTerrainGenerator({ seed }),
  islands: (seed) => createIslandsGenerator({ seed }),
  flat: (seed) => createFlatGenerator({ height: 20 + (seed % 40) }),
};

describe.each(Object.entries(FACTORIES))('%s', (_, create) => {
  test('a block does not depend on the size, place or order of requests', () => {
    const random = seededRandom(1);
    const [first, second] = [create(7), create(7)];
    const { position } = first.spawn();
    let mixed = 0;
    for (let round = 0; round < 42; round++) {
      const step = [1, 1, 1, 2, 4, 16][round % 6];
      const origin = position.map(
        (at, axis) =>
          Math.floor((at + (axis === 1 ? 0 : random.int(600) - 300)) / step - random.int(30)) * step,
      );
      const whole = volume(first, origin, 34, step);
      const size = [8, 16, 1 + random.int(20)][random.int(3)];
      const offset = origin.map(() => random.int(35 - size));
      const part = volume(
        second,
        origin.map((at, axis) => at + offset[axis] * step),
        size,
        step,
      );
      const wrong = part.voxels.findIndex(
        (id, index) =>
          id !==
          whole.at(
            offset[0] + (index % size),
            offset[1] + Math.floor(index / size / size),
            offset[2] + (Math.floor(index / size) % size),
          ),
      );
      expect(wrong, `${origin} ${offset} ${size} ${step}`).toBe(-1);
      if (part.voxels.some((id) => id !== part.voxels[0])) mixed++;
    }
    expect(mixed).toBeGreaterThan(10);
  });

  test('uniformBlock and skyHeight are never wrong, and few empty volumes are missed', () => {
    const random = seededRandom(2);
    const generator = create(11);
    let [empty, known] = [0, 0];
    for (let round = 0; round < 72; round++) {
      const step = [1, 1, 1, 2, 4, 8, 32, 128][round % 8];
      const size = 4 + random.int(8);
      const [x, z] = [0, 0].map(() => Math.floor((random.int(8000) - 4000) / step) * step);
      for (let y = (-Math.ceil(80 / step) - size - random.int(size)) * step; y < 270; y += size * step) {
        const { voxels } = volume(generator, [x, y, z], size, step);
        const claim = generator.uniformBlock({ origin: [x, y, z], size, step }, blocks);
        const truth = voxels.every((id) => id === voxels[0]) ? voxels[0] : undefined;
        if (claim !== undefined) expect(claim, `${[x, y, z]} ${size} ${step}`).toBe(truth);
        if (step === 1 && y >= generator.skyHeight) expect(truth).toBe(0);
        if (truth === 0 && step <= 2) [empty, known] = [empty + 1, known + Number(claim === 0)];
      }
    }
    expect(known / empty).toBeGreaterThan(0.75);
  });

  test('the spawn stands on dry ground under open sky', () => {
    for (const seed of [0, 1, 2_697_471_205, 0xffffffff]) {
      const generator = create(seed);
      const [x, eyes, z] = generator.spawn().position;
      const { nameAt } = volume(generator, [x, eyes - 2, z].map(Math.floor), 24);
      expect(nameAt(0, 0, 0)).toMatch(/^(grass|forest_grass|snowy_grass|sand|snow|stone)$/);
      for (let y = 1; y < 24; y++) expect(nameAt(0, y, 0)).toBe('air');
    }
  });

  test('its identity rebuilds it, and an imitation is not taken for it', () => {
    const generator = create(5);
    const rebuilt = builtInGenerator(JSON.parse(JSON.stringify(identityOf(generator))));
    const origin = generator.spawn().position.map((at) => Math.floor(at) - 6);
    expect(volume(rebuilt, origin, 12).voxels).toEqual(volume(generator, origin, 12).voxels);
    expect([generator, rebuilt, { ...generator }].map(isBuiltIn)).toEqual([true, true, false]);
    expect(builtInGenerator({ ...identityOf(generator), version: 2 })).toBeUndefined();
  });

  test('bad requests and missing blocks are named', () => {
    const generator = create(1);
    const origin = generator.spawn().position.map((at) => Math.floor(at) - 4);
    expect(() => volume(generator, origin, 8, 1, new BlockRegistry())).toThrow('Call addDefaultBlocks');
    expect(() => volume(generator, [0, 0, 0], 8, 3)).toThrow('step must be a power of two, but is 3.');
    expect(() => volume(generator, [1, 0, 0], 8, 2)).toThrow('origin must be a multiple of the step');
    expect(() => generator.generate({ origin, size: 8, step: 1 }, new Uint16Array(8), blocks)).toThrow(
      'voxels must hold 512',
    );
  });
});

test('bad parameters are named with their range', () => {
  expect(() => createTerrainGenerator({ octaves: 2.5 })).toThrow(
    'octaves must be a whole number from 1 to 8, but is 2.5.',
  );
  expect(() => createTerrainGenerator({ persistence: NaN })).toThrow(
    'persistence must be a number from 0.1 to 0.9',
  );
  expect(() => createTerrainGenerator({ sealevel: 3 })).toThrow('has no option "sealevel"');
  expect(() => createIslandsGenerator({ seed: -1 })).toThrow('seed must be a whole number from 0');
  expect(() => createFlatGenerator({ surface: 1 })).toThrow('surface must be the name of a block, but is 1.');
});

test('flat ground has its layers, and shows its surface at every step', () => {
  const generator = createFlatGenerator({ height: 8, surface: 'sand' });
  const column = (step) =>
    Array.from({ length: 6 }, (_, y) => volume(generator, [0, 8 - 5 * step, 0], 6, step).nameAt(2, y, 3));
  expect(column(1)).toEqual(['stone', 'dirt', 'dirt', 'dirt', 'sand', 'air']);
  expect(column(8)).toEqual(['stone', 'stone', 'stone', 'stone', 'sand', 'air']);
});

describe('defineGenerator', () => {
  const heightAt = (x, z) => 20 + (x >> 1) - (z >> 2);
  const slope = defineGenerator({
    name: 'slope',
    block(x, y, z, registry) {
      const depth = heightAt(x, z) - y;
      return depth < 0 ? 0 : registry.id(['tall_grass', 'grass'][depth] ?? 'stone');
    },
  });

  test('asks for every block at its own place', () => {
    const { voxels } = volume(slope, [-5, 10, 3], 12);
    const expected = voxels.map((_, index) => {
      const depth =
        heightAt((index % 12) - 5, (Math.floor(index / 12) % 12) + 3) - 10 - Math.floor(index / 144);
      return depth < 0 ? 0 : blocks.id(depth === 0 ? 'tall_grass' : depth === 1 ? 'grass' : 'stone');
    });
    expect(voxels).toEqual(expected);
  });

  test('far cells show the surface block, not the plant on it or the rock under it', () => {
    for (const step of [2, 8]) {
      const { nameAt } = volume(slope, [0, 0, 0], 24, step);
      for (let x = 0; x < 24; x++) {
        const column = Array.from({ length: 24 }, (_, y) => nameAt(x, y, 1));
        const top = column.indexOf('air');
        expect(column[top - 1]).toBe('grass');
        expect(Math.abs(top * step - heightAt(x * step + step / 2, step * 1.5))).toBeLessThanOrEqual(
          step / 2,
        );
      }
    }
  });

  test('names the block that has a bad id', () => {
    const broken = defineGenerator({ name: 'broken', block: () => 'stone' });
    expect(() => volume(broken, [1, 2, 3], 1)).toThrow(
      'broken.block(1, 2, 3) must be a whole number from 0 to',
    );
    expect(() => defineGenerator({ name: 'empty' })).toThrow('empty.block must be a function');
  });
});

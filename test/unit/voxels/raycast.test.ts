import { raycast } from 'chunkwright';
import { describe, expect, test } from 'vitest';
import { aimedBoxes } from '../../../src/blocks/block-state.ts';
import { seededRandom } from '../../support/random.ts';
import { testWorld } from '../world/support.ts';

describe('raycast', () => {
  test('agrees with small steps along the ray, for every shape', async () => {
    const random = seededRandom(4);
    const world = await testWorld();
    for (let count = 0; count < 500; count++) {
      world.setBlock(random.int(16) - 8, random.int(8), random.int(16) - 8, random.int(world.blocks.count));
    }
    const isInside = (point) =>
      aimedBoxes(world.blocks.get(world.getBlock(...point))).some(({ min, max }) =>
        point.every((part, axis) => ((at) => at >= min[axis] && at <= max[axis])(part - Math.floor(part))),
      );
    let hits = 0;
    for (let count = 0; count < 100; count++) {
      const origin = [random() * 8 - 4, 8 + random(), random() * 8 - 4];
      const direction = [random() - 0.5, -random(), random() - 0.5];
      const at = (distance) =>
        origin.map((part, axis) => part + (direction[axis] / Math.hypot(...direction)) * distance);
      const hit = raycast(world, origin, direction, 12);
      const free = Array.from({ length: 300 }, (_, step) => ((hit?.distance ?? 12) * step) / 300);
      expect(free.some((distance) => isInside(at(distance)))).toBe(false);
      if (!hit) continue;
      hits++;
      expect(isInside(at(hit.distance + 1e-7))).toBe(true);
      expect(isInside(hit.point.map((part, axis) => part + hit.normal[axis] * 1e-7))).toBe(false);
    }
    expect(hits).toBeGreaterThan(50);
  });

  test('passes through water unless asked not to', async () => {
    const world = await testWorld();
    world.setBlock(0, 0, 0, world.blocks.id('water'));
    const down = (options) => raycast(world, [0.5, 3, 0.5], [0, -2, 0], 10, options);
    expect(down()).toMatchObject({ block: [0, -1, 0], normal: [0, 1, 0], distance: 3 });
    expect(down({ fluids: true })).toMatchObject({ block: [0, 0, 0], distance: 3 - 14 / 16 });
  });
});

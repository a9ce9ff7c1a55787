import { describe, expect, test } from 'vitest';
import { Character, moveBox } from '../../../src/physics/index.ts';
import { seededRandom } from '../../support/random.ts';
import { cellsOf } from '../world/support.ts';
import { blocks, smallWorld } from './small-world.ts';

const TICK = 1 / 60;
const FAR = 10_000_000;
const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

function standing(terrain, position = [0.5, 0, 0.5]) {
  const world = smallWorld(terrain);
  const character = new Character(world);
  character.moveTo(position);
  const run = (seconds, intent) => {
    for (let tick = 0; tick < seconds * 60; tick++) character.step(TICK, intent);
    return [...character.position];
  };
  return { world, character, run };
}

const near = (values) => values.map((value) => expect.closeTo(value, 6));

/** The deepest overlap of a box with any solid block's boxes. */
function penetration(world, box) {
  const depths = [...cellsOf(box)].flatMap((cell) => {
    const { solid, boxes } = blocks.get(world.getBlock(...cell));
    return (solid ? boxes : []).map(({ min, max }) =>
      Math.min(...cell.map((at, i) => Math.min(box.max[i], at + max[i]) - Math.max(box.min[i], at + min[i]))),
    );
  });
  return Math.max(0, ...depths);
}

describe.each([0, FAR, -FAR])('at %i blocks out', (out) => {
  const start = [out + 0.5, 0, out + 0.5];
  const room = (x, y, z) => (y < 0 || Math.abs(x - out) >= 3 || Math.abs(z - out) >= 3) && 'stone';

  test.each(DIRECTIONS)('walks right up to a wall towards %i, %i, and slides along it', (x, z) => {
    const { run } = standing(room, start);
    expect(run(1, { x, z })).toEqual(near([start[0] + 2.2 * x, 0, start[2] + 2.2 * z]));
    const corner = [start[0] + 2.2 * (x + z), 0, start[2] + 2.2 * (z + x)];
    expect(run(1.5, { x: x + z, z: z + x })).toEqual(near(corner));
  });

  test('random motion among every shape never ends inside a block or outside the room', () => {
    const names = ['stone', 'stone_slab', 'stone_slab[half=top]', 'plank_stairs', 'post', 'cactus', 'water'];
    const random = seededRandom(out + 1);
    const shell = (x, y, z) => [x - out, y - 2, z - out].map(Math.abs).includes(4) && 'stone';
    for (let round = 0; round < 5; round++) {
      const { world, character } = standing(shell, start);
      for (const cell of cellsOf({ min: [out - 3, -1, out - 3], max: [out + 4, 5, out + 4] })) {
        if (random() > 0.15 || (cell[0] === out && cell[2] === out)) continue;
        world.setBlock(...cell, blocks.turned(blocks.id(names[random.int(names.length)]), random.int(4)));
      }
      let [intent, deepest, furthest] = [{}, 0, 0];
      for (let tick = 0; tick < 400; tick++) {
        const signed = () => random() * 2 - 1;
        if (tick % 15 === 0) intent = { x: signed(), z: signed(), rise: signed(), autoJump: random() < 0.5 };
        if (tick % 50 === 0) character.flying = random() < 0.3;
        if (tick % 70 === 0)
          Object.assign(character.velocity, [signed() * 300, signed() * 300, signed() * 300]);
        character.step(TICK, intent);
        const [x, y, z] = character.position;
        deepest = Math.max(deepest, penetration(world, character.box));
        furthest = Math.max(furthest, ...[x - start[0], y - 2.5, z - start[2]].map(Math.abs));
      }
      expect(deepest).toBeLessThan(1e-6);
      expect(furthest).toBeLessThan(3.5 + 1e-6);
    }
  });

  test('comes to a complete rest', () => {
    const { run } = standing(room, start);
    run(0.3, { x: 0.3, z: 1, rise: 1 });
    expect(run(2)).toEqual(run(1));
  });
});

test('a box at any speed stops at a thin post', () => {
  const world = smallWorld((x) => x === 50 && 'post');
  const { box, blocked } = moveBox(world, { min: [0, 0, 0.25], max: [0.5, 1, 0.75] }, [400, 0, 0]);
  expect([box.max[0], blocked]).toEqual([expect.closeTo(50.375, 9), [true, false, false]]);
});

test('a long diagonal move meets what lies on its line', () => {
  const world = smallWorld((x, y, z) => x === 5 && z >= 4 && z < 9 && 'stone');
  expect(moveBox(world, { min: [0, 0, 0], max: [1, 1, 1] }, [8, 0, 8]).box.min).toEqual(near([4, 0, 8]));
});

test('walking, sprinting and diagonals keep their speeds', () => {
  const speed = (intent) => {
    const { character, run } = standing();
    run(1, intent);
    return Math.hypot(...character.velocity);
  };
  expect([{ x: 1 }, { x: 1, z: -1 }, { z: 0.5 }, { x: 1, sprint: true }].map(speed)).toEqual(
    near([4.6, 4.6, 2.3, 7.36]),
  );
});

test.each(DIRECTIONS)('steps up slabs and stairs towards %i, %i', (dx, dz) => {
  const direction = [dx, 0, dz];
  const stairs = blocks.get(blocks.placed(blocks.id('stone_stairs'), { normal: [0, 1, 0], direction })).name;
  const { run } = standing((x, y, z) => {
    const along = x * dx + z * dz;
    if (y === 0 && along === 2) return 'stone_slab';
    if (y === 1 && along === 4) return stairs;
    return y < (along < 3 ? 0 : along < 5 ? 1 : 2) && 'stone';
  });
  expect(run(2, { x: dx, z: dz })[1]).toBeCloseTo(2, 6);
});

test('a whole block needs a jump, and two are too high', () => {
  const ledge = (height, intent) =>
    standing((x, y) => y < (x >= 2 ? height : 0) && 'stone').run(2, { x: 1, ...intent });
  expect(ledge(1)).toEqual(near([1.7, 0, 0.5]));
  expect(ledge(1, { rise: 1 })[0]).toBeGreaterThan(3);
  expect(ledge(1, { autoJump: true })[1]).toBeCloseTo(1, 6);
  expect(ledge(2, { rise: 1 })[0]).toBeCloseTo(1.7, 6);
  expect(ledge(2, { autoJump: true })).toEqual(near([1.7, 0, 0.5]));
});

test('it does not step onto a slab without headroom', () => {
  const { run } = standing((x, y) => (y < 0 || y === 2 ? 'stone' : x === 2 && y === 0 && 'stone_slab'));
  expect(run(1, { x: 1 })).toEqual(near([1.7, 0, 0.5]));
});

describe('in water', () => {
  const lake = (bank) => (x, y) => (x >= 3 ? y < bank && 'stone' : y < -6 ? 'stone' : y < 0 && 'water');

  test('it floats to rest with its head out, and can dive to the bottom', () => {
    const { character, run } = standing(lake(0), [0.5, 3, 0.5]);
    expect(run(6)[1]).toBeCloseTo(-2 / 16 - 1.08, 2);
    expect(run(1)).toEqual(run(1));
    expect(character.swimming).toBe(true);
    expect(run(3, { rise: -1 })[1]).toBeCloseTo(-6, 6);
  });

  test.each([
    [0, true],
    [1, true],
    [2, false],
  ])('a bank %i above the water can be climbed: %s', (bank, climbs) => {
    const { run } = standing(lake(bank), [0.5, -2, 0.5]);
    expect(run(4, { x: 1 })[0] > 4).toBe(climbs);
  });
});

test('a flyer hovers, climbs and is stopped by a ceiling', () => {
  const { character, run } = standing((x, y) => y === 9 && 'stone', [0.5, 3, 0.5]);
  character.flying = true;
  expect(run(1)).toEqual([0.5, 3, 0.5]);
  expect(run(2, { rise: 1 })).toEqual(near([0.5, 7.2, 0.5]));
});

test('space that has not loaded holds a walker up and back', () => {
  const { world, run } = standing((x, y) => y < -5 && 'stone', [0.5, 2, 0.5]);
  world.isLoaded = () => false;
  expect(run(1, { x: 1 })).toEqual([0.5, 2, 0.5]);
  world.isLoaded = (x, y) => y >= 0 && x < 2;
  expect(run(2, { x: 1 })).toEqual(near([1.7, 0, 0.5]));
  world.isLoaded = () => true;
  expect(run(2)).toEqual(near([1.7, -5, 0.5]));
});

test('it leaves rock by the shortest way, or else climbs to the first room above', () => {
  expect(standing(undefined, [0.5, -0.3, 0.5]).run(TICK)).toEqual(near([0.5, 0, 0.5]));
  const wall = (x, y) => (y < 0 || x >= 1) && 'stone';
  expect(standing(wall, [0.9, 0, 0.5]).run(TICK)).toEqual(near([0.7, 0, 0.5]));
  const crack = (x, y) => y < 0 && y !== -40 && 'stone';
  expect(standing(crack, [0.5, -300.3, 0.5]).run(0.2)).toEqual(near([0.5, 0, 0.5]));
});

test('wouldCollide follows the shape of the block', () => {
  const { character } = standing(undefined, [0.5, 0.5, 0.5]);
  const names = ['stone', 'stone_slab', 'stone_slab[half=top]', 'water', 'tall_grass'];
  const results = names.map((name) => character.wouldCollide([0, 0, 0], blocks.id(name)));
  expect(results).toEqual([true, false, true, false, false]);
  expect(character.wouldCollide([1, 0, 0], blocks.id('stone'))).toBe(false);
});

test('bad arguments are named', () => {
  const { world, character } = standing();
  expect(() => new Character(world, { width: -1 })).toThrow(/width must be a number from 0.05 to 16/);
  expect(() => new Character(world, { speed: 1 })).toThrow(/no option "speed"/);
  expect(() => character.step(TICK, { x: NaN })).toThrow(/intent.x/);
  expect(() => character.moveTo([0, Infinity, 0])).toThrow(/position\[1\]/);
  expect(() => moveBox(world, { min: [0, 0, 0], max: [1, 1e6, 1] }, [1, 0, 0])).toThrow(/size of the box/);
});

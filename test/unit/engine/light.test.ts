import { defineGenerator } from 'chunkwright';
import { expect, test } from 'vitest';
import { cellAt } from '../../../src/voxels/packed-cells.ts';
import { seededRandom } from '../../support/random.ts';
import { blocks, streamRig } from './stream-rig.ts';

const ids = (...names) => names.map((name) => blocks.id(name));
const [STONE, LEAVES, LAMP, SLAB, STAIRS] = ids('stone', 'leaves', 'lamp', 'plank_slab', 'plank_stairs');
/** The faces that these shapes close, in the order of `offsets` below: px, nx, pz, nz, py, ny. */
const CLOSED = { [SLAB]: [5], [SLAB + 1]: [4], [STAIRS]: [3, 5], [STAIRS + 5]: [1, 4] };
const PLACED = [
  0,
  0,
  STONE,
  STONE,
  LEAVES,
  LAMP,
  SLAB,
  SLAB + 1,
  STAIRS,
  STAIRS + 5,
  ...ids('red_lamp', 'blue_lamp', 'glass', 'water'),
];

// Steps of ground, with a hall under them, a canopy and a roof high above.
const generator = defineGenerator({
  name: 'hall',
  skyHeight: 64,
  uniformBlock: ({ origin: [, y], size }) => (y >= 64 ? 0 : y + size <= -32 ? STONE : undefined),
  block(x, y, z) {
    if (y === 40) return x > 3 && z > 3 ? STONE : 0;
    if (y === 9) return x < -2 && z < 5 ? LEAVES : 0;
    if (y < -2 && y > -9 && (x & 15) > 2) return y === -8 && (x & 31) === 8 && (z & 31) === 20 ? LAMP : 0;
    return y < ((x + z) & 7) >> 2 ? STONE : 0;
  },
});

/** Light by definition: start from the sources, and relax every cell until nothing changes. */
function bruteForceLight(world) {
  const [LOW, SIDE] = [-48, 96];
  const cells = new Uint16Array(SIDE ** 3);
  const levels = [0, 1, 2, 3].map(() => new Uint8Array(SIDE ** 3));
  const states = Array.from({ length: blocks.count }, (_, id) => blocks.get(id));
  const stops = states.map(({ shape, transparency }) => shape === 'cube' && transparency === 'opaque');
  for (let line = 0; line < SIDE * SIDE; line++) {
    let isOpen = true;
    for (let y = SIDE - 1; y >= 0; y--) {
      const index = line + y * SIDE * SIDE;
      const id = (cells[index] = world.getBlock(LOW + (line % SIDE), LOW + y, LOW + Math.floor(line / SIDE)));
      if (stops[id] || id === LEAVES || CLOSED[id]) isOpen = false;
      if (isOpen) levels[0][index] = 15;
      for (let channel = 0; channel < 3; channel++) levels[channel + 1][index] = states[id].light[channel];
    }
  }
  const offsets = [1, -1, SIDE, -SIDE, SIDE * SIDE, -SIDE * SIDE];
  for (const channel of levels) {
    for (let level = 15; level > 1; level--) {
      for (let index = channel.indexOf(level); index >= 0; index = channel.indexOf(level, index + 1)) {
        for (let face = 0; face < 6; face++) {
          const offset = offsets[face];
          if (channel[index + offset] >= level - 1 || stops[cells[index + offset]]) continue;
          if (!CLOSED[cells[index]]?.includes(face) && !CLOSED[cells[index + offset]]?.includes(face ^ 1))
            channel[index + offset] = level - 1;
        }
      }
    }
  }
  return (x, y, z) => {
    const index = x - LOW + SIDE * (z - LOW + SIDE * (y - LOW));
    return (levels[0][index] << 12) | (levels[1][index] << 8) | (levels[2][index] << 4) | levels[3][index];
  };
}

/** Compares the eight sections around the origin, which lie 16 blocks inside the brute-force volume. */
function wrongCells({ store, world }) {
  const expected = bruteForceLight(world);
  const wrong = [];
  for (const section of store.sections.within([-1, -1, -1], [0, 0, 0])) {
    for (let index = 0; index < 32 ** 3 && wrong.length < 5; index++) {
      const [x, y, z] = [
        section.x * 32 + (index & 31),
        section.y * 32 + (index >> 10),
        section.z * 32 + ((index >> 5) & 31),
      ];
      const light = cellAt(section.light, index);
      if (light !== expected(x, y, z)) wrong.push({ x, y, z, light, expected: expected(x, y, z) });
    }
  }
  return wrong;
}

function editAtRandom(world, random, spread) {
  const [x, z] = [random.int(2 * spread) - spread, random.int(2 * spread) - spread];
  const y = random() < 0.1 ? 40 : random.int(22) - 10;
  if (random() < 0.3) for (let depth = 0; depth < 6; depth++) world.setBlock(x, 2 - depth, z, 0);
  else if (random() < 0.2) world.history.undo();
  else world.setBlock(x, y, z, PLACED[random.int(PLACED.length)]);
}

test('after random edits, light updated in place equals light computed from scratch', async () => {
  const random = seededRandom(1);
  const rig = (await streamRig(generator, { viewDistance: 80 })).settle();
  expect(wrongCells(rig)).toEqual([]);
  for (let step = 0; step < 150; step++) {
    for (let count = random.int(3); count >= 0; count--) editAtRandom(rig.world, random, 7);
    rig.step(0);
    expect(rig.jobs.length).toBe(0);
  }
  expect(wrongCells(rig)).toEqual([]);
  expect(rig.picture()).toEqual(
    (await streamRig(generator, { viewDistance: 80, world: rig.world })).settle().picture(),
  );
});

test.each([
  [2, 8],
  [3, 16],
  [4, 32],
])(
  'edits and fills during loading and at the edge of the view end in the right light (seed %i)',
  async (seed, chunkSize) => {
    const random = seededRandom(seed);
    const rig = await streamRig(generator, { seed, chunkSize });
    for (let step = 0; step < 70; step++) {
      editAtRandom(rig.world, random, 40);
      const min = [random.int(60) - 40, random.int(50) - 10, random.int(60) - 40];
      if (random() < 0.15)
        rig.world.fill({ min, max: [min[0] + 18, min[1] + 2, min[2] + 18] }, random.int(2) * STONE);
      rig.step(random.int(12));
    }
    expect(wrongCells(rig.settle())).toEqual([]);
    expect(rig.picture()).toEqual((await streamRig(generator, { world: rig.world })).settle().picture());
  },
);

test('a roof built far above the loaded sections darkens the ground, until it is taken away', async () => {
  const rig = (await streamRig(generator)).settle();
  const skyAt = () => cellAt(rig.store.sections.get(0, 0, -1).light, 10 | (10 << 5) | (5 << 10)) >> 12;
  expect(skyAt()).toBe(15);
  rig.world.fill({ min: [-20, 5000, -50], max: [40, 5001, 10] }, STONE);
  rig.settle();
  expect(skyAt()).toBe(0);
  rig.world.history.undo();
  rig.settle();
  expect(skyAt()).toBe(15);
});

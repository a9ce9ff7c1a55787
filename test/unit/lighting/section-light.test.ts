import { addDefaultBlocks } from 'chunkwright';
import { expect, test, vi } from 'vitest';
import { LightTables } from '../../../src/lighting/light-tables.ts';
import { SectionLighter } from '../../../src/lighting/section-light.ts';
import { OPEN_TO_SKY } from '../../../src/lighting/sky-column.ts';
import { CellPacker } from '../../../src/voxels/packed-cells.ts';
import { seededRandom } from '../../support/random.ts';

const blocks = addDefaultBlocks();
for (let level = 1; level < 16; level++)
  blocks.add({ name: `glow_${level}`, shape: level % 2 ? 'cube' : 'cross', light: [level, 16 - level, 1] });
const tables = new LightTables(blocks);
const packer = new CellPacker();
const lighter = new SectionLighter(tables);
vi.stubGlobal('WebAssembly', undefined);
const plainLighter = new SectionLighter(tables);
vi.unstubAllGlobals();

const [STONE, LAMP, SLAB] = ['stone', 'lamp', 'stone_slab'].map((name) => blocks.id(name));
const idsWhere = (isWanted) => [...Array(blocks.count).keys()].filter(isWanted);

test.each([
  [1, 0, []],
  [2, -31_249_999, [SLAB]],
  [3, 31_249_999, idsWhere((id) => tables.covers[id])],
  [4, 2, idsWhere((id) => !tables.emission[id])],
])('the kernel gives the same light as the plain flood (seed %i)', (seed, y, others) => {
  const random = seededRandom(seed);
  const shining = idsWhere((id) => tables.emission[id]);
  const sections = Array.from({ length: 27 }, (_, place) => {
    if (place !== 13 && random() < 0.2) return [0, STONE, LAMP][random.int(3)];
    const cells = new Uint16Array(32 ** 3).map(() => {
      const roll = random();
      return roll < 0.2 ? STONE : roll < 0.6 ? (others[random.int(others.length)] ?? 0) : 0;
    });
    for (let count = random.int(3) * 6; count > 0; count--)
      cells[random.int(32 ** 3)] = shining[random.int(shining.length)];
    return packer.pack(cells);
  });
  const heights = Array.from({ length: 9 }, () => {
    const top = y * 32 + random.int(70);
    return new Int32Array(1024).map(() => (random() < 0.002 ? OPEN_TO_SKY : top - random.int(4)));
  });
  const surroundings = { y, blocks: sections, heights };
  const [light, expected] = [lighter, plainLighter].map((each) => each.compute(surroundings));
  expect(new Set(expected).size).toBeGreaterThan(100);
  expect(light.findIndex((value, index) => value !== expected[index])).toBe(-1);
});

test('a floor of slabs keeps a lamp and the sky apart', () => {
  const middle = new Uint16Array(32 ** 3);
  middle[8 + 32 * 8 + 1024 * 9] = LAMP;
  const floor = (cells) => packer.pack(cells.fill(SLAB, 1024 * 10, 1024 * 11));
  const sections = Array.from({ length: 27 }, (_, place) =>
    place === 13 ? floor(middle) : Math.floor(place / 9) === 1 ? floor(new Uint16Array(32 ** 3)) : 0,
  );
  const light = lighter.compute({
    y: 0,
    blocks: sections,
    heights: Array(9).fill(new Int32Array(1024).fill(10)),
  });
  expect([8, 9, 10, 11].map((y) => light[9 + 34 * 9 + 34 * 34 * (y + 1)])).toEqual([
    0x0ec8, 0x0fd9, 0xe000, 0xf000,
  ]);
});

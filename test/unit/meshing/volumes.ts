import { BlockRegistry } from '../../../src/index.ts';
import { seededRandom } from '../../support/random.ts';

/** Every kind of block. All boxes lie on quarters of a cell, so that tests can sample them exactly. */
export function everyKind() {
  const blocks = new BlockRegistry();
  for (const definition of [
    { name: 'stone' },
    { name: 'dirt' },
    { name: 'lamp', light: [15, 9, 2] },
    { name: 'leaves', transparency: 'cutout' },
    { name: 'glass', transparency: 'cutout' },
    { name: 'ice', transparency: 'translucent' },
    { name: 'crystal', transparency: 'translucent', orientation: 'axis', light: [0, 5, 12] },
    { name: 'water', shape: 'fluid' },
    { name: 'lava', shape: 'fluid', transparency: 'opaque', light: [13, 6, 0] },
    { name: 'mist', shape: 'fluid', transparency: 'cutout' },
    { name: 'log', orientation: 'axis' },
    { name: 'flower', shape: 'cross' },
    { name: 'slab', shape: 'slab' },
    { name: 'stairs', shape: 'stairs' },
    { name: 'glass_stairs', shape: 'stairs', transparency: 'translucent' },
    {
      name: 'fence',
      orientation: 'facing',
      shape: [
        { min: [0.25, 0, 0.25], max: [0.75, 1, 0.75] },
        { min: [0, 0.5, 0.25], max: [1, 0.75, 0.5] },
      ],
    },
  ]) {
    blocks.add(definition);
  }
  for (const name of [
    'slab[double=true]',
    'stairs[corner=outer_left]',
    'stairs[facing=px,half=top,corner=inner_right]',
    'slab[in=water]',
    'slab[half=top,in=water]',
    'stairs[facing=nx,in=water[level=5]]',
    'glass_stairs[in=lava]',
    'fence[in=water]',
    'fence[in=mist[level=2]]',
  ]) {
    blocks.id(name);
  }
  return blocks;
}

export function statesOf(blocks, ...names) {
  const all = Array.from({ length: blocks.count }, (_, id) => id);
  return names.length ? all.filter((id) => names.includes(blocks.get(id).definition.name)) : all;
}

export const indexOf = (size, x, y, z) => x + 1 + (size + 2) * (z + 1 + (size + 2) * (y + 1));

/** A padded array whose cells, from −1 to `size`, come from `valueAt`. */
export function padded(size, valueAt) {
  const cells = new Uint16Array((size + 2) ** 3);
  for (let y = -1, index = 0; y <= size; y++) {
    for (let z = -1; z <= size; z++) for (let x = -1; x <= size; x++) cells[index++] = valueAt(x, y, z);
  }
  return cells;
}

/** A chunk of 8 with the named blocks at [x, y, z, name]. */
export function chunkOf(blocks, cells) {
  const voxels = new Uint16Array(1000);
  for (const [x, y, z, name] of cells) voxels[indexOf(8, x, y, z)] = blocks.id(name);
  return { size: 8, voxels };
}

/** Overlapping boxes, which make faces to merge, and then specks, which break them up. */
function scatter(random, size, pick, speckShare) {
  const side = size + 2;
  const cells = new Uint16Array(side ** 3);
  for (let box = 0; box < 24; box++) {
    const [[left, right], [bottom, top], [back, front]] = [0, 1, 2].map(() => {
      const low = random.int(side + 4) - 4;
      return [Math.max(low, 0), Math.min(Math.max(low, 0) + 1 + random.int(side * 0.7), side)];
    });
    const value = pick();
    for (let y = bottom; y < top; y++) {
      for (let z = back; z < front; z++)
        cells.fill(value, left + side * (z + side * y), right + side * (z + side * y));
    }
  }
  for (let speck = 0; speck < cells.length * speckShare; speck++) cells[random.int(cells.length)] = pick();
  return cells;
}

export function randomChunk({ seed, size, ids, lit = false, speckShare = 0.02 }) {
  const random = seededRandom(seed);
  const voxels = scatter(random, size, () => (random() < 0.25 ? 0 : ids[random.int(ids.length)]), speckShare);
  const light = lit
    ? scatter(random, size, () => (random() < 0.5 ? 0xf000 : random.int(0x10000)), speckShare)
    : undefined;
  return { size, voxels, light };
}

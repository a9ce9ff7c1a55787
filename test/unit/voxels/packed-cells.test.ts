import { describe, expect, test } from 'vitest';
import { cellAt, CellPacker, findCells, packedBytes, withCell } from '../../../src/voxels/packed-cells.ts';
import { unpackPadded } from '../../../src/voxels/padding.ts';
import { seededRandom } from '../../support/random.ts';

const VOLUME = 32 ** 3;
const packer = new CellPacker();

function randomCells(kinds, random) {
  const values = Array.from({ length: kinds }, (_, index) => (0xffff - index * 13) & 0xffff);
  return new Uint16Array(VOLUME).map((_, index) => values[index < kinds ? index : random.int(kinds)]);
}
const same = (first, second) => Buffer.from(first.buffer).equals(Buffer.from(second.buffer));

describe.each([
  [1, 0],
  [2, 1],
  [3, 2],
  [16, 4],
  [17, 8],
  [256, 8],
  [3000, 16],
])('a section of %i kinds', (kinds, bits) => {
  const cells = randomCells(kinds, seededRandom(kinds));

  test(`takes ${bits} bits a cell and unpacks to the same`, () => {
    const packed = packer.pack(cells);
    expect(packedBytes(packed)).toBe((VOLUME * bits) / 8 + 4 * kinds);
    expect(same(packer.unpack(packed, new Uint16Array(VOLUME)), cells)).toBe(true);
  });

  test('finds exactly the cells of one value', () => {
    const found = [];
    findCells(packer.pack(cells), cells[kinds - 1], 1024, 8192, (index) => found.push(index));
    expect(found).toEqual([...cells.keys()].slice(1024, 8192).filter((at) => cells[at] === cells[kinds - 1]));
  });
});

test('single writes agree with a plain array while the palette grows', () => {
  const random = seededRandom(1);
  const plain = new Uint16Array(VOLUME).fill(7);
  let packed = 7;
  for (let step = 0; step < 3000; step++) {
    const [index, value] = [random.int(VOLUME), random.int(1 + step / 5)];
    plain[index] = value;
    packed = withCell(packed, index, value);
  }
  expect(plain.every((value, index) => cellAt(packed, index) === value)).toBe(true);
});

test('overwriting one cell again and again does not widen the section', () => {
  let packed = 0;
  for (let value = 1; value < 40; value++) packed = withCell(packed, 5, value);
  expect(packed.bitsLog).toBe(1);
});

test.each([8, 16, 32])('a padded chunk of %i takes each cell from the right section', (size) => {
  const idAt = (x, y, z) => ((x * 7 + y * 3 + z * 11) & 0xfff) % (x < 0 ? 13 : 40);
  const sectionAt = (sx, sy, sz) =>
    packer.pack(
      new Uint16Array(VOLUME).map((_, i) =>
        idAt(sx * 32 + (i & 31), sy * 32 + (i >> 10), sz * 32 + ((i >> 5) & 31)),
      ),
    );
  const side = size + 2;
  const padded = new Uint16Array(side ** 3);
  expect(unpackPadded(packer, sectionAt, [-size, 0, 64 - size], size, padded)).toBe(true);
  const expected = padded.map((_, i) =>
    idAt((i % side) - size - 1, Math.floor(i / side ** 2) - 1, (Math.floor(i / side) % side) + 63 - size),
  );
  expect(same(padded, expected)).toBe(true);
});

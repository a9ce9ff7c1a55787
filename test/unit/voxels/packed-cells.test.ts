import { describe, expect, test, vi } from 'vitest';
import { cellAt, CellPacker, packedBytes, withCell } from '../../../src/voxels/packed-cells.ts';
import { unpackPadded } from '../../../src/voxels/padding.ts';
import { seededRandom } from '../../support/random.ts';

const VOLUME = 32 ** 3;
const packer = new CellPacker();
vi.stubGlobal('WebAssembly', undefined);
const plainPacker = new CellPacker();
vi.unstubAllGlobals();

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

  test.each([packer, plainPacker])(`takes ${bits} bits a cell and unpacks to the same (%#)`, (packer) => {
    const packed = packer.pack(cells);
    expect(packedBytes(packed)).toBe((VOLUME * bits) / 8 + 4 * kinds + (bits ? 2048 : 0));
    expect(cells.every((value, index) => cellAt(packed, index) === value)).toBe(true);
    expect(same(packer.unpack(packed, new Uint16Array(VOLUME)), cells)).toBe(true);
    const padded = new Uint16Array(34 ** 3);
    unpackPadded(packer, () => packed, [0, 0, 0], 32, padded);
    expect(padded[34 * (1 + 34 * 2)]).toBe(cells[31 + 1024]);
    expect(packer.pack(padded, 34)).toEqual(packed);
  });

  test('keeps rows that are alike once, and a write to one leaves the others', () => {
    const random = seededRandom(kinds);
    const repeating = new Uint16Array(VOLUME);
    for (let row = 0; row < 1024; row++) {
      const from = 32 * (row < 101 ? row : random.int(101));
      repeating.set(cells.subarray(from, from + 32), row * 32);
    }
    let packed = packer.pack(repeating);
    expect(packedBytes(packed)).toBeLessThanOrEqual(2048 + 101 * 4 * bits + 4 * kinds);
    expect(same(packer.unpack(packed, new Uint16Array(VOLUME)), repeating)).toBe(true);
    for (const [index, value] of [
      [5, cells[1]],
      [20_000, 9],
    ])
      packed = withCell(packed, index, (repeating[index] = value));
    expect(same(packer.unpack(packed, new Uint16Array(VOLUME)), repeating)).toBe(true);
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
  const other = new CellPacker();
  const sectionAt = (sx, sy, sz) =>
    other.pack(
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

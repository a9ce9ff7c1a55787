/* Litematica: regions that may overlap, each with a palette and a stream of indices in the order x, z, y. */
import type { Vec3 } from '../../../base/space.ts';
import { FormatError } from '../../format-error.ts';
import { checkLimit } from '../../limits.ts';
import { FLATTENING } from '../names/old-names.ts';
import { MAX_PALETTE_ENTRIES, type Nbt } from '../nbt.ts';
import type { SourceBlock } from '../source-block.ts';
import { type CellVisitor, falseSize, javaPalette, NO_ENTRY, type Schematic } from './layout.ts';

/** The first version of the format for Minecraft 1.13. */
const FIRST_FLAT_VERSION = 5;

interface Region {
  readonly low: Vec3;
  readonly size: Vec3;
  readonly longs: Uint8Array;
  /** Where its palette starts in the joint one, and its length. */
  readonly first: number;
  readonly entries: number;
}

export const indexBits = (entries: number): number => Math.max(2, Math.ceil(Math.log2(entries)));

/** Indices fill big-endian longs from the low bit and run on into the next, so their 32-bit halves come swapped. */
export const wordOffset = (word: number): number => (word ^ 1) * 4;

function vectorOf(region: Nbt, name: string): Vec3 {
  return ['x', 'y', 'z'].map((axis) => {
    const value = region.get(name)?.get(axis)?.integer();
    if (value === undefined) throw new FormatError(`One of its regions has no ${name}.`);
    return value;
  }) as Vec3;
}

export function parseLitematic(root: Nbt): Schematic {
  const isOld = (root.get('Version')?.integer() ?? FIRST_FLAT_VERSION) < FIRST_FLAT_VERSION;
  const dataVersion = root.get('MinecraftDataVersion')?.integer() ?? (isOld ? 0 : FLATTENING);
  const palette: SourceBlock[] = [];
  let entities = 0;
  const regions = [...root.get('Regions')!.entries().values()]
    .map((tag): Region => {
      const [corner, span] = [vectorOf(tag, 'Position'), vectorOf(tag, 'Size')];
      const size = span.map(Math.abs) as Vec3;
      const first = palette.length;
      for (const block of javaPalette(tag.get('BlockStatePalette'), dataVersion)) palette.push(block);
      checkLimit(palette.length, MAX_PALETTE_ENTRIES, 'entries in its palettes');
      const [entries, longs = new Uint8Array()] = [
        palette.length - first,
        tag.get('BlockStates')?.longArray(),
      ];
      if (size[0] * size[1] * size[2] * indexBits(entries) > longs.length * 8) throw falseSize(size, 'fewer');
      entities += tag.get('Entities')?.length ?? 0;
      // A negative size reaches back from the corner, but the data still runs upward.
      const low = corner.map((place, axis) => place + Math.min(0, span[axis] + 1)) as Vec3;
      return { low, size, longs, first, entries };
    })
    .filter(({ size }) => !size.includes(0));

  const origin = [0, 1, 2].map((axis) =>
    regions.reduce((least, { low }) => Math.min(least, low[axis]), Infinity),
  );
  const size = origin.map((start, axis) =>
    regions.reduce((most, region) => Math.max(most, region.low[axis] + region.size[axis] - start), 0),
  ) as Vec3;
  return {
    size,
    palette,
    entities,
    forEachCell: (visit) => regions.forEach((region) => forEachIndex(region, origin, visit)),
  };
}

function forEachIndex(
  { low, size, longs, first, entries }: Region,
  origin: readonly number[],
  visit: CellVisitor,
): void {
  const view = new DataView(longs.buffer, longs.byteOffset, longs.length);
  const bits = indexBits(entries);
  const [left, bottom, back] = low.map((place, axis) => place - origin[axis]);
  let word = 0;
  let shift = 0;
  for (let y = bottom; y < bottom + size[1]; y++) {
    for (let z = back; z < back + size[2]; z++) {
      for (let x = left; x < left + size[0]; x++) {
        let index = view.getUint32(wordOffset(word)) >>> shift;
        if (shift + bits > 32) index |= view.getUint32(wordOffset(word + 1)) << (32 - shift);
        index &= (1 << bits) - 1;
        word += (shift + bits) >> 5;
        shift = (shift + bits) & 31;
        visit(x, y, z, index < entries ? first + index : NO_ENTRY);
      }
    }
  }
}

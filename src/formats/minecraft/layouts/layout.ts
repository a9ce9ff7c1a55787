/* What the five kinds of file have in common. */
import type { ReadonlyVec3 } from '../../../base/space.ts';
import { FormatError } from '../../format-error.ts';
import { checkLimit } from '../../limits.ts';
import { FLATTENING, fromOldJava } from '../names/old-names.ts';
import { MAX_PALETTE_ENTRIES, type Nbt } from '../nbt.ts';
import { type SourceBlock, sourceBlock } from '../source-block.ts';

export type CellVisitor = (x: number, y: number, z: number, index: number) => void;

export interface Schematic {
  readonly size: ReadonlyVec3;
  /** Java's blocks. */
  readonly palette: readonly SourceBlock[];
  /** The number of block states that the file declares, where the palette has grown since. */
  readonly declared?: number;
  readonly entities: number;
  /** Visits the cells that the file lists. An index that the palette lacks marks a flawed one. */
  forEachCell(visit: CellVisitor): void;
}

export const NO_ENTRY = -1;

export function falseSize(size: ReadonlyVec3, amount: 'more' | 'fewer'): FormatError {
  return new FormatError(`It gives its size as ${size.join(' × ')}, but holds ${amount} blocks than that.`);
}

/** The Width, Height and Length of Sponge and MCEdit files. */
export function namedSize(root: Nbt): ReadonlyVec3 {
  const [width, height, length] = ['Width', 'Height', 'Length'].map((name) => {
    const side = root.get(name)?.integer();
    if (side === undefined) throw new FormatError(`It starts like a schematic, but has no ${name}.`);
    if (side >>> 0 > 0xffff)
      throw new FormatError(`It gives its ${name} as ${side}, but a side is 0 to 65,535.`);
    return side;
  });
  return [width, height, length];
}

/** The size of Java's and Bedrock's structures. */
export function listedSize(root: Nbt): ReadonlyVec3 {
  const size = root.get('size')?.integers();
  if (size?.length !== 3 || size.some((side) => side < 0))
    throw new FormatError('Its size is not three whole numbers from 0.');
  return [size[0], size[1], size[2]];
}

/** A compound with a name and a compound of states under the given keys. */
export function paletteEntry(entry: Nbt, nameKey: string, statesKey: string): SourceBlock {
  const states = [...(entry.get(statesKey)?.entries() ?? [])].map(([key, tag]) => [
    key,
    tag.string() ?? tag.integer()?.toString(),
  ]);
  return sourceBlock(entry.get(nameKey)?.string() ?? '', Object.fromEntries(states));
}

export function listedPalette(list: Nbt | undefined, nameKey: string, statesKey: string): SourceBlock[] {
  checkLimit(list?.length ?? 0, MAX_PALETTE_ENTRIES, 'entries in its palette');
  return Array.from(list?.items() ?? [], (entry) => paletteEntry(entry, nameKey, statesKey));
}

/** The palette of a structure or a Litematica region. */
export function javaPalette(list: Nbt | undefined, dataVersion = FLATTENING): SourceBlock[] {
  const palette = listedPalette(list, 'Name', 'Properties');
  return dataVersion < FLATTENING ? palette.map(fromOldJava) : palette;
}

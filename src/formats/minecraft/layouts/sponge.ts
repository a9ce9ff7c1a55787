/* Sponge .schem, versions 1 to 3: a palette of block texts, and a varint for each cell in the order x, z, y. */
import { describe } from '../../../base/check.ts';
import type { ReadonlyVec3 } from '../../../base/space.ts';
import { FormatError } from '../../format-error.ts';
import { FLATTENING, fromOldJava } from '../names/old-names.ts';
import type { Nbt } from '../nbt.ts';
import { parseSourceBlock } from '../source-block.ts';
import { type CellVisitor, falseSize, namedSize, NO_ENTRY, type Schematic } from './layout.ts';

const NEWEST_VERSION = 3;

export function parseSponge(root: Nbt): Schematic {
  const version = root.get('Version')?.integer() ?? 1;
  if (version > NEWEST_VERSION) {
    throw new FormatError(
      `It is a version ${version} schematic, but versions 1 to ${NEWEST_VERSION} are read.`,
    );
  }
  const size = namedSize(root);
  const blocks = root.get('Blocks');
  const cells = (blocks ? blocks.get('Data') : root.get('BlockData'))?.byteArray();
  const names = (blocks ?? root).get('Palette')?.entries();
  if (cells && !names) throw new FormatError('It has blocks, but no palette of their names.');
  if (names && !cells) throw new FormatError('It has a palette, but no block data.');

  // The file's indices may have gaps.
  const places: number[] = [];
  const isOld = (root.get('DataVersion')?.integer() || FLATTENING) < FLATTENING;
  const palette = [...(names ?? [])].map(([name, tag], place) => {
    const index = tag.integer();
    if (index === undefined || places[index] !== undefined) {
      throw new FormatError(`Its palette is damaged: ${describe(name)} has no index of its own.`);
    }
    places[index] = place;
    return isOld ? fromOldJava(parseSourceBlock(name)) : parseSourceBlock(name);
  });
  return {
    size,
    palette,
    entities: root.get('Entities')?.length ?? 0,
    // A file may hold only biomes or entities.
    forEachCell: (visit) => cells && forEachVarint(size, cells, places, visit),
  };
}

function forEachVarint(
  size: ReadonlyVec3,
  cells: Uint8Array,
  places: readonly number[],
  visit: CellVisitor,
): void {
  const [width, height, length] = size;
  if (width * height * length > cells.length) throw falseSize(size, 'fewer');
  let offset = 0;
  for (let y = 0; y < height && width > 0; y++) {
    for (let z = 0; z < length; z++) {
      for (let x = 0; x < width; x++) {
        let index = 0;
        for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
          if (offset === cells.length) throw falseSize(size, 'fewer');
          if (shift > 28)
            throw new FormatError('Its block data is damaged: a number is longer than five bytes.');
          byte = cells[offset++];
          index |= (byte & 0x7f) << shift;
        }
        visit(x, y, z, places[index] ?? NO_ENTRY);
      }
    }
  }
  if (offset < cells.length) throw falseSize(size, 'more');
}

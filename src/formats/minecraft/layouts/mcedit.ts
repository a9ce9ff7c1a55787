/* MCEdit's .schematic: an id and four bits of data for each cell, in the order x, z, y. */
import { fromNumericId } from '../names/numeric-ids.ts';
import type { Nbt } from '../nbt.ts';
import { sourceBlock } from '../source-block.ts';
import { BlockGrid } from './block-grid.ts';
import { falseSize, namedSize, type Schematic } from './layout.ts';

/** Schematica and MCEdit Unified list the names of the ids that mods were given. */
function namesById(root: Nbt): Map<number | undefined, string | undefined> {
  const entriesOf = (name: string): [string, Nbt][] => [...(root.get(name)?.entries() ?? [])];
  return new Map([
    ...entriesOf('BlockIDs').map(([id, name]) => [Number(id), name.string()] as const),
    ...entriesOf('SchematicaMapping').map(([name, id]) => [id.integer(), name] as const),
  ]);
}

export function parseMcedit(root: Nbt): Schematic {
  const size = namedSize(root);
  const [ids = new Uint8Array(), data, highNibbles, highBytes] = ['Blocks', 'Data', 'AddBlocks', 'Add'].map(
    (name) => root.get(name)?.byteArray(),
  );
  const volume = size[0] * size[1] * size[2];
  if (ids.length !== volume) throw falseSize(size, ids.length < volume ? 'fewer' : 'more');
  const isClassic = root.get('Materials')?.string() === 'Classic';
  // WorldEdit puts the even cell in the low half of a byte, and the others in the high half.
  const lowCell = root.get('WEOffsetX') || root.get('WEOriginX') ? 0 : 1;
  const names = namesById(root);

  const grid = new BlockGrid(size);
  const entries = new Int32Array(1 << 16).fill(-1);
  for (let cell = 0; cell < volume; cell++) {
    const high = highNibbles
      ? highNibbles[cell >> 1] >> ((cell & 1) === lowCell ? 0 : 4)
      : (highBytes?.[cell] ?? 0);
    const id = ids[cell] | ((high & 15) << 8);
    const value = (data?.[cell] ?? 0) & 15;
    if (entries[id * 16 + value] < 0) {
      const name = names.get(id);
      const vanilla =
        name?.startsWith('minecraft:') === false ? undefined : fromNumericId(id, value, isClassic);
      entries[id * 16 + value] = grid.entryOf(vanilla ?? sourceBlock(name ?? `id_${id}`));
    }
    grid.cells[cell] = entries[id * 16 + value];
  }
  return grid.toSchematic(root.get('Entities')?.length ?? 0);
}

/* Bedrock's .mcstructure: two layers of indices in the order z, y, x. The second holds the water in a block. */
import { FormatError } from '../../format-error.ts';
import type { Warnings } from '../../warnings.ts';
import { fromBedrock } from '../names/bedrock.ts';
import type { Nbt } from '../nbt.ts';
import { BlockGrid } from './block-grid.ts';
import { falseSize, listedPalette, listedSize, type Schematic } from './layout.ts';

const NOTHING = -1;
/** Java has no dry form of these. */
const ALWAYS_WET = /:(water|air|kelp|kelp_plant|seagrass|tall_seagrass|bubble_column)$/;

export function parseMcstructure(root: Nbt, warnings: Warnings): Schematic {
  const size = listedSize(root);
  const [width, height, length] = size;
  const structure = root.get('structure')!;
  const layers = structure.get('block_indices')?.items();
  const [blocks = new Int32Array(), liquids] = [0, 1].map(() => layers?.next().value?.integers());
  const volume = width * height * length;
  if (blocks.length !== volume) throw falseSize(size, blocks.length < volume ? 'fewer' : 'more');
  const list = structure.get('palette')?.get('default')?.get('block_palette');
  if (!list && blocks.some((index) => index !== NOTHING))
    throw new FormatError('It has blocks, but no palette of their names.');
  const palette = listedPalette(list, 'name', 'states').map(fromBedrock);

  const grid = new BlockGrid(size);
  const entries: number[] = [];
  for (let from = 0; from < volume; from++) {
    const block = palette[blocks[from]];
    if (!block) {
      if (blocks[from] !== NOTHING) warnings.flaw('blocks', 'A block uses an index that the palette lacks.');
      continue;
    }
    const isWet =
      palette[liquids?.[from] ?? NOTHING]?.name === 'minecraft:water' && !ALWAYS_WET.test(block.name);
    const x = Math.floor(from / (height * length));
    const y = Math.floor(from / length) % height;
    grid.cells[x + width * ((from % length) + length * y)] = entries[2 * blocks[from] + Number(isWet)] ??=
      grid.entryOf(isWet ? { ...block, properties: { ...block.properties, waterlogged: 'true' } } : block);
  }
  return { ...grid.toSchematic(structure.get('entities')?.length ?? 0), declared: palette.length };
}

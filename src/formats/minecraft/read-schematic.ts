/*
 * Minecraft's five kinds of build file are all NBT, and are told apart by their tags.
 *
 *   nbt.ts → layouts/ → cells of Java's blocks → block-mapper.ts → a VoxelModel
 *               ↑ names/: ids, old and Bedrock names      ↑ looks/: colours, patterns, shapes
 */
import { VoxelModel } from '../../voxels/voxel-model.ts';
import { checkModelFits } from '../brick-budget.ts';
import { isBedrockNbt } from '../detect-format.ts';
import { FormatError } from '../format-error.ts';
import { gunzip } from '../input.ts';
import { checkLimit, FORMAT_LIMITS, formatCount } from '../limits.ts';
import {
  type BlockCount,
  listSome,
  type ProgressListener,
  type Reading,
  type ReadOptions,
  type SchematicDialect,
} from '../reading.ts';
import { Warnings } from '../warnings.ts';
import { BlockMapper } from './block-mapper.ts';
import type { Schematic } from './layouts/layout.ts';
import { parseLitematic } from './layouts/litematic.ts';
import { parseMcedit } from './layouts/mcedit.ts';
import { parseMcstructure } from './layouts/mcstructure.ts';
import { parseSponge } from './layouts/sponge.ts';
import { parseStructure } from './layouts/structure.ts';
import { Nbt } from './nbt.ts';
import { isEmpty } from './source-block.ts';

const CELLS_PER_REPORT = 1 << 18;

const PARSERS: Readonly<Record<SchematicDialect, (root: Nbt, warnings: Warnings) => Schematic>> = {
  schem: parseSponge,
  litematic: parseLitematic,
  schematic: parseMcedit,
  nbt: parseStructure,
  mcstructure: parseMcstructure,
};

/** Reads a build at its declared size. */
export async function readSchematic(
  file: Uint8Array,
  { blockTable, onProgress }: ReadOptions,
): Promise<Reading> {
  const mapper = new BlockMapper(blockTable);
  const data = file[0] === 0x1f ? await gunzip(file) : file;
  const outer = Nbt.root(data, isBedrockNbt(data) ? 'little-endian' : 'big-endian');
  if (!outer) throw new FormatError('It is gzipped, but holds no Minecraft build. Unpack it first.');
  const root = outer.get('Schematic') ?? outer;
  const dialect = dialectOf(root);
  const warnings = new Warnings();
  const schematic = PARSERS[dialect](root, warnings);
  const { model, sourceBlocks } = buildModel(schematic, mapper, warnings, onProgress);

  const unknownBlocks = sourceBlocks.filter(({ name }) => mapper.unknownNames.has(name));
  if (unknownBlocks.length > 0)
    warnings.add(`Unknown blocks got a stand-in: ${listSome(unknownBlocks.map(({ name }) => name))}.`);
  if (schematic.entities > 0)
    warnings.add(
      `Entities, such as animals and paintings, were left out: ${formatCount(schematic.entities)}.`,
    );
  const paletteEntries = schematic.declared ?? schematic.palette.length;
  return { model, dialect, warnings: warnings.list(), paletteEntries, sourceBlocks, unknownBlocks };
}

function dialectOf(root: Nbt): SchematicDialect {
  if (root.get('Regions')) return 'litematic';
  if (root.get('Materials') || root.get('Blocks')?.byteArray()) return 'schematic';
  if (root.get('size') && root.get('structure')) return 'mcstructure';
  if (root.get('size') && root.get('blocks')) return 'nbt';
  if (['Width', 'Palette', 'BlockData', 'Blocks'].some((name) => root.get(name))) return 'schem';
  if (root.get('Data')?.get('LevelName'))
    throw new FormatError("It is a world's level.dat, which holds no blocks.");
  const tags = listSome(
    [...root.entries().keys()].map((name) => JSON.stringify(name.slice(0, 40))),
    4,
  );
  throw new FormatError(`It is NBT data, but not a structure or a schematic. Its tags: ${tags || 'none'}.`);
}

function buildModel(
  { size, palette, forEachCell }: Schematic,
  mapper: BlockMapper,
  warnings: Warnings,
  onProgress: ProgressListener | undefined,
): { model: VoxelModel; sourceBlocks: BlockCount[] } {
  const uses = new Float64Array(palette.length);
  let cells = 0;
  forEachCell((_x, _y, _z, index) => {
    if (index >= 0 && index < uses.length) uses[index]++;
    else warnings.flaw('blocks', 'A block uses an index that the palette lacks.');
    cells++;
  });
  const blocks = palette.map((source, index) => (uses[index] > 0 ? mapper.map(source) : undefined));
  checkLimit(
    uses.reduce((sum, count, index) => (blocks[index] ? sum + count : sum), 0),
    FORMAT_LIMITS.voxels,
    'blocks',
  );
  checkModelFits(size, (visit) => forEachCell((x, y, z, index) => blocks[index] && visit(x, y, z)));

  const model = new VoxelModel(size);
  const values = Uint16Array.from(blocks, (block) => (block ? model.addBlock(block) : 0));
  let done = 0;
  forEachCell((x, y, z, index) => {
    if (values[index]) {
      // Where regions overlap, the first block stays, and air hides nothing.
      if (model.get(x, y, z)) uses[index]--;
      else model.set(x, y, z, values[index]);
    }
    if (++done % CELLS_PER_REPORT === 0) onProgress?.(done / cells);
  });

  if (model.voxelCount === 0) {
    if (warnings.hasFlaws) throw warnings.refusal('It has no blocks.');
    const isByTable = palette.some((source, index) => uses[index] > 0 && !isEmpty(source));
    warnings.add(
      `It is empty, because ${isByTable ? 'the block table leaves out all its blocks' : cells > 0 ? 'it holds only air' : 'it holds no blocks'}.`,
    );
  }
  const counts = new Map<string, number>();
  palette.forEach(({ name }, index) => {
    if (values[index] && uses[index] > 0) counts.set(name, (counts.get(name) ?? 0) + uses[index]);
  });
  return {
    model,
    sourceBlocks: [...counts].map(([name, count]) => ({ name, count })).sort((a, b) => b.count - a.count),
  };
}

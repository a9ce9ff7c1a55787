import { describe } from '../../base/check.ts';
import type { ReadonlyVec3 } from '../../base/space.ts';
import { VoxelModel } from '../../voxels/voxel-model.ts';
import { checkModelFits } from '../brick-budget.ts';
import { FormatError } from '../format-error.ts';
import { gunzip } from '../input.ts';
import { checkLimit, FORMAT_LIMITS, formatCount } from '../limits.ts';
import { type BlockCount, listSome, type Reading, type ReadOptions } from '../reading.ts';
import { BlockMapper, parseSourceBlock, type SourceBlock } from './block-table.ts';
import { NbtCompound } from './nbt.ts';

const NEWEST_VERSION = 3;
const CELLS_PER_REPORT = 1 << 18;

interface Schematic {
  readonly size: ReadonlyVec3;
  readonly palette: ReadonlyMap<number, SourceBlock>;
  /** A varint for each cell; absent in a file that holds only biomes or entities. */
  readonly cells: Uint8Array | undefined;
  readonly entities: number;
}

/** Reads a Sponge schematic, at its declared size. */
export async function readSchem(data: Uint8Array, { blockTable, onProgress }: ReadOptions): Promise<Reading> {
  const mapper = new BlockMapper(blockTable);
  const schematic = parseSchematic(data[0] === 0x1f ? await gunzip(data) : data);
  const { size, palette, entities } = schematic;

  const uses = new Map([...palette.keys()].map((index) => [index, { count: 0, value: 0 }]));
  forEachCell(schematic, (_x, _y, _z, index) => {
    const use = uses.get(index);
    if (!use) throw new FormatError(`Its blocks use the palette index ${index}, which its palette lacks.`);
    use.count++;
  });

  const model = new VoxelModel(size);
  const counts = new Map<string, number>();
  let voxels = 0;
  for (const [index, use] of uses) {
    const source = palette.get(index)!;
    const block = use.count > 0 && mapper.map(source);
    if (!block) continue;
    use.value = model.addBlock(block);
    counts.set(source.name, (counts.get(source.name) ?? 0) + use.count);
    voxels += use.count;
  }
  checkLimit(voxels, FORMAT_LIMITS.voxels, 'blocks');
  checkModelFits(size, (visit) =>
    forEachCell(schematic, (x, y, z, index) => uses.get(index)!.value && visit(x, y, z)),
  );

  let done = 0;
  forEachCell(schematic, (x, y, z, index) => {
    const { value } = uses.get(index)!;
    if (value) model.set(x, y, z, value);
    if (++done % CELLS_PER_REPORT === 0) onProgress?.(done / (size[0] * size[1] * size[2]));
  });

  const sourceBlocks = [...counts]
    .map(([name, count]) => ({ name, count }))
    .sort((a, b) => b.count - a.count);
  const unknownBlocks = sourceBlocks.filter(({ name }) => mapper.unknownNames.has(name));
  const warnings = warningsFor(unknownBlocks, entities);
  return { model, warnings, paletteEntries: palette.size, sourceBlocks, unknownBlocks };
}

function warningsFor(unknownBlocks: readonly BlockCount[], entities: number): string[] {
  const names = listSome(unknownBlocks.map(({ name }) => name));
  return [
    ...(names ? [`Unknown blocks got a stand-in: ${names}.`] : []),
    ...(entities > 0
      ? [`Entities, such as animals and paintings, were left out: ${formatCount(entities)}.`]
      : []),
  ];
}

function otherFormatOf(root: NbtCompound): string | undefined {
  if (root.has('Regions')) return 'a Litematica file (.litematic)';
  if (root.has('Materials') || root.byteArray('Blocks')) return 'an old MCEdit schematic (.schematic)';
  if (root.has('size') && root.has('blocks')) return 'a Minecraft structure (.nbt)';
  return undefined;
}

function parseSchematic(data: Uint8Array): Schematic {
  const outer = NbtCompound.root(data);
  if (!outer) throw new FormatError('It is gzipped, but holds no Sponge schematic. Unpack it first.');
  const root = outer.compound('Schematic') ?? outer;
  const other = otherFormatOf(root);
  if (other)
    throw new FormatError(`It is ${other}, which is not read. Save it as a Sponge schematic (.schem).`);
  const version = root.integer('Version') ?? 1;
  if (version > NEWEST_VERSION) {
    throw new FormatError(
      `It is a version ${version} schematic, but versions 1 to ${NEWEST_VERSION} are read.`,
    );
  }

  const [width, height, length] = ['Width', 'Height', 'Length'].map((name) => {
    const side = root.integer(name);
    if (side === undefined)
      throw new FormatError(`It is NBT data, but not a Sponge schematic: it has no ${name}.`);
    if (side > 0xffff)
      throw new FormatError(`It gives its ${name} as ${side}, but a side is at most 65,535.`);
    return side;
  });
  const blocks = root.compound('Blocks');
  const cells = blocks ? blocks.byteArray('Data') : root.byteArray('BlockData');
  const names = (blocks ?? root).compound('Palette');
  if (cells && !names) throw new FormatError('It has blocks, but no palette of their names.');
  if (names && !cells) throw new FormatError('It has a palette, but no block data.');
  const entities = root.listLength('Entities') ?? 0;
  return { size: [width, height, length], palette: names ? readPalette(names) : new Map(), cells, entities };
}

function readPalette(names: NbtCompound): Map<number, SourceBlock> {
  const palette = new Map<number, SourceBlock>();
  for (const name of names.names()) {
    const index = names.integer(name);
    if (index === undefined || palette.has(index)) {
      throw new FormatError(`Its palette is damaged: ${describe(name)} has no index of its own.`);
    }
    palette.set(index, parseSourceBlock(name));
  }
  return palette;
}

function forEachCell(
  { size, cells }: Schematic,
  visit: (x: number, y: number, z: number, index: number) => void,
): void {
  if (!cells) return;
  const [width, height, length] = size;
  const falseSize = (amount: string): FormatError =>
    new FormatError(`It gives its size as ${size.join(' × ')}, but holds ${amount} blocks than that.`);
  if (width * height * length > cells.length) throw falseSize('fewer');

  let offset = 0;
  for (let y = 0; y < height && width > 0; y++) {
    for (let z = 0; z < length; z++) {
      for (let x = 0; x < width; x++) {
        let index = 0;
        for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
          if (offset === cells.length) throw falseSize('fewer');
          if (shift > 28)
            throw new FormatError('Its block data is damaged: a number is longer than five bytes.');
          byte = cells[offset++];
          index |= (byte & 0x7f) << shift;
        }
        visit(x, y, z, index);
      }
    }
  }
  if (offset < cells.length) throw falseSize('more');
}

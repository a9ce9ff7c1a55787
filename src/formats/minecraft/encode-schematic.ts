import { deflate } from '../../base/compression.ts';
import { describe } from '../../base/check.ts';
import { parseColor } from '../../blocks/color.ts';
import type { VoxelModel } from '../../voxels/voxel-model.ts';
import { type PlainLook, plainLooksOf } from '../block-looks.ts';
import { FormatError } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import { countValues } from '../model-summary.ts';
import { listSome, type ProgressListener, type WrittenFile } from '../reading.ts';
import { indexBits, wordOffset } from './layouts/litematic.ts';
import { DYES } from './looks/colors.ts';
import { formatSourceBlock, type SourceBlock, sourceBlock } from './source-block.ts';
import { sourceBlockOf } from './source-of.ts';
import { byteArray, type Compound, intArray, long, longArray, short, writeNbt } from './write-nbt.ts';

/** Minecraft 1.21. Later versions update such a file, and leave the names that they added as they are. */
const DATA_VERSION = 3953;
const MAX_SIDE = 65_535;

interface Build {
  readonly model: VoxelModel;
  readonly title: string;
  /** Air comes first. */
  readonly palette: readonly SourceBlock[];
  /** For each index, the cells that have it. */
  readonly counts: readonly number[];
  /** Visits each cell's index in the order x, z, y. */
  forEachIndex(visit: (index: number) => void): void;
}

export async function encodeSchematic(
  model: VoxelModel,
  dialect: 'schem' | 'litematic',
  title: string,
  onProgress?: ProgressListener,
): Promise<WrittenFile> {
  const [width, height, length] = model.size;
  if (model.size.some((side) => side < 1 || side > MAX_SIDE)) {
    throw new FormatError(`It spans ${model.size.join(' × ')} voxels, but a side must be 1 to 65,535.`);
  }
  checkLimit(width * height * length, FORMAT_LIMITS.voxels, 'cells, counting empty ones');

  const [palette, counts] = [[sourceBlock('air')], [width * height * length - model.voxelCount]];
  const places = new Map([['minecraft:air', 0]]);
  const indices = new Uint16Array(model.palette.length + 1);
  const replaced = new Set<string>();
  const [uses, looks] = [countValues(model), plainLooksOf(model.palette)];
  model.palette.forEach((block, entry) => {
    if (uses[entry + 1] === 0) return;
    const counterpart = sourceBlockOf(block);
    if (!counterpart) replaced.add(describe(block.name));
    const source = counterpart ?? nearestDyed(looks[entry]);
    const text = formatSourceBlock(source);
    if (!places.has(text)) places.set(text, palette.push(source) - 1);
    const index = (indices[entry + 1] = places.get(text)!);
    counts[index] = (counts[index] ?? 0) + uses[entry + 1];
  });

  const forEachIndex: Build['forEachIndex'] = (visit) => {
    for (let y = 0; y < height; y++) {
      for (let z = 0; z < length; z++) for (let x = 0; x < width; x++) visit(indices[model.get(x, y, z)]);
      onProgress?.(y / height);
    }
  };
  const build = { model, title, palette, counts, forEachIndex };
  const data = await deflate(
    dialect === 'schem' ? writeNbt('Schematic', spongeTags(build)) : writeNbt('', litematicTags(build)),
    'gzip',
  );
  onProgress?.(1);
  const warning = `Blocks that Minecraft lacks became cubes of the nearest colour: ${listSome([...replaced], 4)}.`;
  return { data, warnings: replaced.size > 0 ? [warning] : [] };
}

function nearestDyed({ color }: PlainLook): SourceBlock {
  const kinds = color[3] < 255 ? ['stained_glass'] : ['wool', 'concrete', 'terracotta'];
  const choices = Object.entries(DYES).flatMap(([dye, shades]) =>
    kinds.map((kind, shade) => {
      const [r, g, b] = parseColor('The colour', `#${shades.split(' ')[shade]}`);
      return {
        name: `${dye}_${kind}`,
        distance: 3 * (r - color[0]) ** 2 + 4 * (g - color[1]) ** 2 + 2 * (b - color[2]) ** 2,
      };
    }),
  );
  return sourceBlock(
    choices.reduce((best, choice) => (choice.distance < best.distance ? choice : best)).name,
  );
}

/** Version 2, which more tools read than version 3. */
function spongeTags({ model, title, palette, counts, forEachIndex }: Build): Compound {
  const cells = new Uint8Array(
    counts.reduce((sum, count, index) => sum + count * (index < 2 ** 7 ? 1 : index < 2 ** 14 ? 2 : 3), 0),
  );
  let offset = 0;
  forEachIndex((index) => {
    for (; index > 127; index >>= 7) cells[offset++] = index | 128;
    cells[offset++] = index;
  });
  const [Width, Height, Length] = model.size.map(short);
  return {
    Version: 2,
    DataVersion: DATA_VERSION,
    Metadata: { Name: title, WEOffsetX: 0, WEOffsetY: 0, WEOffsetZ: 0 },
    Width,
    Height,
    Length,
    Offset: intArray([0, 0, 0]),
    PaletteMax: palette.length,
    Palette: Object.fromEntries(palette.map((block, index) => [formatSourceBlock(block), index])),
    BlockData: byteArray(cells),
    BlockEntities: [],
  };
}

function litematicTags({ model, title, palette, forEachIndex }: Build): Compound {
  const [x, y, z] = model.size;
  const bits = indexBits(palette.length);
  const view = new DataView(new ArrayBuffer(8 * Math.ceil((x * y * z * bits) / 64)));
  let [word, shift, pending] = [0, 0, 0];
  forEachIndex((index) => {
    pending |= index << shift;
    if ((shift += bits) < 32) return;
    view.setInt32(wordOffset(word++), pending);
    shift -= 32;
    pending = index >>> (bits - shift);
  });
  if (shift > 0) view.setInt32(wordOffset(word), pending);

  const now = long(Date.now());
  const region = {
    Position: { x: 0, y: 0, z: 0 },
    Size: { x, y, z },
    BlockStatePalette: palette.map(({ name, properties }) => ({
      Name: name,
      ...(Object.keys(properties).length > 0 && { Properties: properties as Compound }),
    })),
    BlockStates: longArray(new Uint8Array(view.buffer)),
    TileEntities: [],
    Entities: [],
    PendingBlockTicks: [],
    PendingFluidTicks: [],
  };
  return {
    Version: 6,
    SubVersion: 1,
    MinecraftDataVersion: DATA_VERSION,
    Metadata: {
      Name: title,
      Author: '',
      Description: '',
      RegionCount: 1,
      TotalVolume: x * y * z,
      TotalBlocks: model.voxelCount,
      EnclosingSize: { x, y, z },
      TimeCreated: now,
      TimeModified: now,
    },
    Regions: { [title]: region },
  };
}

import { addDefaultBlocks } from '../../blocks/default-blocks.ts';
import { BRICK_SIZE, modelBlockOf, VoxelModel } from '../../voxels/voxel-model.ts';
import { checkModelFits } from '../brick-budget.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Reading, ReadOptions } from '../reading.ts';
import { Warnings } from '../warnings.ts';
import { decodeImage } from './decode-image.ts';
import { levelsOf } from './elevation.ts';
import type { Raster } from './raster.ts';

export const MAX_HEIGHTMAP_HEIGHT = 2048;
const DEFAULT_HEIGHT = 64;
const DEFAULT_LONGEST_SIDE = 512;
const SOIL_DEPTH = 3;
/** Shares of the full height. */
const SAND_LINE = 0.08;
const SNOW_LINE = 0.82;
/** The drop to a neighbour, in blocks, from which a slope is bare rock. */
const CLIFF_DROP = 3;

/** Makes terrain of an image. The image's top edge lies towards −z. */
export async function readHeightmap(data: Uint8Array, options: ReadOptions): Promise<Reading> {
  const raster = await decodeImage(data);
  const longest = Math.max(raster.width, raster.height);
  const {
    resolution = Math.min(longest, DEFAULT_LONGEST_SIDE),
    height = DEFAULT_HEIGHT,
    onProgress,
  } = options;
  const [width, depth] = [raster.width, raster.height].map((side) =>
    Math.max(1, Math.round((side * resolution) / longest)),
  );
  const warnings = new Warnings();
  const levelAt = levelsOf(raster, options, height, warnings);
  const heights = new Uint16Array(width * depth).map((_, column) => {
    const level = meanLevel(raster, levelAt, column % width, Math.floor(column / width), width, depth);
    return 1 + Math.round(level * (height - 1));
  });
  const voxels = heights.reduce((sum, top) => sum + top, 0);
  checkLimit(voxels, FORMAT_LIMITS.voxels, 'voxels at this resolution and height');
  const size = [width, heights.reduce((highest, top) => Math.max(highest, top)), depth] as const;
  checkModelFits(size, (visit) =>
    heights.forEach((top, column) => {
      for (let y = 0; y < top; y += BRICK_SIZE) visit(column % width, y, Math.floor(column / width));
    }),
  );

  const model = new VoxelModel(size);
  const blocks = addDefaultBlocks();
  const [grass, dirt, stone, sand, snow] = ['grass', 'dirt', 'stone', 'sand', 'snow'].map((name) =>
    model.addBlock(modelBlockOf(blocks, blocks.id(name))),
  );
  const topAt = (x: number, z: number): number =>
    heights[Math.min(width - 1, Math.max(0, x)) + width * Math.min(depth - 1, Math.max(0, z))];
  for (let z = 0; z < depth; z++) {
    for (let x = 0; x < width; x++) {
      const top = topAt(x, z);
      const drop = top - Math.min(topAt(x - 1, z), topAt(x + 1, z), topAt(x, z - 1), topAt(x, z + 1));
      let cover = top > SNOW_LINE * height ? snow : top <= SAND_LINE * height ? sand : grass;
      if (drop >= CLIFF_DROP) cover = stone;
      const soil = cover === grass ? dirt : cover === sand ? sand : stone;
      for (let y = 0; y < top - 1; y++) model.set(x, y, z, y < top - 1 - SOIL_DEPTH ? stone : soil);
      model.set(x, top - 1, z, cover);
    }
    onProgress?.((z + 1) / depth);
  }

  if (options.resolution === undefined && resolution < longest) {
    warnings.add(
      `Its ${raster.width} × ${raster.height} pixels became ${width} × ${depth} columns. Set the resolution for more.`,
    );
  }
  return { model, warnings: warnings.list() };
}

/** From 0 to 1, over the pixels under one of `columns` × `rows` cells; between pixels where cells are smaller. */
function meanLevel(
  { width, height }: Raster,
  levelAt: (pixel: number) => number,
  column: number,
  row: number,
  columns: number,
  rows: number,
): number {
  const across = Math.max(1, width / columns);
  const down = Math.max(1, height / rows);
  const left = Math.min(width - across, Math.max(0, ((column + 0.5) * width) / columns - across / 2));
  const top = Math.min(height - down, Math.max(0, ((row + 0.5) * height) / rows - down / 2));
  let sum = 0;
  for (let y = Math.floor(top); y < Math.min(height, top + down); y++) {
    const rowShare = Math.min(y + 1, top + down) - Math.max(y, top);
    for (let x = Math.floor(left); x < Math.min(width, left + across); x++) {
      sum += levelAt(y * width + x) * rowShare * (Math.min(x + 1, left + across) - Math.max(x, left));
    }
  }
  return sum / (across * down);
}

import { packColor, reduceColors, unpackColor } from '../../geometry/palette.ts';
import type { VoxelModel } from '../../voxels/voxel-model.ts';
import { plainBlock, type PlainLook, plainLooksOf, remoteTextureWarnings } from '../block-looks.ts';
import { formatCount } from '../limits.ts';
import { countValues } from '../model-summary.ts';

const MAX_COLORS = 255;

/*
 * Reducing keeps colours of different alpha apart for as long as it can, so alpha carries the finish:
 * glass lies at the bottom, matte in the middle and lights at the top.
 */
const GLASS_STEPS = 16;
const MATTE = 128;
const DIMMEST_LIGHT = 240;

export interface VoxPalette {
  readonly looks: readonly PlainLook[];
  /** The colour index for each of the model's values. */
  readonly indices: Uint8Array;
  readonly warnings: readonly string[];
}

export function choosePalette(model: VoxelModel): VoxPalette {
  const counts = countValues(model);
  const values = [...counts.keys()].filter((value) => counts[value] > 0);
  const blocks = values.map((value) => model.palette[value - 1]);
  const warnings = remoteTextureWarnings(blocks);
  if (blocks.some(({ shape = 'cube' }) => shape !== 'cube' && shape !== 'fluid')) {
    warnings.push('A .vox file has only cubes, so slabs, stairs, plants and other shapes became cubes.');
  }

  const nameOf = (look: PlainLook): string => plainBlock(look).name;
  let looks = plainLooksOf(blocks);
  const colorCount = new Set(looks.map(nameOf)).size;
  if (colorCount > MAX_COLORS) {
    looks = reduced(
      looks,
      values.map((value) => counts[value]),
    );
    warnings.push(
      `A .vox file holds ${MAX_COLORS} colours, so the model's ${formatCount(colorCount)} were reduced.`,
    );
  }
  const distinct = new Map(looks.map((look) => [nameOf(look), look]));
  const names = [...distinct.keys()];
  const indices = new Uint8Array(counts.length);
  values.forEach((value, entry) => (indices[value] = names.indexOf(nameOf(looks[entry])) + 1));
  return { looks: [...distinct.values()], indices, warnings };
}

function reduced(looks: readonly PlainLook[], weights: readonly number[]): PlainLook[] {
  const packed = looks.map(packLook);
  const counts = new Map<number, number>();
  packed.forEach((color, entry) => counts.set(color, (counts.get(color) ?? 0) + weights[entry]));
  const replacements = reduceColors(counts, MAX_COLORS);
  return packed.map((color) => unpackLook(replacements.get(color)!));
}

function packLook({ color: [r, g, b, alpha], glow }: PlainLook): number {
  const unlit = alpha < 255 ? Math.floor(alpha / GLASS_STEPS) : MATTE;
  return packColor(r, g, b, glow > 0 ? DIMMEST_LIGHT + glow : unlit);
}

function unpackLook(packed: number): PlainLook {
  const [r, g, b, finish] = unpackColor(packed);
  const alpha = finish < GLASS_STEPS ? (finish + 0.5) * GLASS_STEPS : 255;
  return { color: [r, g, b, alpha], glow: Math.max(0, finish - DIMMEST_LIGHT) };
}

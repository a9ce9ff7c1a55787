import { checkKeys, describe } from '../../base/check.ts';
import type { VoxelModel } from '../../voxels/voxel-model.ts';
import { checkModel } from '../model-summary.ts';
import type { ProgressListener, WrittenFile } from '../reading.ts';

const MAX_TITLE = 200;

export interface SchematicOptions {
  /** The build's name in Minecraft's tools. Default: 'Build'. */
  readonly title?: string;
  readonly onProgress?: ProgressListener;
}

/**
 * Writes a Sponge schematic, for WorldEdit. Imported blocks keep their own names and states.
 *
 * @example
 * const { data, warnings } = await writeSchem(world.copy({ min: [0, 30, 0], max: [32, 60, 32] }));
 */
export function writeSchem(model: VoxelModel, options: SchematicOptions = {}): Promise<WrittenFile> {
  return write(model, 'schem', options);
}

/**
 * Writes a Litematica file of one region. Imported blocks keep their own names and states.
 *
 * @example
 * const { data } = await writeLitematic(model, { title: 'Lighthouse' });
 */
export function writeLitematic(model: VoxelModel, options: SchematicOptions = {}): Promise<WrittenFile> {
  return write(model, 'litematic', options);
}

async function write(
  model: VoxelModel,
  dialect: 'schem' | 'litematic',
  options: SchematicOptions,
): Promise<WrittenFile> {
  checkModel(model);
  checkKeys('The options', options, ['title', 'onProgress']);
  const { title = 'Build', onProgress } = options;
  if (typeof title !== 'string') throw new TypeError(`title must be a string, but is ${describe(title)}.`);
  const { encodeSchematic } = await import('./encode-schematic.ts');
  // Java's strings spell characters beyond the basic plane, and NUL, in a way of their own.
  return encodeSchematic(
    model,
    dialect,
    title.slice(0, MAX_TITLE).replace(/[\p{Cc}\p{Cs}\u{10000}-\u{10ffff}]/gu, '?'),
    onProgress,
  );
}

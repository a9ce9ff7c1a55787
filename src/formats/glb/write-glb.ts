import { checkBoolean, checkKeys } from '../../base/check.ts';
import type { VoxelModel } from '../../voxels/voxel-model.ts';
import { remoteTextureWarnings } from '../block-looks.ts';
import { namingFile } from '../format-error.ts';
import { checkModel } from '../model-summary.ts';
import { progressBetween, type ProgressListener, type WrittenFile } from '../reading.ts';
import { surfacesOf } from '../model-surfaces.ts';
import type { ResourcePack } from '../packs/pack.ts';

export interface GlbOptions {
  /** Quantises and compresses the vertices, with KHR_mesh_quantization and EXT_meshopt_compression. */
  readonly compress?: boolean;
  /** A resource pack whose textures take the place of the blocks' own. */
  readonly pack?: ResourcePack;
  readonly onProgress?: ProgressListener;
}

/**
 * Writes merged faces with their textures and colours, one unit a voxel, with the low corner at the origin.
 *
 * @example
 * const { data } = await writeGlb(model, { compress: true });
 */
export async function writeGlb(model: VoxelModel, options: GlbOptions = {}): Promise<WrittenFile> {
  checkModel(model);
  checkKeys("writeGlb's options", options, ['compress', 'pack', 'onProgress']);
  const compress = checkBoolean('compress', options.compress ?? false);
  const { encodeGlb } = await import('./glb-document.ts');
  const data = await namingFile('The model', async () =>
    encodeGlb(await surfacesOf(model, options.pack, progressBetween(options.onProgress, 0, 0.7)), compress),
  );
  options.onProgress?.(1);
  return { data, warnings: remoteTextureWarnings(model.palette) };
}

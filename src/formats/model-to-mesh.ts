import { checkKeys } from '../base/check.ts';
import { Mesh } from '../geometry/mesh.ts';
import type { TextureSource } from '../blocks/block-definition.ts';
import type { VoxelModel } from '../voxels/voxel-model.ts';
import { namingFile } from './format-error.ts';
import { checkModel } from './model-summary.ts';
import { surfacesOf } from './model-surfaces.ts';
import type { ResourcePack } from './packs/pack.ts';

export interface ModelMesh {
  readonly mesh: Mesh;
  /** One for each sub-mesh. */
  readonly texture: readonly TextureSource[];
}

/**
 * A model as a mesh that can move freely: `engine.scene.addMesh(mesh, { texture })`. Glass is drawn solid.
 *
 * @example
 * const { mesh, texture } = await modelToMesh(model);
 * engine.scene.addMesh(mesh, { texture });
 */
export async function modelToMesh(
  model: VoxelModel,
  options: { readonly pack?: ResourcePack } = {},
): Promise<ModelMesh> {
  checkModel(model);
  checkKeys("modelToMesh's options", options, ['pack']);
  const surfaces = await namingFile('The model', () => surfacesOf(model, options.pack));
  const white = { width: 1, height: 1, data: new Uint8Array(4).fill(255) };
  const parts = surfaces.map(
    ({ positions, normals, uvs, colors, indices }) =>
      new Mesh({
        layout: { position: 'float32x3', normal: 'float32x3', uv: 'float32x2', color: 'float32x3' },
        attributes: {
          position: positions.toArray(),
          normal: normals.toArray(),
          uv: uvs.toArray(),
          color: colors.toArray(),
        },
        indices: indices.toArray(),
      }),
  );
  const mesh = parts.length > 0 ? Mesh.merge(parts) : new Mesh({ attributes: { position: [] } });
  return { mesh, texture: mesh.subMeshes.map((_, index) => surfaces[index]?.texture ?? white) };
}

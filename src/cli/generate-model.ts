import type { ProgressListener } from '../formats/reading.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import { gridRange } from '../voxels/boxes.ts';
import { MAX_BLOCK_ID } from '../blocks/block-registry.ts';
import { addDefaultBlocks } from '../blocks/default-blocks.ts';
import { type Box, indexInSection, SECTION_SIZE, SECTION_VOLUME, type Vec3 } from '../base/space.ts';
import { forEachPoint } from '../voxels/grid-map.ts';
import { modelBlockOf, VoxelModel } from '../voxels/voxel-model.ts';

/** The blocks that the engine would show in a region. */
export async function generateModel(
  generator: TerrainGenerator,
  region: Box,
  onProgress: ProgressListener,
): Promise<VoxelModel> {
  const { min, max } = region;
  const blocks = addDefaultBlocks();
  const model = new VoxelModel(max.map((high, axis) => high - min[axis]) as Vec3);
  const values = new Uint16Array(MAX_BLOCK_ID + 1);
  const voxels = new Uint16Array(SECTION_VOLUME);
  const origins: Vec3[] = [];
  forEachPoint(...gridRange(region), (...section) =>
    origins.push(section.map((place) => place * SECTION_SIZE) as Vec3),
  );
  // Column by column, because a generator may keep what it knows of the last one.
  origins.sort((a, b) => a[0] - b[0] || a[2] - b[2]);

  for (const [done, origin] of origins.entries()) {
    onProgress(done / origins.length);
    const request = { origin, size: SECTION_SIZE, step: 1 };
    if (generator.uniformBlock?.(request, blocks) === 0) continue;
    await generator.generate(request, voxels.fill(0), blocks);
    const low = origin.map((first, axis) => Math.max(first, min[axis]));
    const high = origin.map((first, axis) => Math.min(first + SECTION_SIZE, max[axis]) - 1);
    forEachPoint(low, high, (x, y, z) => {
      const id = voxels[indexInSection(x, y, z)];
      if (id !== 0)
        model.set(
          x - min[0],
          y - min[1],
          z - min[2],
          (values[id] ||= model.addBlock(modelBlockOf(blocks, id))),
        );
    });
  }
  return model;
}

/** The same voxels, without the empty layers above them. */
export function withoutSky(model: VoxelModel): VoxelModel {
  let height = 0;
  model.forEach((_x, y) => (height = Math.max(height, y + 1)));
  return VoxelModel.fromData({ ...model.toData(), size: [model.size[0], height, model.size[2]] });
}

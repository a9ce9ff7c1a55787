import { Mesh } from '../../geometry/mesh.ts';
import type { VoxelMaterial } from '../../geometry/surface-colors.ts';
import { voxelize } from '../../geometry/voxelize.ts';
import type { VoxelModel } from '../../voxels/voxel-model.ts';
import { blamingFile, FormatError } from '../format-error.ts';
import { GrowingArray } from '../growing-array.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import { progressBetween, type ReadOptions } from '../reading.ts';

/** The share of the progress that parsing takes; voxelizing takes the rest. */
export const PARSING_SHARE = 0.3;
export const UNPAINTED = '#aaaaaa';

const DEFAULT_RESOLUTION = 64;
const LAYOUT = { position: 'float32x3', uv: 'float32x2', color: 'float32x3' } as const;
const FLOATS_PER_CORNER = 8;

/** One corner of a triangle. Readers fill the same one over and over. */
export class Corner {
  readonly position = [0, 0, 0];
  /** v is 0 at the top. */
  readonly uv = [0, 0];
  /** Linear. */
  readonly color = [1, 1, 1];
}

/** Collects a file's triangles, in runs of one material, and turns them into voxels. */
export class TriangleSoup<Material> {
  readonly #values = new GrowingArray(Float32Array);
  readonly #runs: { material: Material; start: number; count: number }[] = [];
  #origin: readonly number[] | undefined;

  /** Three in a row make a triangle. */
  addCorner({ position, uv, color }: Corner, material: Material): void {
    const start = this.#values.length / FLOATS_PER_CORNER;
    checkLimit((start + 1) / 3, FORMAT_LIMITS.triangles, 'triangles');
    if (start === 0 || this.#runs.at(-1)!.material !== material)
      this.#runs.push({ material, start, count: 0 });
    this.#runs.at(-1)!.count++;
    // Survey and map data lie so far out that float32 would lose their detail.
    this.#origin ??= [...position];
    for (let axis = 0; axis < 3; axis++) this.#values.push(position[axis] - this.#origin[axis]);
    for (let part = 0; part < 2; part++) this.#values.push(uv[part]);
    for (let part = 0; part < 3; part++) this.#values.push(Math.min(1, Math.max(0, color[part])));
  }

  async voxelize(
    resolve: (material: Material) => Promise<VoxelMaterial>,
    options: ReadOptions,
  ): Promise<VoxelModel> {
    if (this.#runs.length === 0) throw new FormatError('It has no triangles.');
    const materials: VoxelMaterial[] = [];
    for (const { material } of this.#runs) materials.push(await resolve(material));
    const subMeshes = this.#runs.map(({ start, count }) => ({ start, count }));
    const { resolution = DEFAULT_RESOLUTION, fill } = options;
    const onProgress = progressBetween(options.onProgress, PARSING_SHARE, 1);
    return blamingFile('It cannot be voxelized.', () => {
      const mesh = new Mesh({ layout: LAYOUT, streams: [this.#values.toArray().buffer], subMeshes });
      return voxelize(mesh, { resolution, fill, materials, onProgress });
    });
  }
}

import { Mesh } from '../../geometry/mesh.ts';
import type { VoxelMaterial } from '../../geometry/surface-colors.ts';
import { voxelize } from '../../geometry/voxelize.ts';
import type { VoxelModel } from '../../voxels/voxel-model.ts';
import { blamingFile } from '../format-error.ts';
import { GrowingArray } from '../growing-array.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import { progressBetween, type ReadOptions } from '../reading.ts';
import type { Warnings } from '../warnings.ts';

/** The share of the progress that parsing takes; voxelizing takes the rest. */
export const PARSING_SHARE = 0.3;
export const UNPAINTED = '#aaaaaa';

const DEFAULT_RESOLUTION = 64;
const LAYOUT = { position: 'float32x3', uv: 'float32x2', color: 'float32x4' } as const;
const FLOATS_PER_CORNER = 9;
const UV_AT = 3;
/** Exporters mark a missing vertex with the largest float, which would shrink all else to one voxel. */
const FARTHEST = 1e30;

/** One corner of a triangle. Readers fill the same three over and over. */
export class Corner {
  readonly position = [0, 0, 0];
  /** v is 0 at the top. */
  readonly uv = [0, 0];
  /** Linear, with alpha. */
  readonly color = [1, 1, 1, 1];
}

export interface Surface {
  readonly look: VoxelMaterial;
  /** Two rows of three, which take (u, v, 1) to the place in the texture. */
  readonly uvMatrix?: readonly number[];
}

const isPlaced = ({ position }: Corner): boolean =>
  Math.abs(position[0]) + Math.abs(position[1]) + Math.abs(position[2]) < FARTHEST;

/** Collects a file's triangles, in runs of one material, and turns them into voxels. */
export class TriangleSoup<Material> {
  readonly #warnings: Warnings;
  readonly #values = new GrowingArray(Float32Array);
  readonly #runs: { material: Material; start: number; count: number }[] = [];
  #origin: readonly number[] | undefined;

  constructor(warnings: Warnings) {
    this.#warnings = warnings;
  }

  addTriangle(corners: readonly Corner[], material: Material): void {
    if (!corners.every(isPlaced))
      return this.#warnings.flaw('triangles', "A corner's position is not a usable number.");
    const start = this.#values.length / FLOATS_PER_CORNER;
    checkLimit(start / 3 + 1, FORMAT_LIMITS.triangles, 'triangles');
    if (start === 0 || this.#runs.at(-1)!.material !== material)
      this.#runs.push({ material, start, count: 0 });
    this.#runs.at(-1)!.count += 3;
    // Survey and map data lie so far out that float32 would lose their detail.
    this.#origin ??= [...corners[0].position];
    for (const { position, uv, color } of corners) {
      for (let axis = 0; axis < 3; axis++) this.#values.push(position[axis] - this.#origin[axis]);
      for (let part = 0; part < 2; part++) this.#values.push(this.#usable(uv[part], 0));
      for (let part = 0; part < 4; part++)
        this.#values.push(Math.min(1, Math.max(0, this.#usable(color[part], 1))));
    }
  }

  async voxelize(
    resolve: (material: Material) => Promise<Surface>,
    options: ReadOptions,
  ): Promise<VoxelModel> {
    if (this.#runs.length === 0) throw this.#warnings.refusal('It has no triangles.');
    const values = this.#values.toArray();
    const looks: VoxelMaterial[] = [];
    for (const { material, start, count } of this.#runs) {
      const { look, uvMatrix } = await resolve(material);
      looks.push(look);
      if (uvMatrix)
        moveUvs(values.subarray(start * FLOATS_PER_CORNER, (start + count) * FLOATS_PER_CORNER), uvMatrix);
    }
    const subMeshes = this.#runs.map(({ start, count }) => ({ start, count }));
    const { resolution = DEFAULT_RESOLUTION, fill } = options;
    const onProgress = progressBetween(options.onProgress, PARSING_SHARE, 1);
    return blamingFile('It cannot be voxelized.', () => {
      const mesh = new Mesh({ layout: LAYOUT, streams: [values.buffer], subMeshes });
      const model = voxelize(mesh, { resolution, fill, materials: looks, onProgress });
      if (model.voxelCount > 0) return model;
      const materials = looks.map((look) => ({ ...look, alphaCutoff: 0 }));
      const uncut = voxelize(mesh, { resolution, fill, materials });
      this.#warnings.add(
        uncut.voxelCount > 0
          ? 'Its textures or colours are clear everywhere, so their alpha was ignored.'
          : 'It is empty, because none of its triangles has an area.',
      );
      return uncut;
    });
  }

  #usable(value: number, fallback: number): number {
    if (Math.abs(value) < FARTHEST) return value;
    this.#warnings.flaw('colours and texture coordinates', 'They are not numbers.');
    return fallback;
  }
}

function moveUvs(values: Float32Array, [uu, uv, uShift, vu, vv, vShift]: readonly number[]): void {
  for (let at = UV_AT; at < values.length; at += FLOATS_PER_CORNER) {
    const u = values[at];
    const v = values[at + 1];
    values[at] = uu * u + uv * v + uShift;
    values[at + 1] = vu * u + vv * v + vShift;
  }
}

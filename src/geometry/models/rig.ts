/*
 * Whether a model came from code, a .vox or glTF, it ends up as a rig: parts in a tree, clips that move the
 * parts, and meshes whose vertices follow joints. A rigid part is a joint that has its vertices to itself. So
 * a whole creature is one object to the renderer, and a herd of them one draw.
 *
 *   definition, file ─► Rig ─► Animator: clips → pose → a matrix for each joint ─► shaders/skin.wgsl
 */
import type { Box, Vec3 } from '../../base/space.ts';
import { type TextureSource, WHITE } from '../../blocks/block-definition.ts';
import type { Color } from '../../blocks/color.ts';
import { Mesh } from '../mesh.ts';
import { checkMeshSize, type SubMesh } from '../mesh-data.ts';

/** A part's pose is a position, a quaternion, a scale, and 1 or 0 for whether it shows. */
export const POSE_SIZE = 11;
export const CHANNELS = { position: 0, rotation: 3, scale: 7, visible: 10 } as const;
/** These turn a part about its own x, y or z axis, from its pose so far. */
export const TURNS = ['pitch', 'yaw', 'roll'] as const;
export const MAX_JOINTS = 4096;

export interface Track {
  readonly part: number;
  readonly channel: keyof typeof CHANNELS | (typeof TURNS)[number];
  readonly times: ArrayLike<number>;
  /** As in glTF: a cubic key is the slope before it, its value, and the slope after it. */
  readonly values: ArrayLike<number>;
  readonly interpolation: 'step' | 'linear' | 'cubic';
}

export interface Clip {
  readonly seconds: number;
  readonly loop: boolean;
  readonly speed?: number | undefined;
  readonly tracks: readonly Track[];
}

export interface RigPart {
  readonly name: string;
  /** An earlier part, or −1. */
  readonly parent: number;
  readonly rest: readonly number[];
}

export interface Joint {
  readonly part: number;
  /** A 4 × 4 matrix that takes vertices into the part's space, unless they are there already. */
  readonly bind?: ArrayLike<number>;
  /** Of the vertices that follow it, if there are any. */
  bounds?: { readonly min: Vec3; readonly max: Vec3 };
}

/** A mesh and its looks. */
export interface ModelMeshOptions {
  readonly mesh: Mesh;
  /** One for the whole mesh, or one for each sub-mesh. */
  readonly texture?: TextureSource | readonly TextureSource[];
  readonly color?: Color;
  /** From 0 to 1, at which it is as bright in the dark as a lamp. */
  readonly glow?: number;
  readonly doubleSided?: boolean;
}

export interface Rig {
  readonly parts: readonly RigPart[];
  readonly clips: ReadonlyMap<string, Clip>;
  /** Without any, the pieces are ordinary meshes. */
  readonly joints: readonly Joint[];
  readonly pieces: readonly ModelMeshOptions[];
}

/** Triangles for `RigBuilder.add`. */
export interface Surface {
  readonly position: ArrayLike<number>;
  readonly normal?: ArrayLike<number> | undefined;
  readonly uv?: ArrayLike<number> | undefined;
  /** Linear, with three or four numbers for each vertex. */
  readonly color?: ArrayLike<number> | undefined;
  /** Linear too. Its alpha is that of the whole surface. */
  readonly tint: readonly number[];
  /** The joint of all vertices, or four joints and four weights for each. */
  readonly joints: number | { readonly indices: ArrayLike<number>; readonly weights: ArrayLike<number> };
  readonly triangles: readonly { indices: ArrayLike<number>; texture: TextureSource | undefined }[];
  readonly glow?: number | undefined;
  readonly doubleSided?: boolean | undefined;
}

const LAYOUT = {
  position: 'float32x3',
  normal: 'float32x3',
  uv: 'float32x2',
  color: 'float32x3',
  joints: 'uint16x4',
  weights: 'float32x4',
} as const;

interface Pile {
  readonly looks: Omit<ModelMeshOptions, 'mesh'>;
  readonly attributes: Record<keyof typeof LAYOUT, number[]>;
  readonly indices: Map<TextureSource, number[]>;
}

/** Joins surfaces into as few meshes as their looks allow. */
export class RigBuilder {
  readonly joints: Joint[] = [];
  readonly #piles = new Map<string, Pile>();
  #vertexCount = 0;

  get vertexCount(): number {
    return this.#vertexCount;
  }

  addJoint(part: number, bind?: ArrayLike<number>): number {
    if (this.joints.length === MAX_JOINTS) throw new RangeError(`A model has at most ${MAX_JOINTS} joints.`);
    return this.joints.push({ part, bind }) - 1;
  }

  add(surface: Surface): void {
    const { position, normal, uv, color, tint, joints, glow = 0, doubleSided = false } = surface;
    const { attributes, indices } = this.#pile({ color: [1, 1, 1, tint[3] ?? 1], glow, doubleSided });
    const [first, count] = [attributes.position.length / 3, position.length / 3];
    checkMeshSize(first + count, 0);
    this.#vertexCount += count;
    const colorSize = (color?.length ?? 0) / count;
    for (let vertex = 0; vertex < count; vertex++) {
      for (let axis = 0; axis < 3; axis++) {
        attributes.position.push(position[vertex * 3 + axis]);
        attributes.normal.push(normal?.[vertex * 3 + axis] ?? 0);
        attributes.color.push((color?.[vertex * colorSize + axis] ?? 1) * tint[axis]);
      }
      attributes.uv.push(uv?.[vertex * 2] ?? 0, uv?.[vertex * 2 + 1] ?? 0);
      const pulls = typeof joints === 'number' ? [[joints, 1]] : pullsOn(vertex, joints);
      for (let slot = 0; slot < 4; slot++) {
        const [joint, weight] = pulls[slot] ?? [0, 0];
        attributes.joints.push(joint);
        attributes.weights.push(weight);
        if (weight > 0) enclose((this.joints[joint].bounds ??= emptyBox()), position, vertex * 3);
      }
    }
    for (const { indices: own, texture = WHITE } of surface.triangles) {
      const list = indices.get(texture) ?? [];
      indices.set(texture, list);
      for (let at = 0; at < own.length; at++) list.push(first + own[at]);
    }
  }

  pieces(): ModelMeshOptions[] {
    const piles = [...this.#piles.values()].filter(({ indices }) => indices.size > 0);
    return piles.map(({ looks, attributes, indices }) => {
      let start = 0;
      const lists = [...indices.values()];
      const subMeshes = lists.map(({ length: count }): SubMesh => ({
        start: (start += count) - count,
        count,
      }));
      const mesh = new Mesh({ layout: LAYOUT, attributes, indices: lists.flat(), subMeshes });
      return { ...looks, mesh, texture: [...indices.keys()] };
    });
  }

  #pile(looks: Pile['looks']): Pile {
    const key = JSON.stringify(looks);
    const attributes = { position: [], normal: [], uv: [], color: [], joints: [], weights: [] };
    if (!this.#piles.has(key)) this.#piles.set(key, { looks, attributes, indices: new Map() });
    return this.#piles.get(key)!;
  }
}

/** Grows a box to hold the point that starts at `at`. */
export function enclose({ min, max }: { min: Vec3; max: Vec3 }, points: ArrayLike<number>, at: number): void {
  for (let axis = 0; axis < 3; axis++) {
    min[axis] = Math.min(min[axis], points[at + axis]);
    max[axis] = Math.max(max[axis], points[at + axis]);
  }
}

export const emptyBox = (): Box & { min: Vec3; max: Vec3 } => ({
  min: [Infinity, Infinity, Infinity],
  max: [-Infinity, -Infinity, -Infinity],
});

/** A vertex's joints with weights that add up to 1, the heaviest first, as the shader wants them. */
function pullsOn(vertex: number, { indices, weights }: Exclude<Surface['joints'], number>): number[][] {
  const pulls = [0, 1, 2, 3]
    .map((slot) => [indices[vertex * 4 + slot], weights[vertex * 4 + slot]])
    .filter(([, weight]) => weight > 0);
  const total = pulls.reduce((sum, [, weight]) => sum + weight, 0);
  if (total === 0) return [[indices[vertex * 4], 1]];
  return pulls.map(([joint, weight]) => [joint, weight / total]).sort((a, b) => b[1] - a[1]);
}

import {
  HEIGHT_AXIS,
  U_SIGN,
  V_SIGN,
  WIDTH_AXIS,
  CORNERS_RUN_COUNTER_CLOCKWISE,
} from '../../meshing/face-record.ts';
import { checkNumber } from '../../base/check.ts';
import { type Box, FACE_NORMALS, type ReadonlyVec3, type Vec3 } from '../../base/space.ts';
import type { MeshData, SubMesh } from '../mesh-data.ts';

export const MIN_LENGTH = 1e-6;
export const MAX_LENGTH = 1e9;

export const checkLength = (name: string, value: unknown): number =>
  checkNumber(name, value, MIN_LENGTH, MAX_LENGTH);

type Uv = readonly [u: number, v: number];

const AROUND_QUAD = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** Collects flat faces, each with vertices of its own. */
export class ShapeBuilder {
  readonly #attributes = { position: [] as number[], normal: [] as number[], uv: [] as number[] };
  readonly #indices: number[] = [];
  readonly #subMeshes: SubMesh[] = [];

  /** A convex face whose corners run counter-clockwise, seen from outside. */
  addFace(corners: readonly ReadonlyVec3[], normal: ReadonlyVec3, uvs: readonly Uv[]): void {
    const first = this.#attributes.position.length / 3;
    corners.forEach((corner, index) => {
      this.#attributes.position.push(...corner);
      this.#attributes.normal.push(...normal);
      this.#attributes.uv.push(...uvs[index]);
      if (index >= 2) this.#indices.push(first, first + index - 1, first + index);
    });
  }

  /**
   * One face of a box, with its texture the same way up as on a block. It repeats every `textureSize`
   * from the origin, or else covers the face once.
   */
  addBoxFace({ min, max }: Box, face: number, textureSize?: number): void {
    const [across, up] = [WIDTH_AXIS[face], HEIGHT_AXIS[face]];
    const steps = CORNERS_RUN_COUNTER_CLOCKWISE[face] ? AROUND_QUAD : AROUND_QUAD.toReversed();
    const corners = steps.map(([right, top]) => {
      const corner: Vec3 = face & 1 ? [...min] : [...max];
      corner[across] = (right ? max : min)[across];
      corner[up] = (top ? max : min)[up];
      return corner;
    });
    const uvs = steps.map(([right, top], index): Uv =>
      textureSize
        ? projectedUv(corners[index], face, textureSize)
        : [U_SIGN[face] > 0 ? right : 1 - right, V_SIGN[face] > 0 ? top : 1 - top],
    );
    this.addFace(corners, FACE_NORMALS[face], uvs);
  }

  /** Makes a sub-mesh of the faces that were added since the last one. */
  endSubMesh(name: string): void {
    const last = this.#subMeshes.at(-1);
    const start = last ? last.start + last.count : 0;
    this.#subMeshes.push({ name, start, count: this.#indices.length - start });
  }

  finish(): MeshData {
    const subMeshes = this.#subMeshes.length > 0 ? this.#subMeshes : undefined;
    return { attributes: this.#attributes, indices: this.#indices, subMeshes };
  }
}

export function projectedUv(point: ReadonlyVec3, face: number, textureSize: number): Uv {
  return [
    (point[WIDTH_AXIS[face]] * U_SIGN[face]) / textureSize,
    (point[HEIGHT_AXIS[face]] * V_SIGN[face]) / textureSize,
  ];
}

import { checkRegistry } from '../meshing/block-table.ts';
import {
  aoOf,
  blockOf,
  cellOf,
  type ChunkMesh,
  CORNERS_RUN_COUNTER_CLOCKWISE,
  cutsFromFirstCorner,
  dropOf,
  FACE_GROUPS,
  faceOf,
  FULL_SKY_LIGHT,
  GROUP_COUNT,
  HEIGHT_AXIS,
  heightOf,
  isFluid,
  NO_OCCLUSION,
  packLook,
  partOf,
  TWO_SIDED,
  U_SIGN,
  V_SIGN,
  WIDTH_AXIS,
  widthOf,
} from '../meshing/face-record.ts';
import { type ShapeQuad, shapeQuads } from '../meshing/shape-quads.ts';
import { TRANSPARENCIES } from '../blocks/block-definition.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { BlockState } from '../blocks/block-state.ts';
import { describe } from '../base/check.ts';
import { srgbToLinear } from '../blocks/color.ts';
import { FACE_NORMALS } from '../base/space.ts';
import type { IndexArray, SubMesh } from './mesh-data.ts';
import type { Mesh } from './mesh.ts';

export const CHUNK_LAYOUT = {
  position: 'float32x3',
  normal: 'float32x3',
  uv: 'float32x2',
  color: 'unorm8x4',
  light: 'unorm8x4',
  surface: 'uint16x2',
} as const;

/** Where CHUNK_LAYOUT puts each attribute, in 32-bit words. */
const NORMAL = 3;
const UV = 6;
const COLOR = 8;
const LIGHT = 9;
const SURFACE = 10;
const VERTEX_WORDS = 11;

/** CHUNK_LAYOUT, as a render pipeline takes it. */
export function chunkBufferLayout(): GPUVertexBufferLayout {
  const words = [0, NORMAL, UV, COLOR, LIGHT, SURFACE];
  const attributes = Object.values(CHUNK_LAYOUT).map((format, shaderLocation) => ({
    format,
    offset: 4 * words[shaderLocation],
    shaderLocation,
  }));
  return { arrayStride: 4 * VERTEX_WORDS, attributes };
}

/** How bright `color` is at each level of ambient occlusion. */
const AO_SHADES = [0.45, 0.65, 0.83, 1];

/** A quad's two triangles, for corners 0, 1, 3, 2 running counter-clockwise. */
const CUT_FROM_FIRST = [0, 1, 3, 0, 3, 2];
const CUT_FROM_SECOND = [0, 1, 2, 1, 3, 2];

/** As much of a `Mesh` as drawing needs. */
export type DrawableMesh = Pick<Mesh, 'streams' | 'indices' | 'subMeshes'>;

/** The contents of `chunkToMesh`. The renderer takes them as they are, so that apps need not ship `Mesh`. */
export function chunkVertices(chunk: ChunkMesh, blocks: BlockRegistry): DrawableMesh {
  checkChunkMesh(chunk);
  checkRegistry(blocks);
  const { groupEnds } = chunk;
  let twoSidedCount = 0;
  for (let group = TWO_SIDED; group < GROUP_COUNT; group += FACE_GROUPS) {
    twoSidedCount += groupEnds[group] - groupEnds[group - 1];
  }
  const writer = new QuadWriter(chunk, blocks, chunk.quadCount + twoSidedCount);
  const subMeshes: SubMesh[] = [];
  let quad = 0;
  TRANSPARENCIES.forEach((name, transparency) => {
    const start = writer.indexCount;
    for (; quad < groupEnds[transparency * FACE_GROUPS + TWO_SIDED]; quad++) writer.write(quad);
    if (writer.indexCount > start) subMeshes.push({ name, start, count: writer.indexCount - start });
  });
  return {
    streams: [writer.words.buffer],
    indices: writer.indices,
    subMeshes,
  };
}

function checkChunkMesh(chunk: ChunkMesh): void {
  if (!(chunk?.data instanceof Uint32Array) || chunk.groupEnds?.[GROUP_COUNT - 1] !== chunk.quadCount) {
    throw new TypeError(`The chunk must be what a mesher's mesh() returned, but is ${describe(chunk)}.`);
  }
  const expected = chunk.quadCount * chunk.bytesPerQuad;
  if (chunk.data.byteLength !== expected) {
    throw new RangeError(
      `chunk.data must hold ${expected} bytes, but holds ${chunk.data.byteLength}. Was it transferred?`,
    );
  }
}

/** Expands records into vertices and indices, one after the other. */
class QuadWriter {
  readonly words: Uint32Array<ArrayBuffer>;
  readonly indices: IndexArray;
  indexCount = 0;
  readonly #floats: Float32Array;
  readonly #chunk: ChunkMesh;
  readonly #blocks: BlockRegistry;
  /** By block id, the packed colour at each level of occlusion. */
  readonly #colors = new Map<number, number[]>();
  #vertexCount = 0;

  constructor(chunk: ChunkMesh, blocks: BlockRegistry, quadCount: number) {
    this.#chunk = chunk;
    this.#blocks = blocks;
    this.words = new Uint32Array(quadCount * 4 * VERTEX_WORDS);
    this.#floats = new Float32Array(this.words.buffer);
    this.indices = new (quadCount * 4 <= 0xffff ? Uint16Array : Uint32Array)(quadCount * 6);
  }

  write(quad: number): void {
    const { data, bytesPerQuad } = this.#chunk;
    const record = (quad * bytesPerQuad) / 4;
    const place = data[record];
    const face = faceOf(place);
    const state = this.#blocks.get(blockOf(data[record + 1]));
    const look = isFluid(place) ? packLook(state.id, NO_OCCLUSION, 0) : data[record + 1];
    const shape = partOf(look) === 0 ? undefined : partQuad(state, partOf(look));
    const textureFace = shape?.textureFace ?? face;
    const colors = this.#colorsOf(state);

    for (let corner = 0; corner < 4; corner++) {
      const at = (this.#vertexCount + corner) * VERTEX_WORDS;
      if (shape) this.#placeShapeCorner(at, place, shape, corner);
      else
        this.#placeCubeCorner(at, place, corner, isFluid(place) ? dropOf(data[record + 1], corner) / 16 : 0);
      if (state.textureTurns[textureFace]) this.#turnTexture(at);
      const ao = aoOf(look, corner);
      const light =
        bytesPerQuad === 16 ? data[record + 2 + (corner >> 1)] >>> ((corner & 1) * 16) : FULL_SKY_LIGHT;
      this.words[at + COLOR] = colors[ao];
      this.words[at + LIGHT] = lightBytes(light);
      this.words[at + SURFACE] = state.id | ((textureFace | (ao << 3)) << 16);
    }

    const triangles = cutsFromFirstCorner(look) ? CUT_FROM_FIRST : CUT_FROM_SECOND;
    if (shape && face === TWO_SIDED) {
      this.#finishBothSides(shape, triangles);
    } else {
      const normal = FACE_NORMALS[face];
      this.#finishQuad(normal[0], normal[1], normal[2], triangles, CORNERS_RUN_COUNTER_CLOCKWISE[face]);
    }
  }

  #placeCubeCorner(at: number, place: number, corner: number, drop: number): void {
    const floats = this.#floats;
    const face = faceOf(place);
    const across = corner & 1 ? widthOf(place) : 0;
    const up = corner & 2 ? heightOf(place) : 0;
    for (let axis = 0; axis < 3; axis++) floats[at + axis] = cellOf(place, axis);
    floats[at + (face >> 1)] += 1 - (face & 1);
    floats[at + WIDTH_AXIS[face]] += across;
    floats[at + HEIGHT_AXIS[face]] += up;
    floats[at + 1] -= drop;
    // A fluid's lowered side shows less of its texture, and does not squeeze it.
    const reach = HEIGHT_AXIS[face] === 1 ? up - drop : up;
    floats[at + UV] = U_SIGN[face] > 0 ? across : widthOf(place) - across;
    floats[at + UV + 1] = V_SIGN[face] > 0 ? reach : heightOf(place) - reach;
  }

  #placeShapeCorner(at: number, place: number, { corners, uvs }: ShapeQuad, corner: number): void {
    for (let axis = 0; axis < 3; axis++)
      this.#floats[at + axis] = cellOf(place, axis) + corners[corner][axis];
    this.#floats.set(uvs[corner], at + UV);
  }

  #turnTexture(at: number): void {
    const u = this.#floats[at + UV];
    this.#floats[at + UV] = this.#floats[at + UV + 1];
    this.#floats[at + UV + 1] = 1 - u;
  }

  #finishBothSides({ corners }: ShapeQuad, triangles: readonly number[]): void {
    const first = this.#vertexCount * VERTEX_WORDS;
    this.words.copyWithin(first + 4 * VERTEX_WORDS, first, first + 4 * VERTEX_WORDS);
    // A blade stands upright and is one block wide, so this is its unit normal.
    const x = corners[0][2] - corners[1][2];
    const z = corners[1][0] - corners[0][0];
    this.#finishQuad(x, 0, z, triangles, true);
    this.#finishQuad(-x, 0, -z, triangles, false);
  }

  #finishQuad(
    x: number,
    y: number,
    z: number,
    triangles: readonly number[],
    counterClockwise: boolean,
  ): void {
    for (let corner = 0; corner < 4; corner++) {
      const at = (this.#vertexCount + corner) * VERTEX_WORDS + NORMAL;
      this.#floats[at] = x;
      this.#floats[at + 1] = y;
      this.#floats[at + 2] = z;
    }
    for (let step = 0; step < 6; step++) {
      this.indices[this.indexCount++] = this.#vertexCount + triangles[counterClockwise ? step : 5 - step];
    }
    this.#vertexCount += 4;
  }

  #colorsOf({ id, color }: BlockState): number[] {
    let colors = this.#colors.get(id);
    if (!colors) this.#colors.set(id, (colors = shadesOf(color)));
    return colors;
  }
}

function shadesOf(color: BlockState['color']): number[] {
  return AO_SHADES.map((shade) => {
    const [red, green, blue] = color.map((byte) => Math.round(srgbToLinear(byte / 255) * shade * 255));
    return red | (green << 8) | (blue << 16) | (color[3] << 24);
  });
}

/** From a record's light to the bytes red, green, blue and sky. */
function lightBytes(light: number): number {
  return (((light >> 8) & 15) | ((light & 0xf0) << 4) | ((light & 15) << 16) | ((light & 0xf000) << 12)) * 17;
}

function partQuad(state: BlockState, part: number): ShapeQuad {
  const quad = shapeQuads(state)[part - 1];
  if (quad) return quad;
  throw new RangeError(
    `The chunk was meshed with another registry: ${describe(state.name)} has no part ${part}.`,
  );
}

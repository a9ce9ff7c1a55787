import { checkInteger, checkKeys, describe } from '../../base/check.ts';
import type { MeshData } from '../mesh-data.ts';
import { Mesh } from '../mesh.ts';
import { findEdges } from '../topology.ts';
import { nextCorner } from '../vector.ts';
import { VertexLayout } from '../vertex-layout.ts';
import { checkLength, ShapeBuilder } from './shape-builder.ts';
import { type Paths, type Point2, tessellate, type Triangulation } from './tessellate.ts';

const MAX_POINTS = 100_000;
const MAX_COORDINATE = 1e9;
const LAYOUT = /* @__PURE__ */ new VertexLayout({
  position: 'float32x3',
  normal: 'float32x3',
  uv: 'float32x2',
});

export interface PolygonOptions {
  /**
   * Rings of [x, y], wound either way. What an odd number of them surround is inside. They may repeat points
   * and cross themselves.
   */
  readonly paths: Paths;
  /** The distance at which the texture repeats. Default: 1. */
  readonly textureSize?: number;
}

/**
 * A mesh in the plane z = 0, facing +z, that follows its outline. The texture stays put as the outline moves.
 *
 * `paths`, `area`, `contains` and `extrude` follow the outline alone, and reshaping undoes any other change
 * to the mesh.
 */
export class Polygon extends Mesh {
  readonly textureSize: number;
  #paths: Paths;
  #triangulation: Triangulation;

  constructor(options: PolygonOptions) {
    checkKeys('createPolygon', options, ['paths', 'textureSize']);
    const textureSize = checkLength('textureSize', options.textureSize ?? 1);
    const paths = checkPaths(options.paths);
    const triangulation = tessellate(paths);
    super(flatMesh(triangulation, textureSize));
    this.textureSize = textureSize;
    this.#paths = paths;
    this.#triangulation = triangulation;
  }

  get paths(): Paths {
    return this.#paths;
  }

  get area(): number {
    const { points, indices } = this.#triangulation;
    let doubled = 0;
    for (let start = 0; start < indices.length; start += 3) {
      const a = indices[start] * 2;
      const b = indices[start + 1] * 2;
      const c = indices[start + 2] * 2;
      doubled +=
        (points[b] - points[a]) * (points[c + 1] - points[a + 1]) -
        (points[c] - points[a]) * (points[b + 1] - points[a + 1]);
    }
    return doubled / 2;
  }

  /** Replaces the outline, and with it all vertices and triangles. */
  setPaths(paths: Paths): this {
    const checked = checkPaths(paths);
    const triangulation = tessellate(checked);
    this.setData(flatMesh(triangulation, this.textureSize));
    this.#paths = checked;
    this.#triangulation = triangulation;
    return this;
  }

  movePoint(path: number, index: number, point: Point2): this {
    return this.#splice(path, index, 1, point);
  }

  /** Puts a point before the one at `index`, or at the end of the ring. */
  insertPoint(path: number, index: number, point: Point2): this {
    return this.#splice(path, index, 0, point);
  }

  removePoint(path: number, index: number): this {
    return this.#splice(path, index, 1);
  }

  /** By the even-odd rule. A point on an edge that two polygons share is in exactly one of them. */
  contains(x: number, y: number): boolean {
    if (!isPoint([x, y])) refusePoint('The point', [x, y]);
    let inside = false;
    for (const path of this.#paths) {
      for (let index = 0, before = path.length - 1; index < path.length; before = index++) {
        const rises = path[index][1] > y;
        if (path[before][1] > y === rises) continue;
        const low = path[rises ? before : index];
        const high = path[rises ? index : before];
        if ((x - low[0]) * (high[1] - low[1]) < (high[0] - low[0]) * (y - low[1])) inside = !inside;
      }
    }
    return inside;
  }

  /** A closed prism from z = 0 to `depth`, with the sub-meshes front, back and sides. */
  extrude(depth: number): Mesh {
    checkLength('depth', depth);
    const back = flatMesh(this.#triangulation, this.textureSize, 'back');
    const front = flatMesh(this.#triangulation, this.textureSize, 'front');
    return Mesh.merge([
      new Mesh(front).transform({ position: [0, 0, depth] }),
      new Mesh(back).flipWinding({ normals: true }),
      new Mesh(sideWalls(this.#triangulation, depth, this.textureSize)),
    ]);
  }

  #splice(path: number, index: number, removed: number, ...added: Point2[]): this {
    const ring = this.#paths[checkInteger('path', path, 0, this.#paths.length - 1)];
    checkInteger('index', index, 0, ring.length - removed);
    return this.setPaths(this.#paths.with(path, ring.toSpliced(index, removed, ...added)));
  }
}

/**
 * Triangulates an outline, by libtess and at float32 precision. It takes at most 100,000 points and 150,000
 * crossings; outlines near either limit take seconds.
 *
 * @example
 * const polygon = createPolygon({ paths: [[[0, 0], [4, 0], [0, 4]]] });
 * polygon.movePoint(0, 2, [0, 8]).area; // 16
 * const prism = polygon.extrude(3);
 */
export function createPolygon(options: PolygonOptions): Polygon {
  return new Polygon(options);
}

function isPoint(point: Point2): boolean {
  if (point?.length !== 2 || typeof point[0] !== 'number' || typeof point[1] !== 'number') return false;
  return Math.max(Math.abs(point[0]), Math.abs(point[1])) <= MAX_COORDINATE;
}

function refusePoint(name: string, point: unknown): never {
  throw new TypeError(`${name} must be [x, y], each within ±${MAX_COORDINATE}, but is ${describe(point)}.`);
}

/** Returns a copy. */
function checkPaths(paths: Paths): Paths {
  if (!Array.isArray(paths) || !paths.every(Array.isArray)) {
    throw new TypeError(`paths must be a list of rings, each a list of [x, y], but is ${describe(paths)}.`);
  }
  checkInteger(
    "The number of a polygon's points",
    paths.reduce((sum, path) => sum + path.length, 0),
    0,
    MAX_POINTS,
  );
  return paths.map((path: readonly Point2[], ring) =>
    path.map((point, index): Point2 =>
      isPoint(point) ? [point[0], point[1]] : refusePoint(`paths[${ring}][${index}]`, point),
    ),
  );
}

function flatMesh({ points, indices }: Triangulation, textureSize: number, name?: string): MeshData {
  const vertices = new Float32Array((points.length / 2) * 8);
  for (let from = 0, to = 0; from < points.length; from += 2, to += 8) {
    vertices[to] = points[from];
    vertices[to + 1] = points[from + 1];
    vertices[to + 5] = 1;
    vertices[to + 6] = points[from] / textureSize;
    vertices[to + 7] = 0 - points[from + 1] / textureSize;
  }
  const subMeshes = name ? [{ name, start: 0, count: indices.length }] : undefined;
  return { layout: LAYOUT, streams: [vertices.buffer], indices, subMeshes };
}

/** Walls stand on the triangles' free edges and not on the rings, which may cross or cancel each other. */
function sideWalls({ points, indices }: Triangulation, depth: number, textureSize: number): MeshData {
  const { ends, ofCorner } = findEdges(indices);
  const isFree = new Uint8Array(ends.length / 2);
  for (const edge of ofCorner) isFree[edge] ^= 1;

  const builder = new ShapeBuilder();
  ofCorner.forEach((edge, corner) => {
    if (!isFree[edge]) return;
    const [[ax, ay], [bx, by]] = [corner, nextCorner(corner)].map((at) =>
      points.slice(indices[at] * 2, indices[at] * 2 + 2).map(Math.fround),
    );
    const length = Math.hypot(bx - ax, by - ay);
    if (length === 0) return;
    const [dx, dy] = [(bx - ax) / length, (by - ay) / length];
    const start = (ax * dx + ay * dy) / textureSize;
    const [end, top] = [start + length / textureSize, -depth / textureSize];
    builder.addFace(
      [
        [ax, ay, 0],
        [bx, by, 0],
        [bx, by, depth],
        [ax, ay, depth],
      ],
      [dy, 0 - dx, 0],
      [
        [start, 0],
        [end, 0],
        [end, top],
        [start, top],
      ],
    );
  });
  builder.endSubMesh('sides');
  return builder.finish();
}

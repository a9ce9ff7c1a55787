import libtess from 'libtess';
import { findHole } from '../open-edges.ts';
import { largestMagnitude } from '../topology.ts';

export type Point2 = readonly [x: number, y: number];
export type Paths = readonly (readonly Point2[])[];

/** Crossings can grow with the square of the number of points. */
const MAX_CROSSINGS = 150_000;
/** Far above the rounding of doubles, and far below that of the float32 corners. */
const ROUNDING = 1e-11;
/** Turns of the plane that lose no precision, as cosine and sine. */
const SWEEPS: readonly Point2[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

export interface Triangulation {
  /** x and y of each vertex. */
  readonly points: readonly number[];
  /** Counter-clockwise triangles. */
  readonly indices: readonly number[];
}

interface Corner {
  readonly x: number;
  readonly y: number;
  /** −1 until a triangle uses it. */
  index: number;
}

/** Covers what the even-odd rule puts inside the rings. */
export function tessellate(paths: Paths): Triangulation {
  // Where edges overlap or three cross in one point, rounding now and then misleads libtess. That takes
  // an unlucky order of events, so a sweep from another side gets it right.
  let first: Triangulation | undefined;
  for (const turn of SWEEPS) {
    const result = sweep(paths, turn);
    if (result.crossings === 0 || fillsOutline(result, paths)) return result;
    first ??= result;
  }
  return first!;
}

/** With a fan across each ring as a lid, the right triangles make a closed surface. */
function fillsOutline({ points, indices }: Triangulation, paths: Paths): boolean {
  const positions: number[] = [];
  const withLids = [...indices];
  for (let at = 0; at < points.length; at += 2) positions.push(points[at], points[at + 1], 0);
  for (const path of paths) {
    const start = positions.length / 3;
    path.forEach(([x, y], index) => {
      positions.push(Math.fround(x), Math.fround(y), 0);
      if (index >= 2) withLids.push(start, start + index - 1, start + index);
    });
  }
  return (
    findHole(new Float64Array(positions), withLids, largestMagnitude(positions) * ROUNDING) === undefined
  );
}

function sweep(paths: Paths, [cos, sin]: Point2): Triangulation & { readonly crossings: number } {
  const { GluTesselator, gluEnum, windingRule } = libtess;
  const points: number[] = [];
  const indices: number[] = [];
  const turned = [0, 0, 0];
  let crossings = 0;

  const tessellator = new GluTesselator();
  tessellator.gluTessNormal(0, 0, 1);
  tessellator.gluTessProperty(gluEnum.GLU_TESS_WINDING_RULE, windingRule.GLU_TESS_WINDING_ODD);
  tessellator.gluTessCallback(gluEnum.GLU_TESS_VERTEX, (corner: Corner) => {
    if (corner.index < 0) corner.index = points.push(corner.x, corner.y) / 2 - 1;
    indices.push(corner.index);
  });
  tessellator.gluTessCallback(gluEnum.GLU_TESS_COMBINE, ([x, y]: number[]): Corner => {
    if (++crossings > MAX_CROSSINGS)
      throw new RangeError(`A polygon may cross itself at most ${MAX_CROSSINGS} times.`);
    return { x: x * cos + y * sin, y: y * cos - x * sin, index: -1 };
  });
  tessellator.gluTessCallback(gluEnum.GLU_TESS_ERROR, (code: number) => {
    throw new Error(`The polygon could not be triangulated (GLU error ${code}).`);
  });

  tessellator.gluTessBeginPolygon(null);
  for (const path of paths) {
    if (path.length < 3) continue;
    tessellator.gluTessBeginContour();
    for (const point of path) {
      // At the mesh's own precision, points are either in line or too far off it for rounding to blur.
      const x = Math.fround(point[0]);
      const y = Math.fround(point[1]);
      turned[0] = x * cos - y * sin;
      turned[1] = x * sin + y * cos;
      tessellator.gluTessVertex(turned, { x, y, index: -1 });
    }
    tessellator.gluTessEndContour();
  }
  tessellator.gluTessEndPolygon();
  return { points, indices, crossings };
}

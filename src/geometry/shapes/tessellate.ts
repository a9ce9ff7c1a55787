import libtess from 'libtess';

export type Point2 = readonly [x: number, y: number];
export type Paths = readonly (readonly Point2[])[];

/** An outline that crosses itself everywhere has a number of crossings that grows with the square of its points. */
export const MAX_CROSSINGS = 250_000;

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
  const { GluTesselator, gluEnum, windingRule } = libtess;
  const points: number[] = [];
  const indices: number[] = [];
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
    return { x, y, index: -1 };
  });
  tessellator.gluTessCallback(gluEnum.GLU_TESS_ERROR, (code: number) => {
    throw new Error(`The polygon could not be triangulated (GLU error ${code}).`);
  });

  tessellator.gluTessBeginPolygon(null);
  for (const path of paths) {
    if (path.length < 3) continue;
    tessellator.gluTessBeginContour();
    for (const [x, y] of path) tessellator.gluTessVertex([x, y, 0], { x, y, index: -1 });
    tessellator.gluTessEndContour();
  }
  tessellator.gluTessEndPolygon();
  return { points, indices };
}

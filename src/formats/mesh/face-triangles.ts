import { vec3d } from 'wgpu-matrix';
import { type Point2, tessellate } from '../../geometry/shapes/tessellate.ts';

export const MAX_FACE_CORNERS = 4096;

/** Three indices into `points` for each triangle of a polygon, which may be concave. */
export function triangulateFace(points: readonly number[][]): number[] {
  if (points.length === 3) return [0, 1, 2];
  const spokes = points.slice(1).map((point) => vec3d.subtract(point, points[0], [0, 0, 0]));
  const fanNormals = spokes.slice(1).map((spoke, index) => vec3d.cross(spokes[index], spoke, [0, 0, 0]));
  const normal = fanNormals.reduce((sum, part) => vec3d.add(sum, part, sum), [0, 0, 0]);
  const fan = fanNormals.flatMap((_, triangle) => [0, triangle + 1, triangle + 2]);
  // A fan that turns back over itself would cover more than the polygon.
  const folds = fanNormals.some((part) => vec3d.dot(part, normal) < 0);
  return (folds && triangulateFlat(points, normal)) || fan;
}

/** Undefined for a face that crosses itself, since that needs corners which the file does not have. */
function triangulateFlat(points: readonly number[][], normal: readonly number[]): number[] | undefined {
  const lengths = normal.map(Math.abs);
  const axis = lengths.indexOf(Math.max(...lengths));
  const [across, up] = (normal[axis] > 0 ? [1, 2] : [2, 1]).map((step) => (axis + step) % 3);
  const outline = points.map((point): Point2 => [point[across], point[up]]);
  const corners = new Map(outline.map((point, index) => [point.join(), index]));
  const flat = tessellate([outline]);
  const indices = flat.indices.map((index) =>
    corners.get(flat.points.slice(index * 2, index * 2 + 2).join()),
  );
  return indices.includes(undefined) ? undefined : (indices as number[]);
}

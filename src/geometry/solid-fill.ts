import type { VoxelModel } from '../voxels/voxel-model.ts';

/*
 * No triangle passes through an empty cell, so any line through it tells whether it is inside. These
 * lines stand off-centre, where the edges of grid-aligned meshes do not run.
 */
const LINE_X = 0.5 + Math.SQRT2 / 100;
const LINE_Z = 0.5 - Math.PI / 100;

/**
 * Fills the empty cells inside a closed mesh whose surface is in the model, each with the voxel below it.
 * The winding decides, so parts may overlap and cavities stay empty.
 */
export function fillInside(model: VoxelModel, positions: Float64Array, indices: ArrayLike<number>): void {
  const [width, height] = model.size;
  const crossings = findCrossings(positions, indices, width, height + 1);
  const columnOf = (crossing: number): number => Math.floor(crossing / 2 / (height + 1));
  const levelOf = (crossing: number): number => Math.floor(crossing / 2) % (height + 1);
  const stepOf = (crossing: number): number => (crossing % 2 ? 1 : -1);
  const endsColumn = (index: number): boolean =>
    columnOf(crossings[index]) !== columnOf(crossings[index + 1] ?? -1);

  // A line that does not leave as often as it enters has met a triangle that faces the wrong way.
  let depth = 0;
  const windsWell = crossings.every(
    (crossing, index) => (depth += stepOf(crossing)) === 0 || !endsColumn(index),
  );

  depth = 0;
  crossings.forEach((crossing, index) => {
    depth = endsColumn(index) ? 0 : windsWell ? depth + stepOf(crossing) : depth ^ 1;
    if (depth === 0) return;
    const x = columnOf(crossing) % width;
    const z = Math.floor(columnOf(crossing) / width);
    const end = levelOf(crossings[index + 1]);
    let value = model.get(x, levelOf(crossing) - 1, z) || 1;
    for (let y = levelOf(crossing); y < end; y++) {
      const found = model.get(x, y, z);
      if (found) value = found;
      else model.set(x, y, z, value);
    }
  });
}

/** Where the vertical lines meet triangles, sorted, each as (column × levels + level) × 2 + whether it enters. */
function findCrossings(
  positions: Float64Array,
  indices: ArrayLike<number>,
  width: number,
  levels: number,
): Float64Array {
  const crossings: number[] = [];
  const zOf = (corner: number): number => positions[indices[corner] * 3 + 2] - LINE_Z;
  // The x and y at which a row of lines passes the triangle's falling edge, and then its rising edge.
  const sides = new Float64Array(4);

  const meetEdge = (from: number, to: number, z: number): void => {
    const rises = zOf(to) > z;
    if (zOf(from) > z === rises) return;
    // Always from the lower end, so that the two triangles of an edge get the very same numbers.
    const low = rises ? from : to;
    const high = rises ? to : from;
    const share = (z - zOf(low)) / (zOf(high) - zOf(low));
    for (let axis = 0; axis < 2; axis++) {
      const start = positions[indices[low] * 3 + axis];
      sides[(rises ? 2 : 0) + axis] = start + (positions[indices[high] * 3 + axis] - start) * share;
    }
  };

  for (let a = 0; a < indices.length; a += 3) {
    const rowEnd = Math.max(zOf(a), zOf(a + 1), zOf(a + 2));
    for (let z = Math.ceil(Math.min(zOf(a), zOf(a + 1), zOf(a + 2))); z < rowEnd; z++) {
      meetEdge(a, a + 1, z);
      meetEdge(a + 1, a + 2, z);
      meetEdge(a + 2, a, z);
      const enters = Number(sides[2] > sides[0]);
      const end = Math.max(sides[0], sides[2]) - LINE_X;
      for (let x = Math.ceil(Math.min(sides[0], sides[2]) - LINE_X); x < end; x++) {
        const y = sides[1] + ((sides[3] - sides[1]) * (x + LINE_X - sides[0])) / (sides[2] - sides[0]);
        crossings.push(((x + z * width) * levels + Math.round(y)) * 2 + enters);
      }
    }
  }
  return new Float64Array(crossings).sort();
}

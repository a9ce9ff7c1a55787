import { checkChoice, checkInteger, checkKeys, checkNumber, describe } from '../base/check.ts';
import type { Box, ReadonlyVec3, Vec3 } from '../base/space.ts';
import { VoxelModel } from '../voxels/voxel-model.ts';
import { checkMesh, type Mesh } from './mesh.ts';
import { findHole } from './open-edges.ts';
import { fillInside } from './solid-fill.ts';
import {
  createPainters,
  CUT_OUT,
  type Painter,
  SurfaceColors,
  type VoxelMaterial,
} from './surface-colors.ts';
import { largestMagnitude } from './topology.ts';
import { TriangleCells, type TrianglePiece } from './triangle-cells.ts';

const MAX_GRID_SIDE = 4096;
/** As many as 512³. */
const MAX_GRID_CELLS = 134_217_728;
const MAX_COLORS = 4096;
/** A vertex this near a cell's wall, in cells, is taken to lie on it: float32 cannot hold 0.1 exactly. */
const SNAP = 1e-3;
const TRIANGLES_PER_REPORT = 8192;

export interface VoxelizeOptions {
  /** The side of a voxel, in the mesh's units. Default: 1. */
  readonly voxelSize?: number;
  /** Instead of `voxelSize`: the number of voxels along the mesh's longest side. */
  readonly resolution?: number;
  /** Whether a corner of the grid's cells lies at the low corner of the mesh or at its origin. Default: 'bounds'. */
  readonly align?: 'bounds' | 'origin';
  /** 'solid' needs a closed mesh. Default: 'surface'. */
  readonly fill?: 'surface' | 'solid';
  /** One for each sub-mesh. Default: grey. */
  readonly materials?: readonly VoxelMaterial[];
  /**
   * More colours than this are reduced, and each becomes a block named `#rrggbb`. At most 4,096. Default:
   * 255.
   */
  readonly maxColors?: number;
  /** Called now and then with the share that is done, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

/** The voxel (x, y, z) starts at `origin + [x, y, z] × voxelSize` in the space of the mesh. */
export type VoxelizedModel = VoxelModel & { readonly origin: ReadonlyVec3; readonly voxelSize: number };

/** Vertices in cells, as they are and moved onto the walls that they nearly lie on. */
type GridPositions = Readonly<Record<'exact' | 'snapped', Float64Array>>;

/**
 * Fills every cell that a triangle passes through, and with `fill: 'solid'` those inside. So the surface has
 * no gaps, not even diagonal ones. A face exactly between two cells fills the one behind it: a box of 4 × 5 ×
 * 6 gives 4 × 5 × 6 voxels.
 *
 * Solid fill needs a closed mesh, and otherwise names a vertex on the rim of a hole. UV seams, T-junctions,
 * overlapping parts and cavities are all fine. Inner voxels copy the surface below them, and `alphaCutoff`
 * cuts no holes in a solid.
 *
 * The grid has at most 4,096 cells a side, and 134,217,728 (512³) in all.
 *
 * @example
 * const materials = [{ block: { name: 'bricks' } }];
 * world.stamp(voxelize(createIcosphere({ radius: 8 }), { fill: 'solid', materials }), [0, 40, 0]);
 */
export function voxelize(mesh: Mesh, options: VoxelizeOptions = {}): VoxelizedModel {
  checkMesh("voxelize's first argument", mesh);
  checkKeys('voxelize', options, [
    'voxelSize',
    'resolution',
    'align',
    'fill',
    'materials',
    'maxColors',
    'onProgress',
  ]);
  const solid = checkChoice('fill', options.fill ?? 'surface', ['surface', 'solid']) === 'solid';
  const maxColors = checkInteger('maxColors', options.maxColors ?? 255, 1, MAX_COLORS);
  const model = emptyGrid(mesh, options);
  const painters = createPainters(mesh, materialsOf(mesh, options, solid), model);
  if (solid) checkClosed(mesh);

  const positions = gridPositions(mesh, model);
  const surfaceShare = solid ? 0.5 : 0.8;
  const report = (fraction: number): void => options.onProgress?.(fraction * surfaceShare);
  paintSurface(mesh, positions, model.size, painters, report).writeTo(model, maxColors);
  if (solid && model.voxelCount > 0) fillInside(model, positions.snapped, mesh.indices);
  options.onProgress?.(1);
  return model;
}

function materialsOf(
  { subMeshes }: Mesh,
  { materials }: VoxelizeOptions,
  solid: boolean,
): readonly VoxelMaterial[] {
  if (materials === undefined) return subMeshes.map(() => ({}));
  if (!Array.isArray(materials) || materials.length !== subMeshes.length) {
    throw new RangeError(
      `materials must be a list of ${subMeshes.length}, one for each sub-mesh, but is ${describe(materials)}.`,
    );
  }
  // A solid has no holes in its skin.
  return solid
    ? materials.map((material) => (material?.alphaCutoff ? { ...material, alphaCutoff: 0 } : material))
    : materials;
}

function voxelSizeOf({ min, max }: Box, { voxelSize, resolution, align }: VoxelizeOptions): number {
  if (resolution === undefined) return checkNumber('voxelSize', voxelSize ?? 1, 1e-30, 1e30);
  if (voxelSize !== undefined) throw new TypeError('voxelize takes voxelSize or resolution, but not both.');
  if (align === 'origin')
    throw new TypeError(
      "align: 'origin' can add a voxel to a side, so it takes voxelSize and not resolution.",
    );
  const longest = Math.max(...max.map((high, axis) => high - min[axis]));
  return longest / checkInteger('resolution', resolution, 1, MAX_GRID_SIDE) || 1;
}

function emptyGrid({ bounds, triangleCount }: Mesh, options: VoxelizeOptions): VoxelizedModel {
  const side = voxelSizeOf(bounds, options);
  const followsBounds = checkChoice('align', options.align ?? 'bounds', ['bounds', 'origin']) === 'bounds';
  const origin = bounds.min.map((low) =>
    followsBounds ? low : Math.floor(low / side + SNAP) * side,
  ) as Vec3;
  const size = bounds.max.map((high, axis) =>
    triangleCount ? Math.max(1, Math.ceil((high - origin[axis]) / side - SNAP)) : 0,
  ) as Vec3;
  if (Math.max(...size) > MAX_GRID_SIDE || size[0] * size[1] * size[2] > MAX_GRID_CELLS) {
    throw new RangeError(
      `The grid would be ${size.join(' × ')} voxels, but the limit is ${MAX_GRID_SIDE} a side and ` +
        `${MAX_GRID_CELLS} (512³) in all. Use a ${options.resolution ? 'lower resolution' : 'larger voxelSize'}.`,
    );
  }
  return Object.assign(new VoxelModel(size), { origin, voxelSize: side });
}

function gridPositions(mesh: Mesh, { origin, voxelSize }: VoxelizedModel): GridPositions {
  const source = mesh.getAttribute('position');
  const [exact, snapped] = [new Float64Array(source.length), new Float64Array(source.length)];
  for (let index = 0; index < source.length; index++) {
    const place = (source[index] - origin[index % 3]) / voxelSize;
    exact[index] = place;
    snapped[index] = Math.abs(place - Math.round(place)) < SNAP ? Math.round(place) : place;
  }
  return { exact, snapped };
}

function checkClosed(mesh: Mesh): void {
  const positions = mesh.getAttribute('position');
  const { min, max } = mesh.bounds;
  const longest = Math.max(...max.map((high, axis) => high - min[axis]));
  // A few steps of float32, unless the mesh lies so far out that these would swallow real holes.
  const tolerance = Math.min(largestMagnitude(positions) * 1e-6, longest * 1e-3);
  const vertex = findHole(positions, mesh.indices, tolerance);
  if (vertex === undefined) return;
  const place = [0, 1, 2].map((axis) => Number(positions[vertex * 3 + axis].toPrecision(6))).join(', ');
  throw new RangeError(
    `Solid fill needs a closed mesh, but this one is open at vertex ${vertex} (${place}). ` +
      "Close the hole, or use fill: 'surface'.",
  );
}

function paintSurface(
  { indices, subMeshes }: Mesh,
  { exact, snapped }: GridPositions,
  size: ReadonlyVec3,
  painters: readonly Painter[],
  report: (fraction: number) => void,
): SurfaceColors {
  const surface = new SurfaceColors();
  const [cells, sliverCells] = [new TriangleCells(snapped, size), new TriangleCells(exact, size)];
  const total = subMeshes.reduce((sum, { count }) => sum + count / 3, 0);
  let done = 0;
  subMeshes.forEach(({ start, count }, index) => {
    let corner = start;
    const paint = ({ cell, axis, count: depth, area, weights }: TrianglePiece): void => {
      const color = painters[index](corner, weights);
      if (color === CUT_OUT) return;
      for (let step = 0; step < depth; step++, cell[axis]++)
        surface.paint(cell[0], cell[1], cell[2], color, area);
    };
    for (; corner < start + count; corner += 3) {
      if (done++ % TRIANGLES_PER_REPORT === 0) report(done / total);
      if (cells.visit(indices[corner], indices[corner + 1], indices[corner + 2], paint)) continue;
      // Snapping can flatten a very thin face, which must still leave its voxels.
      sliverCells.visit(indices[corner], indices[corner + 1], indices[corner + 2], paint);
    }
  });
  return surface;
}

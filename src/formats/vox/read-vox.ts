import type { Box, ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { VoxelModel } from '../../voxels/voxel-model.ts';
import { plainBlock } from '../block-looks.ts';
import { checkModelFits } from '../brick-budget.ts';
import { FormatError } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { ProgressListener, Reading, ReadOptions } from '../reading.ts';
import { Warnings } from '../warnings.ts';
import { parseVoxFile, type VoxFile, type VoxShape } from './vox-file.ts';
import { lookOfIndex } from './vox-palette.ts';
import { countFrames, flattenScene, type Instance, transformPoint } from './vox-scene.ts';

const VOXELS_PER_REPORT = 1 << 18;

/** Reads the visible parts of one frame, cropped to the filled voxels. */
export function readVox(data: Uint8Array, { frame = 0, onProgress }: ReadOptions): Reading {
  const warnings = new Warnings();
  const file = parseVoxFile(data, warnings);
  const frames = countFrames(file);
  checkFrame(frame, frames);
  const { instances, hasHidden } = flattenScene(file, frame, warnings);
  // Where parts overlap, the last one wins in older files, and the first from version 200 on.
  if (file.version >= 200) instances.reverse();
  const { model } = joinInstances(file, instances, onProgress);
  if (model.voxelCount === 0) {
    if (warnings.hasFlaws) throw warnings.refusal('It has no voxels.');
    warnings.add(
      hasHidden
        ? 'It is empty, because its hidden parts and layers were left out. Show them in the editor.'
        : `It is empty, because ${frames > 1 ? `frame ${frame} holds` : 'its models hold'} no voxels.`,
    );
  }
  return { model, frames, warnings: warnings.list() };
}

export function checkFrame(frame: number, frames: number): void {
  if (frame >= frames) {
    throw new FormatError(
      `It has no frame ${frame}: ${frames === 1 ? 'it is not animated' : `its frames are 0 to ${frames - 1}`}.`,
    );
  }
}

/** One model of them all, and where its lowest corner lies. */
export function joinInstances(
  file: VoxFile,
  instances: readonly Instance[],
  onProgress?: ProgressListener,
): { model: VoxelModel; min: ReadonlyVec3 } {
  checkLimit(countVoxels(instances), FORMAT_LIMITS.voxels, 'voxels, counting every instance');
  const { min, max } = sceneBounds(instances);
  const size = max.map((high, axis) => high - min[axis]) as Vec3;
  checkModelFits(size, (visit) => forEachVoxel(instances, min, visit));

  const model = new VoxelModel(size);
  const values = new Uint16Array(256);
  const place = (x: number, y: number, z: number, index: number): void =>
    model.set(x, y, z, (values[index] ||= model.addBlock(plainBlock(lookOfIndex(file, index)))));
  forEachVoxel(instances, min, place, onProgress);
  return { model, min };
}

function countVoxels(instances: readonly Instance[]): number {
  return instances.reduce((sum, { shape }) => sum + shape.voxels.length / 4, 0);
}

/** The lowest and the highest filled cell; neither for an empty shape. */
function extremeCells({ voxels }: VoxShape): Vec3[] {
  const low: Vec3 = [255, 255, 255];
  const high: Vec3 = [-1, -1, -1];
  for (let start = 0; start < voxels.length; start += 4) {
    if (voxels[start + 3] === 0) continue;
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], voxels[start + axis]);
      high[axis] = Math.max(high[axis], voxels[start + axis]);
    }
  }
  return high[0] < 0 ? [] : [low, high];
}

function sceneBounds(instances: readonly Instance[]): Box {
  const extremes = new Map<VoxShape, Vec3[]>();
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (const { shape, transform } of instances) {
    if (!extremes.has(shape)) extremes.set(shape, extremeCells(shape));
    for (const cell of extremes.get(shape)!) {
      transformPoint(transform, cell).forEach((place, axis) => {
        min[axis] = Math.min(min[axis], place);
        max[axis] = Math.max(max[axis], place + 1);
      });
    }
  }
  return min[0] === Infinity ? { min: [0, 0, 0], max: [0, 0, 0] } : { min, max };
}

function forEachVoxel(
  instances: readonly Instance[],
  origin: Box['min'],
  visit: (x: number, y: number, z: number, index: number) => void,
  onProgress?: ProgressListener,
): void {
  const total = countVoxels(instances);
  let done = 0;
  for (const { shape, transform } of instances) {
    const { voxels } = shape;
    const [xAxis, yAxis, zAxis] = transform.axes;
    const [xSign, ySign, zSign] = transform.signs;
    const [left, bottom, back] = transform.shift.map((shift, axis) => shift - origin[axis]);
    for (let start = 0; start < voxels.length; start += 4) {
      if (++done % VOXELS_PER_REPORT === 0) onProgress?.(done / total);
      if (voxels[start + 3] === 0) continue;
      visit(
        left + xSign * voxels[start + xAxis],
        bottom + ySign * voxels[start + yAxis],
        back + zSign * voxels[start + zAxis],
        voxels[start + 3],
      );
    }
  }
}

import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { FormatError } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Warnings } from '../warnings.ts';
import { type Attributes, type VoxFile, type VoxShape, wholeNumbers } from './vox-file.ts';

/** Turns, mirrors and moves by whole voxels: result[i] = signs[i] × point[axes[i]] + shift[i]. */
export interface Transform {
  readonly axes: ReadonlyVec3;
  readonly signs: ReadonlyVec3;
  readonly shift: ReadonlyVec3;
}

export interface Instance {
  readonly shape: VoxShape;
  /** From the shape's cells to the cells of our Y-up space. */
  readonly transform: Transform;
  /** The number of the pivot that carries it, or −1. */
  readonly pivot: number;
}

/** A transform node at one place in the scene. They come in the same order in every frame, parents first. */
export interface Pivot {
  readonly name: string | undefined;
  readonly parent: number;
  /** In our space. */
  readonly position: ReadonlyVec3;
}

const Z_UP_TO_Y_UP: Transform = { axes: [0, 2, 1], signs: [1, 1, -1], shift: [0, 0, 0] };
const NO_ROTATION = 4;

const eachAxis = (value: (axis: number) => number): Vec3 => [value(0), value(1), value(2)];

export function transformPoint({ axes, signs, shift }: Transform, point: ReadonlyVec3): Vec3 {
  return eachAxis((axis) => signs[axis] * point[axes[axis]] + shift[axis]);
}

function compose(outer: Transform, inner: Transform): Transform {
  return {
    axes: eachAxis((axis) => inner.axes[outer.axes[axis]]),
    signs: eachAxis((axis) => outer.signs[axis] * inner.signs[outer.axes[axis]]),
    shift: transformPoint(outer, inner.shift),
  };
}

/** A shape turns about floor(size / 2), and a voxel lands in the cell that holds its centre. */
function instanceOf(shape: VoxShape, transform: Transform, pivot: number): Instance {
  const firstCentre = transformPoint(
    transform,
    eachAxis((axis) => 0.5 - (shape.size[axis] >> 1)),
  );
  const shift = eachAxis((axis) => Math.floor(firstCentre[axis]));
  return { shape, transform: { ...transform, shift }, pivot };
}

const frameOf = (key: Attributes): number => wholeNumbers(key, '_f', [0])[0];

/** The indices of the last key at or before a frame and the first after it; the nearest key stands in for a missing one. */
function keysAround(keys: readonly Attributes[], frame: number): [before: number, after: number] {
  const frames = keys.map(frameOf);
  let [before, after] = [-1, -1];
  frames.forEach((keyFrame, index) => {
    if (keyFrame <= frame && (before < 0 || keyFrame > frames[before])) before = index;
    if (keyFrame > frame && (after < 0 || keyFrame < frames[after])) after = index;
  });
  return [before < 0 ? after : before, after < 0 ? before : after];
}

/** Between two keys the position glides and the rotation holds. */
function transformAt(keys: readonly Attributes[], frame: number): Transform {
  const [before, after] = keysAround(keys, frame).map((index) => keys[index] ?? new Map());
  const [bits] = wholeNumbers(before, '_r', [NO_ROTATION]);
  const [first, second] = [bits & 3, (bits >> 2) & 3];
  if (first === 3 || second === 3 || first === second) {
    throw new FormatError(`Its scene graph has the rotation ${bits}, which does not exist.`);
  }
  const [from, to] = [before, after].map((key) => wholeNumbers(key, '_t', [0, 0, 0]));
  const share = before === after ? 0 : (frame - frameOf(before)) / (frameOf(after) - frameOf(before));
  return {
    axes: [first, second, 3 - first - second],
    signs: eachAxis((axis) => (bits & (16 << axis) ? -1 : 1)),
    shift: eachAxis((axis) => Math.round(from[axis] + (to[axis] - from[axis]) * share)),
  };
}

/** Without a scene graph, a file's models are its frames. */
export function countFrames({ nodes, shapes }: VoxFile): number {
  if (nodes.size === 0) return shapes.length;
  let last = 0;
  for (const node of nodes.values()) {
    if (node.kind === 'group' || node.keys.length < 2) continue;
    for (const key of node.keys) last = Math.max(last, frameOf(key));
  }
  return last + 1;
}

/** The visible shapes of one frame, in the file's order. */
export function flattenScene(
  { nodes, shapes, hiddenLayers }: VoxFile,
  frame: number,
  warnings: Warnings,
): { instances: Instance[]; pivots: Pivot[]; hasHidden: boolean } {
  const pivots: Pivot[] = [];
  if (nodes.size === 0)
    return { instances: [instanceOf(shapes[frame], Z_UP_TO_Y_UP, -1)], pivots, hasHidden: false };
  const instances: Instance[] = [];
  const ancestors = new Set<number>();
  let visited = 0;
  let hasHidden = false;

  function visit(id: number, transform: Transform, pivot: number): void {
    const node = nodes.get(id);
    if (!node) return warnings.flaw('parts', `Its scene graph refers to node ${id}, which is missing.`);
    if (ancestors.has(id)) throw new FormatError(`Its scene graph has a cycle: node ${id} contains itself.`);
    checkLimit(ancestors.size, FORMAT_LIMITS.depth, 'levels in its scene graph');
    // Keys count too, since each visit searches them.
    visited += node.kind === 'group' ? 1 : Math.max(1, node.keys.length);
    checkLimit(visited, FORMAT_LIMITS.sceneNodes, 'scene nodes, counting every instance');
    if (node.hidden || (node.kind === 'transform' && hiddenLayers.has(node.layer))) {
      hasHidden = true;
      return;
    }

    ancestors.add(id);
    if (node.kind === 'group') for (const child of node.children) visit(child, transform, pivot);
    else if (node.kind === 'transform') {
      const inner = compose(transform, transformAt(node.keys, frame));
      visit(node.child, inner, pivots.push({ name: node.name, parent: pivot, position: inner.shift }) - 1);
    } else if (node.keys.length > 0) {
      const shapeId = node.shapeIds[keysAround(node.keys, frame)[0]];
      if (shapes[shapeId]) instances.push(instanceOf(shapes[shapeId], transform, pivot));
      else warnings.flaw('parts', `Its scene graph refers to model ${shapeId}, which is missing.`);
    }
    ancestors.delete(id);
  }

  visit(0, Z_UP_TO_Y_UP, -1);
  return { instances, pivots, hasHidden };
}

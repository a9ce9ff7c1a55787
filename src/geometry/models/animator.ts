import { applyTrack, blend, compose, isCollapsed, MATRIX_SIZE, multiply, turn } from './pose.ts';
import { type Clip, emptyBox, type Rig } from './rig.ts';

/** However fast a figure goes, a clip plays at most this many times as fast as it was made. */
const MAX_RATE = 3;
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

interface Layer {
  readonly clip: Clip;
  time: number;
  weight: number;
  wanted: number;
  /** Weight per second. */
  pace: number;
}

/** What all animators of a rig share, since only one works at a time. */
interface Workspace {
  readonly rest: Float64Array;
  readonly pose: Float64Array;
  readonly sample: Float64Array;
  /** Of each part, in the model's space. */
  readonly matrices: Float64Array;
  /** The part that looks up and down, or −1, and the model's x axis in that part's space. */
  readonly head: number;
  headAxis: number[];
}

const workspaces = /* @__PURE__ */ new WeakMap<Rig, Workspace>();
const local = /* @__PURE__ */ new Float64Array(MATRIX_SIZE);

/**
 * Plays and blends the clips of one figure. Weights that add up to less than 1 leave the rest to the rest pose,
 * and more are scaled down, so a clip fades in from whatever was there.
 */
export class Animator {
  /** Of the vertices, as `writeJoints` last posed them. */
  readonly bounds = emptyBox();
  readonly #rig: Rig;
  readonly #shared: Workspace;
  #layers: Layer[] = [];

  constructor(rig: Rig) {
    this.#rig = rig;
    const known = workspaces.get(rig);
    const rest = known?.rest ?? Float64Array.from(rig.parts.flatMap((part) => part.rest));
    const shared = (this.#shared = known ?? {
      rest,
      pose: rest.slice(),
      sample: rest.slice(),
      matrices: new Float64Array(rig.parts.length * MATRIX_SIZE),
      head: rig.parts.findIndex(({ name }) => name.toLowerCase() === 'head'),
      headAxis: [1, 0, 0],
    });
    workspaces.set(rig, shared);
    if (known || shared.head < 0) return;
    this.pose();
    const axis = [0, 4, 8].map((column) => shared.matrices[shared.head * MATRIX_SIZE + column]);
    const length = Math.hypot(...axis);
    if (length > 0) shared.headAxis = axis.map((part) => part / length);
  }

  get hasHead(): boolean {
    return this.#shared.head >= 0;
  }

  /** Fades to these weights, and all other clips out. One that does not loop starts again. */
  play(weights: ReadonlyMap<Clip, number>, fadeSeconds: number): void {
    for (const clip of weights.keys()) {
      const layer = this.#layers.find((other) => other.clip === clip);
      if (!layer) this.#layers.push({ clip, time: 0, weight: 0, wanted: 0, pace: 0 });
      else if (!clip.loop) layer.time = 0;
    }
    for (const layer of this.#layers) {
      layer.wanted = weights.get(layer.clip) ?? 0;
      if (fadeSeconds === 0) layer.weight = layer.wanted;
      else layer.pace = Math.abs(layer.wanted - layer.weight) / fadeSeconds;
    }
  }

  /** `speed` paces the clips that have one. Returns whether the pose may have changed. */
  advance(seconds: number, speed = 0): boolean {
    let hasChanged = false;
    let hasFadedOut = false;
    for (const layer of this.#layers) {
      const { clip, time, weight, wanted } = layer;
      const step = layer.pace * seconds;
      layer.weight = Math.abs(wanted - weight) <= step ? wanted : weight + Math.sign(wanted - weight) * step;
      const later = time + seconds * (clip.speed ? Math.min(speed / clip.speed, MAX_RATE) : 1);
      layer.time = clip.loop && clip.seconds > 0 ? later % clip.seconds : Math.min(later, clip.seconds);
      hasChanged ||= layer.time !== time || layer.weight !== weight;
      hasFadedOut ||= layer.weight + wanted === 0;
    }
    if (hasFadedOut) this.#layers = this.#layers.filter(({ weight, wanted }) => weight + wanted > 0);
    return hasChanged;
  }

  /** Returns the pose of each part in its parent's space. It holds until any animator of the rig poses again. */
  pose(headPitch = 0): Float64Array {
    const { rest, pose, sample, matrices, head, headAxis } = this.#shared;
    let total = 0;
    pose.set(rest);
    for (const { clip, time, weight } of this.#layers) {
      if (weight === 0) continue;
      const target = total === 0 ? pose : sample;
      if (total > 0) sample.set(rest);
      for (const track of clip.tracks) applyTrack(target, track, time);
      if (total > 0) blend(pose, sample, weight / (total + weight));
      total += weight;
    }
    if (total > 0 && total < 1) blend(pose, rest, 1 - total);
    if (head >= 0 && headPitch !== 0) turn(pose, head, headAxis, headPitch);

    const { parts } = this.#rig;
    for (let part = 0; part < parts.length; part++) {
      const { parent } = parts[part];
      compose(local, pose, part);
      if (parent < 0) matrices.set(local, part * MATRIX_SIZE);
      else multiply(matrices, part * MATRIX_SIZE, matrices, parent * MATRIX_SIZE, local);
    }
    return pose;
  }

  /** Writes the joints' matrices of the last `pose`, `stride` numbers apart, and works out `bounds`. */
  writeJoints(out: Float32Array, start: number, stride: number): void {
    const { joints } = this.#rig;
    const { min, max } = this.bounds;
    for (let axis = 0; axis < 3; axis++) max[axis] = -(min[axis] = Infinity);
    for (let joint = 0, at = start; joint < joints.length; joint++, at += stride) {
      const { part, bind = IDENTITY, bounds } = joints[joint];
      multiply(out, at, this.#shared.matrices, part * MATRIX_SIZE, bind);
      if (!bounds || isCollapsed(out, at)) continue;
      for (let axis = 0; axis < 3; axis++) {
        let middle = out[at + 12 + axis];
        let extent = 0;
        for (let from = 0; from < 3; from++) {
          const half = out[at + from * 4 + axis] / 2;
          middle += half * (bounds.max[from] + bounds.min[from]);
          extent += Math.abs(half) * (bounds.max[from] - bounds.min[from]);
        }
        min[axis] = Math.min(min[axis], middle - extent);
        max[axis] = Math.max(max[axis], middle + extent);
      }
    }
    for (let axis = 0; axis < 3; axis++) if (min[axis] > max[axis]) min[axis] = max[axis] = 0;
  }
}

/* The arithmetic of poses. Everything works in place in flat arrays, since it runs for each part in each frame. */
import { CHANNELS, POSE_SIZE, type Track, TURNS } from './rig.ts';

type Numbers = { [index: number]: number };

/** Matrices are affine and column-major: three axes and an origin, four numbers apart. */
export const MATRIX_SIZE = 16;
const { rotation: ROTATION, scale: SCALE, visible: VISIBLE } = CHANNELS;
const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const angle = [0.5];

/** Turns a part's pose about one of its own directions, of length 1. */
export function turn(pose: Numbers, part: number, axis: ArrayLike<number>, radians: number): void {
  const at = part * POSE_SIZE + ROTATION;
  const sin = Math.sin(radians / 2);
  const cos = Math.cos(radians / 2);
  const x = pose[at];
  const y = pose[at + 1];
  const z = pose[at + 2];
  const w = pose[at + 3];
  pose[at] = x * cos + (w * axis[0] + y * axis[2] - z * axis[1]) * sin;
  pose[at + 1] = y * cos + (w * axis[1] + z * axis[0] - x * axis[2]) * sin;
  pose[at + 2] = z * cos + (w * axis[2] + x * axis[1] - y * axis[0]) * sin;
  pose[at + 3] = w * cos - (x * axis[0] + y * axis[1] + z * axis[2]) * sin;
}

/** The quaternion of a yaw, then a pitch and a roll about the axes as they have turned. */
export function rotationOf(yaw: number, pitch: number, roll: number): number[] {
  const pose = [0, 0, 0, 0, 0, 0, 1];
  turn(pose, 0, AXES[1], yaw);
  turn(pose, 0, AXES[0], pitch);
  turn(pose, 0, AXES[2], roll);
  return pose.slice(ROTATION);
}

function normalize(pose: Numbers, at: number): void {
  const length = Math.sqrt(pose[at] ** 2 + pose[at + 1] ** 2 + pose[at + 2] ** 2 + pose[at + 3] ** 2);
  for (let part = 0; part < 4; part++)
    pose[at + part] = length > 0 ? pose[at + part] / length : Number(part === 3);
}

/** Moves a quaternion a share of the shorter way to another. */
function slerp(pose: Numbers, at: number, other: ArrayLike<number>, from: number, share: number): void {
  let cos = 0;
  for (let part = 0; part < 4; part++) cos += pose[at + part] * other[from + part];
  let kept = 1 - share;
  let taken = share;
  if (Math.abs(cos) < 0.9999) {
    const between = Math.acos(Math.abs(cos));
    kept = Math.sin(kept * between);
    taken = Math.sin(taken * between);
  }
  if (cos < 0) taken = -taken;
  for (let part = 0; part < 4; part++) pose[at + part] = pose[at + part] * kept + other[from + part] * taken;
  normalize(pose, at);
}

/** Moves the poses of all parts a share of the way to others. */
export function blend(pose: Float64Array, other: Float64Array, share: number): void {
  for (let at = 0; at < pose.length; at++) {
    if (at % POSE_SIZE !== ROTATION) pose[at] += (other[at] - pose[at]) * share;
    else {
      slerp(pose, at, other, at, share);
      at += 3;
    }
  }
}

/** Lays a track's value at some time over a pose. Before its first key and after its last, it holds still. */
export function applyTrack(pose: Float64Array, track: Track, time: number): void {
  const { part, channel, times, values, interpolation } = track;
  let key = 0;
  for (let last = times.length - 1; key < last;) {
    const middle = (key + last + 1) >> 1;
    if (times[middle] <= time) key = middle;
    else last = middle - 1;
  }
  const next = Math.min(key + 1, times.length - 1);
  const span = times[next] - times[key];
  const share = span > 0 && interpolation !== 'step' ? Math.max(time - times[key], 0) / span : 0;

  const axis = TURNS.indexOf(channel as 'yaw');
  const out = axis < 0 ? pose : angle;
  const at = axis < 0 ? part * POSE_SIZE + CHANNELS[channel as 'scale'] : 0;
  const size = values.length / times.length / (interpolation === 'cubic' ? 3 : 1);
  for (let index = 0; index < size; index++) {
    if (interpolation === 'cubic') {
      const from = (key * 3 + 1) * size + index;
      const to = (next * 3 + 1) * size + index;
      const eased = share * share * (3 - 2 * share);
      const slopes = values[from + size] * (1 - share) - values[to - size] * share;
      out[at + index] =
        values[from] + (values[to] - values[from]) * eased + slopes * span * share * (1 - share);
    } else {
      const from = values[key * size + index];
      out[at + index] = channel === 'rotation' ? from : from + (values[next * size + index] - from) * share;
    }
  }
  if (axis >= 0) turn(pose, part, AXES[axis], angle[0]);
  else if (channel !== 'rotation') return;
  else if (interpolation === 'cubic') normalize(pose, at);
  else slerp(pose, at, values, next * 4, share);
}

/** Writes the matrix of a part's pose. A hidden part shrinks to nothing. */
export function compose(out: Numbers, pose: ArrayLike<number>, part: number): void {
  const at = part * POSE_SIZE;
  const w = pose[at + ROTATION + 3];
  for (let axis = 0; axis < 3; axis++) {
    const next = (axis + 1) % 3;
    const last = (axis + 2) % 3;
    const a = pose[at + ROTATION + axis];
    const b = pose[at + ROTATION + next];
    const c = pose[at + ROTATION + last];
    const scale = pose[at + VISIBLE] < 0.5 ? 0 : pose[at + SCALE + axis];
    out[axis * 4 + axis] = (1 - 2 * (b * b + c * c)) * scale;
    out[axis * 4 + next] = 2 * (a * b + c * w) * scale;
    out[axis * 4 + last] = 2 * (a * c - b * w) * scale;
    out[12 + axis] = pose[at + axis];
  }
}

/** Whether a matrix is that of a hidden part. */
export const isCollapsed = (matrices: ArrayLike<number>, at: number): boolean =>
  matrices[at] === 0 &&
  matrices[at + 1] === 0 &&
  matrices[at + 2] === 0 &&
  matrices[at + 4] === 0 &&
  matrices[at + 5] === 0 &&
  matrices[at + 6] === 0;

/** Writes the product of the matrix at `from` in `left` with `right`. The fourth row is left alone. */
export function multiply(
  out: Numbers,
  at: number,
  left: ArrayLike<number>,
  from: number,
  right: ArrayLike<number>,
): void {
  for (let column = 0; column < MATRIX_SIZE; column += 4) {
    for (let axis = 0; axis < 3; axis++) {
      out[at + column + axis] =
        left[from + axis] * right[column] +
        left[from + 4 + axis] * right[column + 1] +
        left[from + 8 + axis] * right[column + 2] +
        (column === 12 ? left[from + 12 + axis] : 0);
    }
  }
}

/* The three axes of a record: columns of three numbers, four apart. */
import type { ReadonlyVec3 } from '../../base/space.ts';

/*
 * A quaternion may have any length, so a turn needs only the ratio of a sine to a cosine. These two are the
 * numerator and the denominator of Lambert's fraction for the tangent, which is right to 1e-8 within a quarter
 * turn. They have no branches, whereas Math.sin and Math.cos took a third of the time of a move.
 */
const sine = (x: number): number => x * (135135 - x * x * (17325 - x * x * (378 - x * x)));
const cosine = (x: number): number => 135135 - x * x * (62370 - x * x * (3150 - 28 * x * x));
const halfOf = (angle: number): number => angle / 2 - Math.PI * Math.floor(angle * (0.5 / Math.PI) + 0.5);

/** Scales, rotates, pitches and yaws. A pose is a position, a quaternion, a yaw and a pitch. */
export function writeAxes(out: Float32Array, at: number, pose: readonly number[], scale: ReadonlyVec3): void {
  const yaw = halfOf(pose[7]);
  const pitch = halfOf(pose[8]);
  let sin = sine(pitch);
  let cos = cosine(pitch);
  const a = cos * pose[3] + sin * pose[6];
  const b = cos * pose[4] - sin * pose[5];
  const c = cos * pose[5] + sin * pose[4];
  const d = cos * pose[6] - sin * pose[3];
  sin = sine(yaw);
  cos = cosine(yaw);
  const x = cos * a + sin * c;
  const y = cos * b + sin * d;
  const z = cos * c - sin * a;
  const w = cos * d - sin * b;
  const twice = 2 / (x * x + y * y + z * z + w * w);
  out[at] = (1 - twice * (y * y + z * z)) * scale[0];
  out[at + 1] = twice * (x * y + z * w) * scale[0];
  out[at + 2] = twice * (x * z - y * w) * scale[0];
  out[at + 4] = twice * (x * y - z * w) * scale[1];
  out[at + 5] = (1 - twice * (x * x + z * z)) * scale[1];
  out[at + 6] = twice * (y * z + x * w) * scale[1];
  out[at + 8] = twice * (x * z + y * w) * scale[2];
  out[at + 9] = twice * (y * z - x * w) * scale[2];
  out[at + 10] = (1 - twice * (x * x + y * y)) * scale[2];
}

/** Takes the vector at `start` in `vectors` out of the space of the axes at `at`, in place. */
export function turnBy(
  axes: Float32Array,
  at: number,
  vectors: Float32Array | number[],
  start: number,
): void {
  const x = vectors[start];
  const y = vectors[start + 1];
  const z = vectors[start + 2];
  for (let axis = 0; axis < 3; axis++)
    vectors[start + axis] = axes[at + axis] * x + axes[at + axis + 4] * y + axes[at + axis + 8] * z;
}

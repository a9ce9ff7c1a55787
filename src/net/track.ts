import { shortestTurn, type Vec3 } from '../base/space.ts';
import type { TimedPose } from './wire/messages.ts';

/** Others are shown this far in the past, so that there is nearly always a later pose to move towards. */
const DELAY_MILLISECONDS = 200;
/** How often a pose is sent, at most. */
export const POSE_MILLISECONDS = 100;
/** A longer gap between two poses was a rest, and not a slow move. */
const REST_MILLISECONDS = 350;
/** A pose that comes this much sooner or later than the others means another clock, or another route. */
const RESYNC_MILLISECONDS = 500;
const JUMP_BLOCKS = 32;
const MAX_POSES = 16;

/** Plays someone's poses back at their own pace, however unevenly they arrive. */
export class Track {
  readonly position: Vec3 = [0, 0, 0];
  readonly velocity: Vec3 = [0, 0, 0];
  yaw = 0;
  pitch = 0;
  /** Whether it has reached the last pose. */
  isResting = true;

  #poses: TimedPose[] = [];
  /** From the sender's clock to this one, as a running mean. */
  #lag = 0;

  add(pose: TimedPose, now: number): void {
    const [last, lag] = [this.#poses.at(-1), now - pose.time];
    if (pose.time === last?.time && pose.position.every((part, axis) => part === last.position[axis])) return;
    this.isResting = false;
    if (!last || pose.time <= last.time || Math.abs(lag - this.#lag) > RESYNC_MILLISECONDS) {
      this.#lag = lag;
      this.#poses = last ? [{ ...last, time: pose.time - POSE_MILLISECONDS }] : [];
    } else {
      this.#lag += (lag - this.#lag) / 32;
      if (pose.time - last.time > REST_MILLISECONDS)
        this.#poses.push({ ...last, time: pose.time - POSE_MILLISECONDS });
    }
    this.#poses.push(pose);
    while (this.#poses.length > MAX_POSES) this.#poses.shift();
  }

  advance(now: number): void {
    if (this.isResting) return;
    const [poses, time] = [this.#poses, now - this.#lag - DELAY_MILLISECONDS];
    while (poses.length > 1 && poses[1].time <= time) poses.shift();
    const [from, to] = [poses[0], poses[1] ?? poses[0]];
    let distance = 0;
    for (let axis = 0; axis < 3; axis++) distance += Math.abs(to.position[axis] - from.position[axis]);
    const rate = to === from || time < from.time || distance > JUMP_BLOCKS ? 0 : 1 / (to.time - from.time);
    const share = (time - from.time) * rate;
    for (let axis = 0; axis < 3; axis++) {
      const change = to.position[axis] - from.position[axis];
      this.position[axis] = from.position[axis] + change * share;
      this.velocity[axis] = Math.max(-4096, Math.min(change * rate * 1000, 4096));
    }
    const turn = to.yaw - from.yaw;
    this.yaw = from.yaw + shortestTurn(turn) * share;
    this.pitch = from.pitch + (to.pitch - from.pitch) * share;
    this.isResting = to === from;
  }
}

import type { ReadonlyVec3 } from '../../base/space.ts';
import type { WorkQueue } from './work-queue.ts';

/** The view is planned again when the camera has moved this far. */
const REPLAN_DISTANCE = 4;
/** After a longer jump there is no steady picture to protect, and the ground is wanted at once. */
const JUMP_DISTANCE = 64;

/** Work that can be put down at each `yield`. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** Decides when the view is planned, and spreads the planning over frames while the camera travels. */
export class PlanSchedule {
  readonly #work: WorkQueue;
  readonly #plan: (centre: ReadonlyVec3) => Steps;
  #centre: ReadonlyVec3 | undefined;
  #underWay: Steps | undefined;
  #isDue = false;
  /** Building gets as many frames as planning took, so that a fast flight cannot starve it. */
  #framesOwed = 0;

  constructor(work: WorkQueue, plan: (centre: ReadonlyVec3) => Steps) {
    this.#work = work;
    this.#plan = plan;
  }

  /** Whether there is a whole plan to build from. */
  get isUsable(): boolean {
    return this.#centre !== undefined && !this.#underWay;
  }

  get isCurrent(): boolean {
    return this.isUsable && !this.#isDue;
  }

  /** The next `update` plans the whole view at once. */
  reset(): void {
    this.#centre = undefined;
  }

  /** Call once a frame, inside a slice of the work queue. */
  update(centre: ReadonlyVec3): void {
    let moved = Infinity;
    if (this.#centre) {
      const [x, y, z] = this.#centre;
      moved = Math.max(Math.abs(centre[0] - x), Math.abs(centre[1] - y), Math.abs(centre[2] - z));
    }
    const isJump = moved >= JUMP_DISTANCE;
    this.#isDue = moved >= REPLAN_DISTANCE;
    if (isJump || (this.#isDue && !this.#underWay && this.#framesOwed === 0)) {
      this.#centre = [...centre];
      this.#underWay = this.#plan(this.#centre);
      this.#isDue = false;
      this.#framesOwed = 0;
    }
    if (!this.#underWay) {
      this.#framesOwed = Math.max(this.#framesOwed - 1, 0);
      return;
    }
    this.#framesOwed++;
    do if (this.#underWay.next().done) this.#underWay = undefined;
    while (this.#underWay && (isJump || this.#work.hasTime));
  }
}

import { apart, type Vec3 } from '../base/space.ts';
import type { BlockSource } from '../voxels/block-source.ts';
import type { Character } from './character.ts';
import { Gait } from './gait.ts';
import { PathSearch } from './path-search.ts';

export interface WalkOptions {
  /** A share of its walking speed, from 0.1 to 1. Default: 1. */
  readonly pace?: number;
  /** How far it drops in one move, up to 256 blocks. Default: 3. */
  readonly maxDrop?: number;
  /** Whether it enters water. It never enters a fluid that glows, such as lava. Default: true. */
  readonly swims?: boolean;
  /** The places that one search visits before it settles for the nearest, up to 1,000,000. Default: 8,000. */
  readonly budget?: number;
}

interface Waypoint {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  /** The highest that the feet get on the way here. */
  readonly over: number;
}

/** Places in a leg, after x, y and z. */
const OVER = 3;
const ON_X = 4;
const ON_Z = 5;
/** After this many ticks without getting nearer to a waypoint it looks for another way, and in the end gives up. */
const PATIENCE = 90;
const MAX_SETBACKS = 4;
/** A goal that moves by less is followed at the next search; one that moves by more needs a new one at once. */
const GOAL_DRIFT = 4;
const MIN_TICKS_BETWEEN_SEARCHES = 12;

/** What the last `steer` of any walk decided. All share it, since a large crowd waits for memory. */
export const intent = { x: 0.5, z: 0.5, rise: 0.5 };

/** One character's way to a goal: it asks for searches, and turns what they find into an intent for each step. */
export class Walk {
  readonly options: Required<WalkOptions>;
  /** Whoever owns the walk runs this through `think`, as the budget allows. */
  search: PathSearch | undefined;
  goal: Vec3;
  readonly #body: Character;
  readonly #gait: Gait;
  /** The waypoints that are left, with the next one last. */
  #route: Waypoint[] = [];
  /** The next waypoint and the level step after it, if there is one, side by side: a crowd waits for memory. */
  readonly #leg = [NaN, NaN, NaN, NaN, NaN, NaN];
  #routeGoal: Vec3;
  #ending: 'goal' | 'nearer' | 'none' = 'nearer';
  /** Grows while it searches and falls while it walks, so that a goal that keeps moving cannot hold it still. */
  #searchDelay = 0;
  #nearest = Infinity;
  #idleTicks = 0;
  #setbacks = 0;

  constructor(source: BlockSource, body: Character, goal: Vec3, options: Required<WalkOptions>) {
    const { width, height, stepHeight, jumpHeight } = body.options;
    const { maxDrop, swims } = (this.options = options);
    this.#body = body;
    this.goal = this.#routeGoal = goal;
    // A jump, taken in steps, peaks a little below its height.
    const maxStep = Math.max(stepHeight, jumpHeight * 0.97 - 0.06);
    this.#gait = new Gait(source, { width, height, maxStep, maxDrop, swims, diagonals: true, haste: 1.25 });
  }

  /** Sets the intent for the next step. Once the walk is over, it tells whether the goal was reached. */
  steer(): boolean | undefined {
    const { goal } = this;
    const body = this.#body;
    intent.x = intent.z = intent.rise = 0;
    if (body.flying) {
      if (goal !== this.#routeGoal || this.#route.length === 0) {
        this.#setRoute([{ x: goal[0], y: goal[1], z: goal[2], over: goal[1] }]);
        this.#routeGoal = goal;
      }
      return this.#follow() || (this.#idleTicks > PATIENCE ? false : undefined);
    }

    this.#searchDelay = Math.max(0, this.#searchDelay + (this.search ? 2 : -1));
    const drift = goal === this.#routeGoal ? 0 : apart(goal, this.#routeGoal);
    if (drift > GOAL_DRIFT || (drift > 0 && !this.search && this.#searchDelay === 0)) this.#plan();
    else if (this.#route.length === 0 && !this.search) {
      if (drift === 0 && this.#ending !== 'nearer') return this.#ending === 'goal';
      // In the air there is no place to start from, and a body that never comes down cannot walk.
      if (!this.#plan() && body.velocity[1] === 0 && ++this.#idleTicks > PATIENCE) return false;
    }
    if (this.#route.length === 0) return undefined;
    // The search starts from the next waypoint, so it waits there.
    if (this.#follow() && !this.search) {
      this.#route.pop();
      this.#setRoute(this.#route);
      if (this.#route.length > 0) this.#follow();
    } else if (this.#idleTicks > PATIENCE && !this.search) {
      this.#setRoute([]);
      this.#ending = ++this.#setbacks < MAX_SETBACKS ? 'nearer' : 'none';
    }
    return undefined;
  }

  /** Lets the search visit up to this many more places, and tells how many it took. */
  think(places: number): number {
    const search = this.search!;
    const gait = this.#gait;
    const before = search.visited;
    const { budget } = this.options;
    if (search.runTo(Math.min(budget, before + places)) || search.visited === budget) {
      const { middle } = gait;
      const route = search.path().map(({ x, y, z, over }) => ({ x: x + middle, y, z: z + middle, over }));
      const last = route.at(-1);
      const [x, , z] = this.#routeGoal;
      if (last && search.isFound && gait.move(last.x, last.y, last.z, x - last.x, z - last.z, 0) === last.y)
        route.push({ x, y: last.y, z, over: last.y });
      // A part of the way may lead to where the rest can be seen, or has loaded.
      this.#ending = search.isFound ? 'goal' : route.length > 1 ? 'nearer' : 'none';
      this.#setRoute(route.reverse());
      this.search = undefined;
      this.#searchDelay += MIN_TICKS_BETWEEN_SEARCHES;
    }
    return search.visited - before + 1;
  }

  #setRoute(route: Waypoint[]): void {
    this.#route = route;
    this.#nearest = Infinity;
    this.#idleTicks = 0;
    const [next, after, leg] = [route.at(-1), route.at(-2), this.#leg];
    if (!next) return;
    const isLevel = after?.over === next.y && after.y === next.y;
    leg[0] = next.x;
    leg[1] = next.y;
    leg[2] = next.z;
    leg[OVER] = next.over;
    leg[ON_X] = isLevel ? after.x - next.x : NaN;
    leg[ON_Z] = isLevel ? after.z - next.z : NaN;
  }

  #plan(): boolean {
    const gait = this.#gait;
    const { middle } = gait;
    const { position, onGround, swimming, climbing, options } = this.#body;
    const column = (at: number): number => Math.round(at - middle) | 0;
    const next = this.#route.at(-1);
    const goesOn = next && column(next.x) + middle === next.x && column(next.z) + middle === next.z;
    if (!goesOn && !onGround && !swimming && !climbing) return false;

    const [goalX, goalY, goalZ] = (this.#routeGoal = this.goal);
    const goal = gait.footing(this.goal);
    // A goal in the air may be someone who jumps.
    const search = (this.search = new PathSearch(
      gait,
      goal ?? [column(goalX), goalY, column(goalZ)],
      goal ? 0.1 : 1.3,
    ));
    this.#route = goesOn ? [next] : [];
    this.#leg[ON_X] = NaN;
    if (goesOn) return (search.reach(column(next.x), next.y, column(next.z), 0, next.over), true);
    // It may stand at a ledge, with nothing under its middle, so all four columns around it are tried.
    const [x, y, z] = position;
    for (let corner = 0; corner < 4; corner++) {
      const cellX = Math.floor(x - middle) + (corner & 1);
      const cellZ = Math.floor(z - middle) + (corner >> 1);
      const [dx, dz] = [cellX + middle - x, cellZ + middle - z];
      if (Math.max(Math.abs(dx), Math.abs(dz)) >= Math.min(1, 0.5 + options.width / 2)) continue;
      const end = gait.move(x, y, z, dx, dz, options.stepHeight);
      if (!Number.isNaN(end))
        search.reach(cellX, end, cellZ, Math.hypot(dx, dz) + Math.abs(end - y), gait.over);
    }
    return true;
  }

  /** Steers for the next waypoint, and tells whether the body is there. */
  #follow(): boolean {
    const { position, velocity, grip, options, onGround, swimming, climbing, flying, atWall } = this.#body;
    const leg = this.#leg;
    const dx = leg[0] - position[0];
    const dy = leg[1] - position[1];
    const dz = leg[2] - position[2];
    const across = Math.sqrt(dx * dx + dz * dz);
    if (across + Math.abs(dy) < this.#nearest - 0.01) {
      this.#nearest = across + Math.abs(dy);
      this.#idleTicks = 0;
    } else this.#idleTicks++;

    // Where the way goes straight on, it need not slow down.
    const isLevel = !Number.isNaN(leg[ON_X]);
    const goesStraight =
      isLevel &&
      Math.abs(dy) < 0.01 &&
      leg[ON_X] * dx + leg[ON_Z] * dz > 0 &&
      Math.abs(leg[ON_X] * dz - leg[ON_Z] * dx) < 0.1;
    // It would coast for velocity / grip, and brakes in half of that, so it stops on its mark also on ice.
    const speed = flying ? options.flySpeed : options.walkSpeed;
    const x = 2 * (goesStraight ? dx + leg[ON_X] : dx) - velocity[0] / grip;
    const z = 2 * (goesStraight ? dz + leg[ON_Z] : dz) - velocity[2] / grip;
    const up = flying ? (2 * dy - velocity[1] / grip) / 0.75 : 0;
    const scale = this.options.pace / Math.max(Math.sqrt(x * x + up * up + z * z), speed / 30, 0.01);
    intent.x = x * scale;
    intent.z = z * scale;

    const rise = (across > 0.2 ? leg[OVER] : leg[1]) - position[1];
    if (flying) intent.rise = up * scale;
    else if (swimming) intent.rise = Math.abs(rise) > 0.1 ? Math.sign(rise) : 0;
    else if (climbing) intent.rise = Math.max(-1, Math.min(1, (rise + 0.03) * 20)) || 0.01;
    else if (velocity[1] < 0 && dy > 0.05) {
      // The leap falls short, so it turns back before it slides off its own ground.
      intent.x = -intent.x;
      intent.z = -intent.z;
    } else if (rise > options.height) {
      // It could pass under what it has to get onto, so it jumps first.
      intent.rise = 1;
      intent.x = intent.z = 0;
    } else if (onGround && leg[OVER] > position[1] + 0.01) {
      const ahead = 0.1 / Math.max(across, 0.1);
      intent.rise = Number(
        atWall || !this.#gait.hasGround(position[0] + dx * ahead, position[1], position[2] + dz * ahead),
      );
    }

    // On level ground a corner may be cut a little, but a leap or a drop needs its mark.
    const near = goesStraight ? 0.6 : Math.min(isLevel ? 0.2 : 0.1, options.width / 3);
    return across < near && Math.abs(dy) < (onGround ? 0.13 : 0.25);
  }
}

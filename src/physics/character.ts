/*
 * Bodies among blocks. A body is a box that is swept along one axis at a time against each block's own
 * boxes, so it slides along walls and never tunnels. All of it works on any `BlockSource`, with no browser.
 *
 *    Gait ─► PathSearch ─► Walk ─► an Intent ─► Character.step ─► sweep (collision.ts) ─► position
 *      └─ tries each move with the same sweeps         └─► buried? escape.ts finds the way out
 */
import type { BlockSource } from '../voxels/block-source.ts';
import { type BlockState, fluidHeight } from '../blocks/block-state.ts';
import { checkKeys, checkNumber, checkVec3 } from '../base/check.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import {
  copyBox,
  highestIn,
  isBuried,
  liftClear,
  looseBox,
  overlapsInCell,
  shift,
  slide,
  standBox,
  struck,
  sweep,
} from './collision.ts';
import { escape } from './escape.ts';

/** Sizes in blocks, speeds in blocks a second. */
export interface CharacterOptions {
  /** Default: 0.6. */
  readonly width?: number;
  /** Default: 1.8. */
  readonly height?: number;
  /** The highest ledge that it walks up without a jump. Default: 0.6. */
  readonly stepHeight?: number;
  /** Default: 1.25. */
  readonly jumpHeight?: number;
  /** Sprinting is 1.6 times as fast. Default: 4.6. */
  readonly walkSpeed?: number;
  /** Sprinting is 4 times as fast. Default: 12. */
  readonly flySpeed?: number;
  /** In blocks a second squared. Default: 28. */
  readonly gravity?: number;
  /** The share of its speed with which it comes back from a block while it coasts. Default: 0. */
  readonly bounce?: number;
  /** How fast it drifts up in a fluid. At 0 it hovers there, and below 0 it sinks. Default: 0.7. */
  readonly buoyancy?: number;
}

/** What a character tries to do during one step. */
export interface Intent {
  /** The way to go, along the world's axes. A length of 1 is full speed. */
  readonly x?: number;
  readonly z?: number;
  /** Above 0 jumps, or swims, climbs or flies up; below 0 does that downwards. */
  readonly rise?: number;
  readonly sprint?: boolean;
  /** Jumps by itself at a ledge that a jump can clear. */
  readonly autoJump?: boolean;
  /** Moves as a thrown thing: it keeps its speed in the air, bounces, and takes no steps. */
  readonly coast?: boolean;
}

/** How a body met a block. */
export interface Impact {
  readonly block: Vec3;
  /** Of the face that was hit. */
  readonly normal: Vec3;
  /** Towards that face, in blocks a second. */
  readonly speed: number;
}

const OPTIONS = {
  width: { initial: 0.6, min: 0.05, max: 16 },
  height: { initial: 1.8, min: 0.05, max: 16 },
  stepHeight: { initial: 0.6, min: 0, max: 16 },
  jumpHeight: { initial: 1.25, min: 0, max: 64 },
  walkSpeed: { initial: 4.6, min: 0, max: 256 },
  flySpeed: { initial: 12, min: 0, max: 256 },
  gravity: { initial: 28, min: 0, max: 256 },
  bounce: { initial: 0, min: 0, max: 1 },
  buoyancy: { initial: 0.7, min: -3, max: 3 },
};

export const MAX_SPEED = 4096;
const FALL_SPEED = 60;
const SWIM_SPEED = 3.2;
const CLIMB_SPEED = 3;
/** A slower bounce would only tremble. */
const MIN_BOUNCE_SPEED = 1;
const SPRINT = { walking: 1.6, flying: 4 };
/** How quickly the velocity follows the intent, per second. */
const GRIP = { ground: 16, air: 6, fluid: 6, flying: 8 };
/** The share of its height at which a character floats. */
export const WATERLINE = 0.6;
/** A swimmer climbs onto a bank level with the water, or one block above it. */
const BANK_HEIGHTS = [0.3, 1.3];
/** The bits of `slide` for x and z, and for all axes. */
const SIDEWAYS = 5;
const ANY_WAY = 7;

/** A fraction that is passed to a function is allocated, and a crowd's garbage would flush the cache. */
const { floor } = Math;
const start = /* @__PURE__ */ looseBox();
const moved = /* @__PURE__ */ looseBox();
const probe = /* @__PURE__ */ looseBox();
const motion: Vec3 = [0.5, 0.5, 0.5];

/** The fluid in a cell, also that around a shape. Where there is none, its level is 0. */
export function fluidAt(source: BlockSource, x: number, y: number, z: number): BlockState {
  return source.blocks.get(source.getFluid ? source.getFluid(x, y, z) : source.getBlock(x, y, z));
}

/** Eases towards a target and then reaches it, so that a character comes to a full stop. */
function approach(value: number, target: number, grip: number, seconds: number): number {
  const rest = (value - target) * Math.exp(-grip * seconds);
  return Math.abs(rest) < 0.02 ? target : target + rest;
}

/**
 * A box that walks, jumps, swims, climbs and flies among blocks. Call `step` at a fixed rate.
 *
 * - Space that has not loaded is solid, except while it flies.
 * - It floats with its head out of water, and climbs a bank up to one block above the water.
 * - On a ladder it climbs while it rises or pushes against the wall, and otherwise slides down.
 * - When buried, it leaves by the shortest way within one block, or else goes to the first room above.
 *
 * @example
 * const sheep = new Character(engine.world, { width: 0.9, height: 1.2, walkSpeed: 2 });
 * sheep.moveTo([10, 80, 10]);
 * engine.on('tick', ({ seconds }) => sheep.step(seconds, { x: 1, autoJump: true }));
 */
export class Character {
  /** The middle of its soles. */
  readonly position: Vec3 = [0, 0, 0];
  /** In blocks a second. Change it to push the character. */
  readonly velocity: Vec3 = [0, 0, 0];
  readonly options: Required<CharacterOptions>;
  flying = false;
  /** @internal How quickly its velocity followed the intent in the last step. */
  grip = GRIP.ground;
  /** @internal Called in the middle of a step that meets a block, so it must only take note. */
  onImpact: ((impact: Impact) => void) | undefined;
  readonly #source: BlockSource;
  #onGround = false;
  #swimming = false;
  #climbing = false;
  /** A bit for each axis on which the last step was stopped. */
  #blocked = 0;

  constructor(source: BlockSource, options: CharacterOptions = {}) {
    checkKeys('A character', options, Object.keys(OPTIONS));
    this.#source = source;
    this.options = Object.fromEntries(
      Object.entries(OPTIONS).map(([name, { initial, min, max }]) => [
        name,
        checkNumber(name, options[name as keyof CharacterOptions] ?? initial, min, max),
      ]),
    ) as Required<CharacterOptions>;
  }

  get onGround(): boolean {
    return this.#onGround;
  }

  get swimming(): boolean {
    return this.#swimming;
  }

  /** @internal For a body that is moved from afar, and takes no steps. */
  set swimming(swimming: boolean) {
    this.#swimming = swimming;
  }

  get climbing(): boolean {
    return this.#climbing;
  }

  /** Whether a wall stopped its last step. */
  get atWall(): boolean {
    return (this.#blocked & SIDEWAYS) > 0;
  }

  get box(): Box {
    return copyBox(looseBox(), this.#start());
  }

  /** Puts its soles at a point, at rest. */
  moveTo(position: ReadonlyVec3): void {
    Object.assign(this.position, checkVec3('position', position, -WORLD_LIMIT, WORLD_LIMIT));
    this.velocity.fill(0);
    this.#onGround = this.#swimming = this.#climbing = false;
    this.#blocked = 0;
  }

  /** Whether a block with this id, in this cell, would be inside the character. */
  wouldCollide(cell: ReadonlyVec3, id: number): boolean {
    const { solid, boxes } = this.#source.blocks.get(id);
    return solid && boxes.some((obstacle) => overlapsInCell(this.box, obstacle, cell));
  }

  step(seconds: number, intent: Intent = {}): void {
    const { velocity } = this;
    checkNumber('seconds', seconds, 1e-6, 0.25);
    if (!(Math.abs(velocity[0]) + Math.abs(velocity[1]) + Math.abs(velocity[2]) <= MAX_SPEED))
      checkVec3('velocity', velocity, -MAX_SPEED, MAX_SPEED);
    checkNumber('intent.x', intent.x ?? 0, -MAX_SPEED, MAX_SPEED);
    checkNumber('intent.z', intent.z ?? 0, -MAX_SPEED, MAX_SPEED);
    checkNumber('intent.rise', intent.rise ?? 0, -MAX_SPEED, MAX_SPEED);
    const source = this.#source;
    if (highestIn(source, this.#start(), this.flying ? 'empty' : 'solid') > -Infinity) {
      if (isBuried(source, start)) this.#place(escape(source, start));
      velocity.fill(0);
    } else {
      this.#accelerate(seconds, intent);
      this.#move(seconds, intent);
    }
  }

  /** @internal Shoves it sideways as far as the blocks allow, without changing its velocity. */
  nudge(by: ReadonlyVec3): void {
    slide(this.#source, copyBox(moved, this.#start()), by, 'solid');
    this.#place(moved);
  }

  #start(): Box {
    const { position } = this;
    return standBox(start, position[0], position[1], position[2], this.options);
  }

  #place({ min, max }: Box): void {
    for (let axis = 0; axis < 3; axis++) {
      // Untouched axes keep their value, so that rounding cannot make a resting character creep.
      if (min[axis] === start.min[axis]) continue;
      const value = axis === 1 ? min[1] : (min[axis] + max[axis]) / 2;
      this.position[axis] = Math.min(WORLD_LIMIT, Math.max(-WORLD_LIMIT, value));
    }
  }

  #blockAt(height: number): BlockState {
    const { position } = this;
    const source = this.#source;
    return source.blocks.get(
      source.getBlock(floor(position[0]), floor(position[1] + height), floor(position[2])),
    );
  }

  /** How far the surface of the fluid is above a point of the body; negative where there is none. */
  #depthAt(height: number): number {
    const { position } = this;
    const y = position[1] + height;
    const level = fluidAt(this.#source, floor(position[0]), floor(y), floor(position[2])).fluidLevel;
    if (level === 0) return -1;
    const isCovered = fluidAt(this.#source, position[0], y + 1, position[2]).fluidLevel > 0;
    return floor(y) + (isCovered ? 2 : fluidHeight(level) / 16) - y;
  }

  #accelerate(seconds: number, { x = 0, z = 0, rise = 0, sprint = false, coast = false }: Intent): void {
    const { velocity, options, flying } = this;
    const depth = this.#depthAt(options.height * WATERLINE);
    // Rising faster than one can swim is a leap, which neither a fluid nor a ladder brakes.
    const isHeld = !flying && velocity[1] <= SWIM_SPEED;
    this.#swimming = isHeld && depth > -0.01;
    this.#climbing =
      isHeld && !this.#swimming && (this.#blockAt(0).climbable || this.#blockAt(0.4).climbable);
    const lift = Math.max(-1, Math.min(1, rise));

    let speed = options.walkSpeed * (sprint ? SPRINT.walking : 1);
    let grip = coast ? 0 : GRIP.air;
    if (flying) {
      speed = options.flySpeed * (sprint ? SPRINT.flying : 1);
      grip = GRIP.flying;
      velocity[1] = approach(velocity[1], lift * speed * 0.75, grip, seconds);
    } else if (this.#swimming) {
      speed *= 0.65;
      grip = GRIP.fluid;
      const swum = approach(velocity[1], lift * SWIM_SPEED || options.buoyancy, grip, seconds);
      velocity[1] = Math.min(swum, depth < 0.001 ? 0 : depth / seconds);
    } else {
      if (this.#onGround) grip = GRIP.ground * Math.max(0.02, 1 - this.#blockAt(-0.01).slippery);
      if (this.#depthAt(0.3) > 0) speed *= 0.75;
      if (this.#onGround && rise > 0) this.#leap(options.jumpHeight);
      // Falling gains speed only up to a limit, but a throw may be faster.
      velocity[1] = Math.max(velocity[1] - options.gravity * seconds, Math.min(velocity[1], -FALL_SPEED));
      if (this.#climbing && !coast && velocity[1] <= SWIM_SPEED)
        velocity[1] = CLIMB_SPEED * (lift || (this.atWall ? 1 : -0.5));
    }
    this.grip = grip || GRIP.air;
    if (grip === 0) return;
    const scale = speed / Math.max(1, Math.sqrt(x * x + z * z));
    velocity[0] = approach(velocity[0], x * scale, grip, seconds);
    velocity[2] = approach(velocity[2], z * scale, grip, seconds);
  }

  #leap(height: number): void {
    this.velocity[1] = Math.sqrt(2 * this.options.gravity * height);
    this.#onGround = false;
  }

  #move(seconds: number, intent: Intent): void {
    const { velocity, options } = this;
    const source = this.#source;
    for (let axis = 0; axis < 3; axis++) motion[axis] = velocity[axis] * seconds;
    const falls = motion[1] <= 0;
    // A flyer may outrun loading; should it end up in rock, `escape` frees it.
    const unloaded = this.flying ? 'empty' : 'solid';
    // What is thrown stops where it hits, and does not skid on for the rest of the step.
    const halts = intent.coast ? ANY_WAY & ~this.#blocked : 0;
    let blocked = slide(source, copyBox(moved, start), motion, unloaded, halts);
    const hits = blocked & ~this.#blocked;
    if (hits && this.onImpact) this.#tellImpact(hits);
    this.#onGround = falls && sweep(source, moved, 1, -0.001, unloaded) === 0;
    if (blocked & SIDEWAYS && this.#onGround && !intent.coast) blocked = this.#stepUp(blocked);
    this.#place(moved);
    this.#blocked = blocked;
    for (let axis = 0; axis < 3; axis++) {
      if (!(blocked & (1 << axis))) continue;
      const back = intent.coast ? -velocity[axis] * options.bounce : 0;
      const bounces = Math.abs(back) > MIN_BOUNCE_SPEED;
      velocity[axis] = bounces ? back : 0;
      if (bounces) this.#blocked &= ~(1 << axis);
      if (bounces && axis === 1) this.#onGround = false;
    }

    if (this.flying || !(blocked & SIDEWAYS)) return;
    const waterline = options.height * WATERLINE;
    if (this.#swimming && this.#depthAt(waterline) < 0.3) {
      if (!this.#leapOver(waterline + BANK_HEIGHTS[0], intent))
        this.#leapOver(waterline + BANK_HEIGHTS[1], intent);
    } else if (this.#onGround && intent.autoJump) {
      this.#leapOver(options.jumpHeight, intent);
    }
  }

  #tellImpact(hits: number): void {
    const axis = hits & 2 ? 1 : hits & 1 ? 0 : 2;
    const way = Math.sign(motion[axis]);
    if (sweep(this.#source, moved, axis, way * 0.001, 'empty') !== 0) return;
    const normal: Vec3 = [0, 0, 0];
    normal[axis] = -way;
    const speed = Math.abs(this.velocity[axis]);
    // Settling onto the ground where it was put is no impact.
    if (axis !== 1 || speed > MIN_BOUNCE_SPEED) this.onImpact!({ block: [...struck], normal, speed });
  }

  /** The rise that takes it over what stopped it on an axis; ∞ if that is over `limit`, or there is no headroom. */
  #liftOver(axis: number, distance: number, limit: number): number {
    const lift = liftClear(this.#source, shift(copyBox(probe, moved), axis, distance), limit);
    return lift > 0 && lift <= limit && sweep(this.#source, moved, 1, lift, 'solid') > lift - 1e-5
      ? lift
      : Infinity;
  }

  /** Goes on from the top of a low obstacle, and tells what stops it then. */
  #stepUp(blocked: number): number {
    const source = this.#source;
    let lift = Infinity;
    for (let axis = 0; axis < 3; axis += 2) {
      if (blocked & (1 << axis))
        lift = Math.min(
          lift,
          this.#liftOver(axis, Math.sign(motion[axis]) * 1e-4, this.options.stepHeight + 1e-6),
        );
    }
    if (lift === Infinity) return blocked;
    for (let axis = 0; axis < 3; axis++) motion[axis] -= moved.min[axis] - start.min[axis];
    motion[1] = 0;
    blocked = slide(source, shift(moved, 1, lift), motion, 'solid');
    shift(moved, 1, sweep(source, moved, 1, -lift, 'solid'));
    return blocked | 2;
  }

  /** Leaps this high if the wall that it is pushing against ends below that. */
  #leapOver(height: number, { x = 0, z = 0 }: Intent): boolean {
    for (let axis = 0; axis < 3; axis += 2) {
      const push = axis === 0 ? x : z;
      if (!(this.#blocked & (1 << axis)) || Math.abs(push) <= 0.3) continue;
      if (this.#liftOver(axis, Math.sign(push) * 0.01, height - 0.1) < Infinity)
        return (this.#leap(height), true);
    }
    return false;
  }
}

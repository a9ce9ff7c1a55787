/*
 * Bodies among blocks. A body is a box that is swept along one axis at a time against each block's own
 * boxes, so it slides along walls and never tunnels. All of it works on any `BlockSource`, with no browser.
 *
 *    findPath ─► points ─► an Intent ─► Character.step ─► sweep (collision.ts) ─► position
 *                                             └─► buried? escape.ts finds the way out
 */
import type { BlockSource } from '../voxels/block-source.ts';
import { fluidHeight } from '../blocks/block-state.ts';
import { checkKeys, checkNumber, checkVec3 } from '../base/check.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { isBuried, type Movement, overlapsInCell, shifted, slide, someCell, sweep } from './collision.ts';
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
}

/** What a character tries to do during one step. */
export interface Intent {
  /** The way to go, along the world's axes. A length of 1 is full speed. */
  readonly x?: number;
  readonly z?: number;
  /** Above 0 jumps, or swims or flies up; below 0 dives or flies down. */
  readonly rise?: number;
  readonly sprint?: boolean;
  /** Jumps by itself at a ledge that a jump can clear. */
  readonly autoJump?: boolean;
}

const OPTIONS = {
  width: { initial: 0.6, min: 0.05, max: 16 },
  height: { initial: 1.8, min: 0.05, max: 16 },
  stepHeight: { initial: 0.6, min: 0, max: 16 },
  jumpHeight: { initial: 1.25, min: 0, max: 64 },
  walkSpeed: { initial: 4.6, min: 0, max: 256 },
  flySpeed: { initial: 12, min: 0, max: 256 },
  gravity: { initial: 28, min: 0, max: 256 },
};

const MAX_SPEED = 4096;
const FALL_SPEED = 60;
const SWIM_SPEED = 3.2;
const FLOAT_SPEED = 0.7;
const SPRINT = { walking: 1.6, flying: 4 };
/** How quickly the velocity follows the intent, per second. */
const GRIP = { ground: 16, air: 6, fluid: 6, flying: 8 };
/** The share of its height at which a character floats. */
const WATERLINE = 0.6;
/** A swimmer climbs onto a bank level with the water, or one block above it. */
const BANK_HEIGHTS = [0.3, 1.3];

/** Eases towards a target and then reaches it, so that a character comes to a full stop. */
function approach(value: number, target: number, grip: number, seconds: number): number {
  const rest = (value - target) * Math.exp(-grip * seconds);
  return Math.abs(rest) < 0.02 ? target : target + rest;
}

/**
 * A box that walks, jumps, swims and flies among blocks. Call `step` at a fixed rate.
 *
 * - Space that has not loaded is solid, except while it flies.
 * - It floats with its head out of water, and climbs a bank up to one block above the water.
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
  readonly #source: BlockSource;
  #onGround = false;
  #swimming = false;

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

  get box(): Box {
    const [x, y, z] = this.position;
    const half = this.options.width / 2;
    return { min: [x - half, y, z - half], max: [x + half, y + this.options.height, z + half] };
  }

  /** Puts its soles at a point, at rest. */
  moveTo(position: ReadonlyVec3): void {
    Object.assign(this.position, checkVec3('position', position, -WORLD_LIMIT, WORLD_LIMIT));
    this.velocity.fill(0);
    this.#onGround = this.#swimming = false;
  }

  /** Whether a block with this id, in this cell, would be inside the character. */
  wouldCollide(cell: ReadonlyVec3, id: number): boolean {
    const { solid, boxes } = this.#source.blocks.get(id);
    return solid && boxes.some((obstacle) => overlapsInCell(this.box, obstacle, cell));
  }

  step(seconds: number, intent: Intent = {}): void {
    checkNumber('seconds', seconds, 1e-6, 0.25);
    checkVec3('velocity', this.velocity, -MAX_SPEED, MAX_SPEED);
    for (const name of ['x', 'z', 'rise'] as const) {
      checkNumber(`intent.${name}`, intent[name] ?? 0, -MAX_SPEED, MAX_SPEED);
    }
    const source = this.#source;
    if (isBuried(source, this.box)) {
      this.#place(escape(source, this.box));
      this.velocity.fill(0);
    } else if (!this.flying && someCell(this.box, (cell) => !source.isLoaded(...cell))) {
      this.velocity.fill(0);
    } else {
      this.#accelerate(seconds, intent);
      this.#move(seconds, intent);
    }
  }

  #place({ min, max }: Box): void {
    const { box, position } = this;
    for (const axis of [0, 1, 2]) {
      // Untouched axes keep their value, so that rounding cannot make a resting character creep.
      if (min[axis] === box.min[axis]) continue;
      const value = axis === 1 ? min[1] : (min[axis] + max[axis]) / 2;
      position[axis] = Math.min(WORLD_LIMIT, Math.max(-WORLD_LIMIT, value));
    }
  }

  /** How far the surface of the fluid is above a point of the body; negative where there is none. */
  #depthAt(height: number): number {
    const source = this.#source;
    const [x, feet, z] = this.position;
    const y = feet + height;
    const levelAt = (cellY: number): number => source.blocks.get(source.getBlock(x, cellY, z)).fluidLevel;
    const level = levelAt(y);
    if (level === 0) return -1;
    return Math.floor(y) + (levelAt(y + 1) > 0 ? 2 : fluidHeight(level) / 16) - y;
  }

  #accelerate(seconds: number, { x = 0, z = 0, rise = 0, sprint = false }: Intent): void {
    const { velocity, options, flying } = this;
    const depth = this.#depthAt(options.height * WATERLINE);
    // Rising faster than one can swim is a leap, which the fluid does not brake.
    this.#swimming = !flying && depth > -0.01 && velocity[1] <= SWIM_SPEED;
    const lift = Math.max(-1, Math.min(1, rise));

    let speed = options.walkSpeed * (sprint ? SPRINT.walking : 1);
    let grip = this.#onGround ? GRIP.ground : GRIP.air;
    if (flying) {
      [speed, grip] = [options.flySpeed * (sprint ? SPRINT.flying : 1), GRIP.flying];
      velocity[1] = approach(velocity[1], lift * speed * 0.75, grip, seconds);
    } else if (this.#swimming) {
      [speed, grip] = [speed * 0.65, GRIP.fluid];
      const swum = approach(velocity[1], lift * SWIM_SPEED || FLOAT_SPEED, grip, seconds);
      velocity[1] = Math.min(swum, depth < 0.001 ? 0 : depth / seconds);
    } else {
      if (this.#depthAt(0.3) > 0) speed *= 0.75;
      if (this.#onGround && rise > 0) this.#leap(options.jumpHeight);
      velocity[1] = Math.max(velocity[1] - options.gravity * seconds, -FALL_SPEED);
    }
    const scale = speed / Math.max(1, Math.hypot(x, z));
    velocity[0] = approach(velocity[0], x * scale, grip, seconds);
    velocity[2] = approach(velocity[2], z * scale, grip, seconds);
  }

  #leap(height: number): void {
    this.velocity[1] = Math.sqrt(2 * this.options.gravity * height);
    this.#onGround = false;
  }

  #move(seconds: number, intent: Intent): void {
    const { velocity, options } = this;
    const motion = velocity.map((speed) => speed * seconds) as Vec3;
    // A flyer may outrun loading; should it end up in rock, `escape` frees it.
    const unloaded = this.flying ? 'empty' : 'solid';
    let moved = slide(this.#source, this.box, motion, unloaded);
    const stands = (box: Box): boolean => sweep(this.#source, box, 1, -0.001, unloaded) === 0;
    if ((moved.blocked[0] || moved.blocked[2]) && motion[1] <= 0 && stands(moved.box)) {
      moved = this.#stepUp(motion, moved);
    }
    this.#place(moved.box);
    this.#onGround = motion[1] <= 0 && stands(moved.box);
    for (const axis of [0, 1, 2]) if (moved.blocked[axis]) velocity[axis] = 0;

    if (this.flying || !(moved.blocked[0] || moved.blocked[2])) return;
    let ledges: number[] = [];
    if (this.#swimming && this.#depthAt(options.height * WATERLINE) < 0.3) {
      ledges = BANK_HEIGHTS.map((bank) => options.height * WATERLINE + bank);
    } else if (this.#onGround && intent.autoJump) {
      ledges = [options.jumpHeight];
    }
    const ledge = ledges.find((height) => this.#clears(height, intent, moved));
    if (ledge !== undefined) this.#leap(ledge);
  }

  /** Tries the same move from a step higher, and keeps it if it gets further. */
  #stepUp(motion: ReadonlyVec3, level: Movement): Movement {
    const source = this.#source;
    const start = shifted(this.box, 1, level.box.min[1] - this.position[1]);
    const progress = ({ min }: Box): number => Math.hypot(min[0] - start.min[0], min[2] - start.min[2]);
    // The lowest lift that helps, since a higher one may hit a lintel.
    for (const share of [0.25, 0.5, 0.75, 1]) {
      const lift = sweep(source, start, 1, this.options.stepHeight * share, 'solid');
      const { box, blocked } = slide(source, shifted(start, 1, lift), [motion[0], 0, motion[2]], 'solid');
      if (progress(box) > progress(level.box) + 1e-4) {
        return {
          box: shifted(box, 1, sweep(source, box, 1, -lift, 'solid')),
          blocked: [blocked[0], true, blocked[2]],
        };
      }
    }
    return level;
  }

  /** Whether the wall that the character is pushing against ends below this height. */
  #clears(height: number, { x = 0, z = 0 }: Intent, { box, blocked }: Movement): boolean {
    const source = this.#source;
    const raised = shifted(box, 1, sweep(source, box, 1, height - 0.1, 'solid'));
    const passes = (axis: number, push: number): boolean =>
      blocked[axis] && Math.abs(push) > 0.3 && sweep(source, raised, axis, push * 0.1, 'solid') !== 0;
    return passes(0, x) || passes(2, z);
  }
}

/*
 * The moves of a walker, each tried with its own box against the blocks' own boxes. A move is three legs:
 *
 *             ┌──── across ────┐
 *        lift │   ▄▄▄          │ fall, until the ground, a fluid or a ladder holds it
 *      ▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀      ▼
 *
 * So slabs, stairs, carpets and doors need no rules of their own.
 */
import type { ReadonlyVec3, Vec3 } from '../base/space.ts';
import { fluidHeight } from '../blocks/block-state.ts';
import type { BlockSource } from '../voxels/block-source.ts';
import { fluidAt, WATERLINE } from './character.ts';
import { liftClear, looseBox, standBox, stretch, sweep } from './collision.ts';
import { type Moves, STEP_LENGTHS, type Visit } from './path-search.ts';

export interface GaitOptions {
  readonly width: number;
  readonly height: number;
  readonly maxStep: number;
  readonly maxDrop: number;
  readonly diagonals: boolean;
  /** Whether it enters fluids. It never enters those that glow, such as lava. */
  readonly swims: boolean;
  /** Above 1, a search visits fewer places and its path may be that much longer than the shortest. */
  readonly haste: number;
}

/** Straight steps come first. */
const DX = [1, -1, 0, 0, 1, 1, -1, -1];
const DZ = [0, 0, 1, -1, 1, -1, 1, -1];
/** A higher rise is a leap. */
const MAX_STRIDE = 0.6;
/** A leap passes a gap in a wall in steps of about this, so it misses a tighter one. */
const LEAP_ROOM = 0.06;
/** How far above its waterline a swimmer gets onto a bank. */
const BANK = 1.15;
const MAX_SURFACING = 64;
/** Heights are rounded to this part of a block, so that two ways to one place agree on it. */
const HEIGHT_STEPS = 2 ** 22;

const box = /* @__PURE__ */ looseBox();

export class Gait implements Moves {
  /** Where in its column a body stands: one of even width stands on the corner. */
  readonly middle: number;
  /** What held the body at the end of the last `rest`. */
  holder: 'ground' | 'fluid' | 'ladder' = 'ground';
  /** The highest that the feet got in the last `move`. */
  over = 0.5;
  readonly #source: BlockSource;
  readonly #options: GaitOptions;
  /** A rim that holds only the body's edge is no place to stand, since a walker is never exactly on its mark. */
  readonly #sole: { width: number; height: number };

  constructor(source: BlockSource, options: GaitOptions) {
    this.#source = source;
    this.#options = options;
    this.#sole = { width: Math.max(options.width / 2, options.width - 0.4), height: options.height };
    this.middle = (Math.ceil(options.width) % 2) / 2;
  }

  estimate(dx: number, dy: number, dz: number): number {
    const { diagonals, haste } = this.#options;
    return haste * (dx + dy + dz - (diagonals ? Math.min(dx, dz) * (2 - STEP_LENGTHS[2]) : 0));
  }

  /** The height at which a body that is let go here comes to rest. NaN if that is below `lowest`, or not allowed. */
  rest(x: number, y: number, z: number, lowest: number): number {
    const source = this.#source;
    const options = this.#options;
    const waterline = options.height * WATERLINE;
    let feet = y + sweep(source, standBox(box, x, y, z, options), 1, lowest - 0.001 - y, 'solid');
    this.holder = 'ground';
    for (let cell = Math.floor(y + waterline); cell + 1 > feet + 1e-5; cell--) {
      let fluid = fluidAt(source, x, cell, z);
      if (fluid.fluidLevel > 0) {
        if (!options.swims || fluid.light[0] + fluid.light[1] + fluid.light[2] > 0) return NaN;
        let top = cell;
        while (top < cell + MAX_SURFACING && fluidAt(source, x, top + 1, z).fluidLevel > 0)
          fluid = fluidAt(source, x, ++top, z);
        const afloat = top + fluidHeight(fluid.fluidLevel) / 16 - waterline;
        if (afloat > feet) {
          feet = y + sweep(source, box, 1, afloat - y, 'solid');
          this.holder = 'fluid';
          break;
        }
      }
      if (cell <= y && source.blocks.get(source.getBlock(x, cell, z)).climbable) {
        if (Math.min(y, cell + 1) < feet + 1e-5) continue;
        feet = Math.min(y, cell + 1);
        this.holder = 'ladder';
        break;
      }
    }
    if (feet < lowest) return NaN;
    if (this.holder === 'ground' && !this.#holds(x, feet, z, 0.01)) return NaN;
    return Math.round(feet * HEIGHT_STEPS) / HEIGHT_STEPS;
  }

  /** The column and height at which it stands at a point. At a ledge that may be the column beside the point's. */
  footing([x, y, z]: ReadonlyVec3): Vec3 | undefined {
    const { middle } = this;
    const half = Math.min(0.49, this.#options.width / 2);
    // Whole numbers name a cell.
    const columns = (at: number): number[] =>
      (Number.isInteger(at) ? [at] : [at, at - half, at + half]).map((part) => Math.round(part - middle) | 0);
    const floor = Math.floor(y + 1e-5);
    const waterline = this.#options.height * WATERLINE;
    let lower: Vec3 | undefined;
    for (const cellX of columns(x)) {
      for (const cellZ of columns(z)) {
        standBox(box, cellX + middle, y, cellZ + middle, this.#options);
        const level = y + liftClear(this.#source, box, 1);
        // From the lower step of stairs, the middle of the cell is at the next floor.
        if (level >= floor + 1 && level > y + 0.6) continue;
        const feet = this.rest(cellX + middle, level, cellZ + middle, floor - 1 - waterline);
        if (feet > y - 0.6) return [cellX, feet, cellZ];
        if (feet > floor - 1 - (this.holder === 'fluid' ? waterline : 0)) lower ??= [cellX, feet, cellZ];
      }
    }
    return lower;
  }

  /** Whether something holds a body here, or is in its way. */
  hasGround(x: number, y: number, z: number): boolean {
    return liftClear(this.#source, standBox(box, x, y - 0.01, z, this.#options), 0) > 0;
  }

  /** Where the feet end after a move that rises by `least` to `most` on its way; NaN if there is no such move. */
  move(x: number, y: number, z: number, dx: number, dz: number, most: number, least = 0): number {
    const source = this.#source;
    const options = this.#options;
    stretch(stretch(standBox(box, x, y + least, z, options), 0, dx), 2, dz);
    const lift = least + liftClear(source, box, most - least);
    const over = (this.over = y + lift);
    if (lift > most || (least > 0 && lift === least)) return NaN;
    if (lift > 0) {
      const room = lift > MAX_STRIDE ? LEAP_ROOM : 0;
      if (sweep(source, standBox(box, x, y, z, options), 1, lift, 'solid') < lift - 1e-5) return NaN;
      if (sweep(source, standBox(box, x + dx, over, z + dz, options), 1, room, 'solid') < room) return NaN;
    }
    return this.rest(x + dx, over, z + dz, y - options.maxDrop);
  }

  forEachMove(cellX: number, y: number, cellZ: number, visit: Visit): void {
    const source = this.#source;
    const options = this.#options;
    const x = cellX + this.middle;
    const z = cellZ + this.middle;
    this.rest(x, y, z, y - 0.01);
    const from = this.holder;
    const most =
      from === 'ground' ? options.maxStep : from === 'fluid' ? options.height * WATERLINE + BANK : 0;
    for (let way = 0; way < (options.diagonals ? 8 : 4); way++) {
      const dx = DX[way];
      const dz = DZ[way];
      // A short body that climbs high may have the choice of going under a block or onto it.
      for (let least = 0; least === 0 || least < most; least = this.over - y + options.height) {
        const end = this.move(x, y, z, dx, dz, most, least);
        const { over, holder } = this;
        if (Number.isNaN(end) || (way > 3 && over > Math.max(y, end) + 1e-5)) continue;
        if (from !== 'fluid' && holder !== 'fluid' && (from === 'ground' || holder === 'ground')) {
          // Between two posts there is nothing to walk on, and a narrow body falls through a smaller gap.
          const dip = Math.min(y, end) - over - 0.01;
          let hasGap = false;
          for (let side = options.width < 0.6 ? -1 : 0, last = -side; side <= last && !hasGap; side++) {
            standBox(box, x + dx * (0.5 + 0.2 * side), over, z + dz * (0.5 + 0.2 * side), options);
            hasGap = sweep(source, box, 1, dip, 'solid') === dip;
          }
          if (hasGap) continue;
        }
        if (from === 'fluid' && way > 3 && over > y) continue;
        if (over - y > MAX_STRIDE && holder === 'ground') {
          // A leap needs a broad place to leave from and to land on, which also keeps animals inside a fence.
          if (!this.#holds(x + dx * 0.65, end, z + dz * 0.65, MAX_STRIDE)) continue;
          if (from === 'ground' && !this.#holds(x + dx * 0.35, y, z + dz * 0.35, MAX_STRIDE)) continue;
        }
        const length = STEP_LENGTHS[way > 3 ? 2 : 1] * (holder === 'fluid' ? 2 : 1);
        visit(cellX + dx, end, cellZ + dz, length + over - y + Math.abs(over - end), over);
      }
    }
    if (from === 'fluid') return;
    for (let way = -1; way <= 1; way += 2) {
      const rung = way > 0 ? Math.floor(y) : Math.ceil(y) - 1;
      if (!source.blocks.get(source.getBlock(x, rung, z)).climbable) continue;
      const level =
        y + sweep(source, standBox(box, x, y, z, options), 1, rung + Math.max(way, 0) - y, 'solid');
      const end = this.rest(x, level, z, level - options.maxDrop);
      if (Math.abs(end - y) > 0.01) visit(cellX, end, cellZ, Math.abs(end - y), Math.max(y, end));
    }
  }

  /** Whether there is ground under the middle of its soles, less than `depth` down. */
  #holds(x: number, y: number, z: number, depth: number): boolean {
    return sweep(this.#source, standBox(box, x, y, z, this.#sole), 1, -depth, 'empty') > -depth;
  }
}

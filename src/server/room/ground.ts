/*
 * An edit needs no terrain, but water and creatures do. So the server loads terrain only where somebody
 * would see them move: around a player with an engine, and in the regions that a client has loaded. A game
 * gets it around every player.
 */
import { setTimeout } from 'node:timers/promises';
import type { ReadonlyVec3 } from '../../base/space.ts';
import type { ToServer } from '../../net/wire/messages.ts';
import { MAX_SECTION_COORDINATE } from '../../storage/section-record.ts';
import { cubeAt } from '../../voxels/boxes.ts';
import { GridMap, type GridPoint } from '../../voxels/grid-map.ts';
import type { World } from '../../world/world.ts';

const MAX_PLAYER_SECTIONS = 1024;
const MAX_WORLD_SECTIONS = 32_768;
/** In sections, around a player. */
const REACH = [3, 2, 3];
const RECENTER_BLOCKS = 24;
/** Generating runs this long at a time, and then rests for twice as long as it took. */
const SLICE_MILLISECONDS = 8;
const FULL_MILLISECONDS = 500;

interface Hold extends GridPoint {
  release?: () => void;
}

/** The terrain of one player. */
export interface Plot {
  center: ReadonlyVec3 | undefined;
  watch: ToServer<'watch'> | undefined;
  holds: GridMap<Hold>;
  /** Still to be loaded, the most urgent last. */
  missing: Hold[];
}

export class Ground {
  readonly #world: World;
  readonly #isAroundAll: boolean;
  readonly #fail: (error: unknown) => void;
  /** Those with sections to load, which take turns. */
  readonly #waiting = new Set<Plot>();
  #isLoading = false;

  constructor(world: World, isAroundAll: boolean, fail: (error: unknown) => void) {
    this.#world = world;
    this.#isAroundAll = isAroundAll;
    this.#fail = fail;
  }

  newPlot(): Plot {
    return { center: undefined, watch: undefined, holds: new GridMap(), missing: [] };
  }

  follow(plot: Plot, position: ReadonlyVec3, watch = plot.watch): void {
    const isWanted = this.#isAroundAll || watch?.isViewed === true;
    const { center } = plot;
    const hasMoved =
      isWanted && !center?.every((part, axis) => Math.abs(part - position[axis]) < RECENTER_BLOCKS);
    if (!hasMoved && watch === plot.watch) return;
    plot.watch = watch;
    if (hasMoved || !isWanted) plot.center = isWanted ? [...position] : undefined;
    this.#plan(plot);
  }

  clear(plot: Plot): void {
    plot.center = plot.watch = undefined;
    this.#plan(plot);
  }

  #plan(plot: Plot): void {
    const [before, holds] = [plot.holds, new GridMap<Hold>()];
    const middle = plot.center?.map((part) => Math.floor(part / 32));
    const around = middle && {
      low: middle.map((part, axis) => part - REACH[axis]),
      high: middle.map((part, axis) => part + REACH[axis]),
    };
    // Counted whether or not boxes overlap, which also bounds the work here.
    let left = MAX_PLAYER_SECTIONS;
    for (const { low, high } of [...(around ? [around] : []), ...(plot.watch?.loaded.toReversed() ?? [])]) {
      if (low.some((first, axis) => first > high[axis])) continue;
      for (let x = low[0]; x <= high[0] && left > 0; x++) {
        for (let z = low[2]; z <= high[2] && left > 0; z++) {
          for (let y = low[1]; y <= high[1] && left > 0; y++, left--) {
            const isInWorld =
              Math.max(x, y, z) < MAX_SECTION_COORDINATE && Math.min(x, y, z) >= -MAX_SECTION_COORDINATE;
            if (isInWorld && !holds.get(x, y, z)) holds.add(before.get(x, y, z) ?? { x, y, z });
          }
        }
      }
    }
    for (const hold of before) if (!holds.get(hold.x, hold.y, hold.z)) hold.release?.();
    const distanceOf = ({ x, y, z }: GridPoint): number =>
      middle ? Math.hypot(x - middle[0], z - middle[2]) + Math.abs(y - middle[1]) / 8 : 0;
    plot.holds = holds;
    plot.missing = [...holds].filter(({ release }) => !release).sort((a, b) => distanceOf(b) - distanceOf(a));
    if (plot.missing.length === 0) return void this.#waiting.delete(plot);
    this.#waiting.add(plot);
    if (!this.#isLoading) void this.#load();
  }

  async #load(): Promise<void> {
    const { sections, saves } = this.#world;
    this.#isLoading = true;
    await setTimeout();
    let started = performance.now();
    // A plot goes to the back after each section, and the loop goes on over what is added.
    for (const plot of this.#waiting) {
      this.#waiting.delete(plot);
      if (saves.isClosed) break;
      const isFull = sections.loaded.size >= MAX_WORLD_SECTIONS;
      const hold = isFull ? undefined : plot.missing.pop();
      if (plot.missing.length > 0) this.#waiting.add(plot);
      if (hold && !hold.release) await this.#loadOne(plot, hold);
      const spent = performance.now() - started;
      if (spent < SLICE_MILLISECONDS && !isFull) continue;
      await setTimeout(isFull ? FULL_MILLISECONDS : 2 * spent, undefined, { ref: false });
      started = performance.now();
    }
    this.#isLoading = false;
  }

  async #loadOne(plot: Plot, hold: Hold): Promise<void> {
    const { x, y, z } = hold;
    try {
      hold.release = await this.#world.sections.holdRegion(cubeAt(32 * x, 32 * y, 32 * z, 32));
      if (plot.holds.get(x, y, z) !== hold) hold.release();
    } catch (error) {
      if (!this.#world.saves.isClosed) this.#fail(error);
    }
  }
}

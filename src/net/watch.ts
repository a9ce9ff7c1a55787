import type { Box, ReadonlyVec3 } from '../base/space.ts';
import { gridRange } from '../voxels/boxes.ts';
import { MAX_BOXES, MAX_DETAIL, MAX_REACH } from './wire/limits.ts';
import type { ToServer } from './wire/messages.ts';

/** Sections beyond the detail distance: the far view's finest nodes reach that far, and the center may lag. */
const MARGIN = 5;
/** How far a client without an engine sees, in sections. */
const BOT_REACH = 4;
const RECENTER_SECTIONS = 2;
/** How many places stay watched after they were edited or let go. */
const MAX_RECENT = 64;

type Range = ToServer<'watch'>['loaded'][number];

const rangeOf = (box: Box): Range => {
  const [low, high] = gridRange(box);
  return { low, high };
};

const contains = (outer: Range, inner: Range): boolean =>
  inner.low.every((low, axis) => low >= outer.low[axis] && inner.high[axis] <= outer.high[axis]);

/** The part of the world that a client wants to be told of: its view, its regions, and where it has just edited. */
export class Watch {
  readonly #regions = new Set<Range>();
  readonly #recent = new Set<Range>();
  readonly #waiters = new Set<{ id: number; end: (error?: Error) => void }>();
  #view = { center: [0, 0, 0] as ReadonlyVec3, detail: BOT_REACH, reach: BOT_REACH, isViewed: false };
  #id = 1;
  #sentId = 0;
  #answeredId = 0;
  #hasFar = false;

  /** Whether the server has sent all that is wanted. */
  get isWhole(): boolean {
    return this.#answeredId === this.#id && this.#hasFar;
  }

  get isDue(): boolean {
    return this.#sentId !== this.#id;
  }

  follow(position: ReadonlyVec3): void {
    const center = position.map((part) => Math.floor(part / 32)) as unknown as ReadonlyVec3;
    if (center.every((part, axis) => Math.abs(part - this.#view.center[axis]) < RECENTER_SECTIONS)) return;
    this.#view.center = center;
    this.#id++;
  }

  /** Takes the distances of the engine that shows the world, or nothing when none does. */
  setView(settings: { viewDistance: number; detailDistance: number } | undefined): void {
    const sectionsOf = (distance: number, max: number): number =>
      Math.min(Math.ceil(distance / 32) + MARGIN, max);
    const reach = settings ? sectionsOf(settings.viewDistance, MAX_REACH) : BOT_REACH;
    const detail = settings ? Math.min(sectionsOf(settings.detailDistance, MAX_DETAIL), reach) : BOT_REACH;
    const view = this.#view;
    if (view.reach === reach && view.detail === detail && view.isViewed === Boolean(settings)) return;
    this.#view = { center: view.center, detail, reach, isViewed: Boolean(settings) };
    this.#id++;
  }

  /** Returns a function that lets the region go. */
  hold(region: Box): () => void {
    if (this.#regions.size >= MAX_BOXES)
      throw new RangeError(`A shared world holds at most ${MAX_BOXES} regions at a time. Release one first.`);
    const range = rangeOf(region);
    this.#regions.add(range);
    this.#id++;
    return () => void (this.#regions.delete(range) && this.#remember(range));
  }

  /** Makes sure that the place of an own edit is watched, or the edit would vanish when it is confirmed. */
  touch(bounds: Box): void {
    const range = rangeOf(bounds);
    const { center, detail } = this.#view;
    const isInView = center.every(
      (part, axis) => range.low[axis] >= part - detail && range.high[axis] <= part + detail,
    );
    if (isInView || [...this.#regions].some((region) => contains(region, range))) return;
    const known = [...this.#recent].find((recent) => contains(recent, range));
    if (known && this.#recent.delete(known)) return void this.#recent.add(known);
    // Whole cubes of four sections, because the next edit is likely to be close by.
    const [low, high] = [range.low.map((part) => part & ~3), range.high.map((part) => part | 3)];
    this.#remember({ low, high } as unknown as Range);
  }

  /** A new connection has been told nothing. */
  restart(): void {
    this.#id++;
  }

  take(): ToServer<'watch'> {
    const id = (this.#sentId = this.#id);
    return { kind: 'watch', id, ...this.#view, loaded: [...this.#regions], others: [...this.#recent] };
  }

  /** Resolves when all that is now wanted exactly has come. */
  answered(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiters.add({ id: this.#id, end: (error) => (error ? reject(error) : resolve()) });
      this.answer(this.#answeredId, this.#hasFar);
    });
  }

  answer(id: number, isWhole: boolean): void {
    [this.#answeredId, this.#hasFar] = [id, isWhole];
    for (const waiter of this.#waiters) if (waiter.id <= id && this.#waiters.delete(waiter)) waiter.end();
  }

  fail(error: Error): void {
    for (const waiter of this.#waiters) waiter.end(error);
    this.#waiters.clear();
  }

  #remember(range: Range): void {
    this.#recent.add(range);
    if (this.#recent.size > MAX_RECENT) this.#recent.delete(this.#recent.values().next().value!);
    this.#id++;
  }
}

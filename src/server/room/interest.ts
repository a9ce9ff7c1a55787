/*
 * Which sections one client has, and how finely. What it watches is sent once as a whole, nearest first and
 * as fast as it reads, and from then on as changes. Sections without edits are never sent, so joining costs
 * what has been built in view.
 */
import { toClient, type ToServer } from '../../net/wire/messages.ts';
import { blocksOf } from '../../net/wire/parts.ts';
import { roughen } from '../../net/wire/rough.ts';
import { blockKey } from '../../storage/block-record.ts';
import { encodeSection, type SectionContents } from '../../storage/section-record.ts';
import { GridMap, type GridPoint, liesWithin } from '../../voxels/grid-map.ts';
import { mergeRuns } from '../../voxels/runs.ts';
import { NOTHING } from '../../world/edit-layer.ts';
import type { World } from '../../world/world.ts';
import type { Guest } from './guest.ts';

const NO_BODY = new Uint8Array(0);

/** A message about one section, and the blocks that a client must know to read it. */
export interface Parcel {
  readonly bytes: Uint8Array;
  readonly blocks: readonly string[];
}

interface Held extends GridPoint {
  step: number;
}

interface Range {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

const isEmpty = ({ runs, flow, data }: SectionContents): boolean =>
  runs.length + flow.length + data.size === 0;
const include = (places: GridMap<GridPoint>, { x, y, z }: GridPoint): void =>
  void (places.get(x, y, z) ?? places.add({ x, y, z }));

export class Interest {
  /** Whether the client has had all that it watched, once. Until then it may lack its own last edits. */
  hasCaughtUp = false;

  readonly #world: World;
  readonly #guest: Guest;
  readonly #held = new GridMap<Held>();
  /** Those that are to be sent as a whole, or forgotten. The far ones wait for the others. */
  readonly #near = new GridMap<GridPoint>();
  readonly #far = new GridMap<GridPoint>();
  /** Rough ones that have changed, and wait so that many changes are sent as one. */
  readonly #outdated = new GridMap<GridPoint>();
  readonly #defined = new Set<string>();
  #watch: ToServer<'watch'> | undefined;
  #boxes: Range[] = [];
  /** The boxes that have not been searched for sections since the watch changed, the next one last. */
  #unsearched: Range[] = [];
  /** How much of the watch the client is known to have. */
  #answered: 'nothing' | 'near' | 'all' = 'all';

  constructor(world: World, guest: Guest) {
    this.#world = world;
    this.#guest = guest;
  }

  get hasWork(): boolean {
    return this.#near.size + this.#far.size > 0 || this.#answered !== 'all';
  }

  setWatch(watch: ToServer<'watch'>): void {
    const reach = Math.max(watch.reach, watch.detail);
    const view = {
      low: watch.center.map((part) => part - reach),
      high: watch.center.map((part) => part + reach),
    };
    [this.#watch, this.#boxes, this.#answered] = [watch, [...watch.loaded, ...watch.others], 'nothing'];
    this.#unsearched = [...this.#boxes, view];
    for (const held of this.#held) this.#queueIfWrong(held);
  }

  /** Called before a section changes. `change` makes the message, which is only done if somebody needs it. */
  noteChange(place: GridPoint, isOwn: boolean, change: () => Parcel): void {
    const { x, y, z } = place;
    const [step, held] = [this.#stepAt(place), this.#held.get(x, y, z)];
    if (step !== 1) return void ((step > 1 || held) && include(this.#outdated, place));
    const isWaiting = this.#near.get(x, y, z) ?? this.#far.get(x, y, z) ?? this.#outdated.get(x, y, z);
    const isKnown = !isWaiting && (held ? held.step === 1 : isEmpty(this.#world.sections.edits.at(x, y, z)));
    // An own edit must be back before its confirmation is, or it would flicker.
    if (!isOwn && (!isKnown || this.#guest.isBusy)) return include(this.#near, place);
    if (!isKnown) this.#sendWhole(place);
    else if (!held) this.#held.add({ x, y, z, step });
    this.#deliver(change());
  }

  refreshRough(): void {
    for (const place of this.#outdated) include(this.#far, place);
    this.#outdated.clear();
  }

  /** Sends sections until the client has enough to read, or the time has come. */
  pump(until: number): void {
    while (this.#unsearched.length > 0) {
      this.#search(this.#unsearched.pop()!);
      if (performance.now() > until) return;
    }
    for (const queue of [this.#near, this.#far]) {
      for (const place of queue) {
        if (this.#guest.isBusy || performance.now() > until) return;
        this.#sendWhole(place);
      }
      const answered = this.#far.size === 0 ? 'all' : 'near';
      if (this.#answered === 'all' || this.#answered === answered) continue;
      this.#guest.send({ kind: 'watched', id: this.#watch!.id, isWhole: answered === 'all' });
      [this.#answered, this.hasCaughtUp] = [answered, true];
    }
  }

  #search({ low, high }: Range): void {
    const { edits, world: saved } = this.#world.saves.shown;
    edits.commit();
    const found = [...saved.records.sections.within(low, high)];
    for (const place of found.sort((a, b) => this.#distanceTo(a) - this.#distanceTo(b)))
      this.#queueIfWrong(place);
  }

  #queueIfWrong(place: GridPoint): void {
    const { x, y, z } = place;
    const [step, held] = [this.#stepAt(place), this.#held.get(x, y, z)?.step ?? 0];
    const isOutdated = step === 1 && (this.#outdated.get(x, y, z) ?? this.#far.get(x, y, z));
    if (step !== held || isOutdated) include(step > 1 ? this.#far : this.#near, place);
  }

  #distanceTo({ x, y, z }: GridPoint): number {
    const { center } = this.#watch!;
    return Math.max(Math.abs(x - center[0]), Math.abs(y - center[1]), Math.abs(z - center[2]));
  }

  /** 1 where the client wants a section exactly, a coarse cell's side where roughly, and 0 where not at all. */
  #stepAt(place: GridPoint): number {
    if (!this.#watch) return 0;
    const { detail, reach } = this.#watch;
    const distance = this.#distanceTo(place);
    if (distance <= detail) return 1;
    for (const { low, high } of this.#boxes) if (liesWithin(place, low, high)) return 1;
    return distance > reach ? 0 : Math.min(2 ** Math.ceil(Math.log2(distance / detail)), 32);
  }

  #sendWhole(place: GridPoint): void {
    const { x, y, z } = place;
    const [step, held] = [this.#stepAt(place), this.#held.get(x, y, z)];
    for (const queue of [this.#near, this.#far, this.#outdated]) {
      const queued = queue.get(x, y, z);
      if (queued) queue.delete(queued);
    }
    if (held) this.#held.delete(held);
    if (step === 0)
      return held && this.#guest.send({ kind: 'section', step, record: { x, y, z, body: NO_BODY } });
    this.#held.add({ x, y, z, step });

    const { blocks, sections } = this.#world;
    let contents = sections.edits.at(x, y, z);
    if (step > 1)
      contents = {
        ...NOTHING,
        runs: roughen(
          mergeRuns(contents.runs, contents.flow, (_, id) => id),
          step,
          blocks,
        ),
      };
    const body = encodeSection(contents, (id) => sections.edits.names.nameOf(id));
    this.#deliver({
      bytes: toClient.encode({ kind: 'section', step, record: { x, y, z, body } }),
      blocks: blocksOf(body),
    });
  }

  /** A block's definition goes before the first section that has it. Built-in blocks need none. */
  #deliver({ bytes, blocks }: Parcel): void {
    for (const name of blocks) {
      const definition = this.#defined.has(name)
        ? undefined
        : this.#world.saves.shown.world.records.get(blockKey(name));
      if (!definition) continue;
      this.#guest.send({ kind: 'block', name, definition });
      this.#defined.add(name);
    }
    this.#guest.sendEncoded(bytes);
  }
}

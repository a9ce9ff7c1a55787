/*
 * Which sections one client has, and how finely. What it watches is sent once as a whole, nearest first and
 * as fast as it reads, and from then on as changes. Sections without edits are never sent, so joining costs
 * what has been built in view.
 */
import { toClient, type ToServer } from '../../net/wire/messages.ts';
import { blocksOf } from '../../net/wire/parts.ts';
import { roughen } from '../../net/wire/rough.ts';
import { blockKey } from '../../storage/block-record.ts';
import { encodeSection } from '../../storage/section-record.ts';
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

export class Interest {
  /** Whether the client has had all that it watched, once. Until then it may lack its own last edits. */
  hasCaughtUp = false;

  readonly #world: World;
  readonly #guest: Guest;
  readonly #held = new GridMap<Held>();
  /** Those that are to be sent as a whole, in order. */
  #queue = new GridMap<GridPoint>();
  /** Rough ones that have changed, and wait so that many changes are sent as one. */
  readonly #outdated = new GridMap<GridPoint>();
  readonly #defined = new Set<string>();
  #watch: ToServer<'watch'> | undefined;
  #boxes: ToServer<'watch'>['loaded'] = [];
  #isAnswerDue = false;

  constructor(world: World, guest: Guest) {
    this.#world = world;
    this.#guest = guest;
  }

  get hasWork(): boolean {
    return this.#queue.size > 0 || this.#isAnswerDue;
  }

  setWatch(watch: ToServer<'watch'>): void {
    [this.#watch, this.#boxes, this.#isAnswerDue] = [watch, [...watch.loaded, ...watch.others], true];
    const wanted = new GridMap<GridPoint>();
    const want = ({ x, y, z }: GridPoint): unknown => wanted.get(x, y, z) ?? wanted.add({ x, y, z });
    const consider = (place: GridPoint): void => {
      const [step, has] = [this.#stepAt(place), this.#held.get(place.x, place.y, place.z)?.step ?? 0];
      if (step !== has) want(place);
    };
    for (const place of this.#queue) want(place);
    for (const held of this.#held) consider(held);
    const reach = Math.max(watch.reach, watch.detail);
    const view = {
      low: watch.center.map((part) => part - reach),
      high: watch.center.map((part) => part + reach),
    };
    const { edits, world: saved } = this.#world.saves.shown;
    edits.commit();
    for (const { low, high } of [view, ...this.#boxes]) {
      for (const place of saved.records.sections.within(low, high)) consider(place);
    }

    const ranked = [...wanted].map((place) => ({
      place,
      step: this.#stepAt(place),
      distance: this.#distanceTo(place),
    }));
    this.#queue = new GridMap();
    for (const { place } of ranked.sort((a, b) => a.step - b.step || a.distance - b.distance))
      this.#queue.add(place);
  }

  /** Called before a section changes. `change` makes the message, which is only done if somebody needs it. */
  noteChange(place: GridPoint, isOwn: boolean, change: () => Parcel): void {
    const { x, y, z } = place;
    const step = this.#stepAt(place);
    if (step === 0) return;
    if (step > 1) return void (this.#outdated.get(x, y, z) ?? this.#outdated.add({ x, y, z }));
    const queued = this.#queue.get(x, y, z);
    // An own edit must be back before its confirmation is, or it would flicker.
    if (!isOwn && (queued || this.#guest.isBusy)) return void (queued ?? this.#queue.add({ x, y, z }));
    if (queued) this.#sendWhole(queued);
    this.#deliver(change());
    if (!this.#held.get(x, y, z)) this.#held.add({ x, y, z, step });
  }

  refreshRough(): void {
    for (const place of this.#outdated)
      if (!this.#queue.get(place.x, place.y, place.z)) this.#queue.add(place);
    this.#outdated.clear();
  }

  /** Sends sections until the client has enough to read, or the time has come. */
  pump(until: number): void {
    for (const place of this.#queue) {
      if (this.#guest.isBusy || performance.now() > until) return;
      this.#sendWhole(place);
    }
    if (!this.#isAnswerDue) return;
    this.#guest.send({ kind: 'watched', id: this.#watch!.id });
    [this.#isAnswerDue, this.hasCaughtUp] = [false, true];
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
    this.#queue.delete(place);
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

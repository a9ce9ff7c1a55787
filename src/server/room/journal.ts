/*
 * The players' latest edits, each with what lay under it, for undoing and rolling back. They are stored as they
 * are kept, back to back in pages, and the oldest page goes when the journal is full:
 *
 *   entry:  cause player session seq target │ place after place before │ …
 */
import { ByteReader, ByteWriter, concatBytes } from '../../base/bytes.ts';
import { type PlacedRecord, readPlaced, writePlaced } from '../../net/wire/messages.ts';
import { decodePart, encodePart, stillAsLeft } from '../../net/wire/parts.ts';
import { SERVER_PREFIX } from '../../storage/records.ts';
import type { SavedWorld } from '../../storage/saved-world.ts';
import { decodeSection } from '../../storage/section-record.ts';
import { GridMap, type GridPoint } from '../../voxels/grid-map.ts';
import { cellsIn, type Runs } from '../../voxels/runs.ts';
import { type Edit, partOf, type SectionEdit } from '../../world/edit.ts';
import type { World } from '../../world/world.ts';

const PREFIX = `${SERVER_PREFIX}journal:`;
const MAX_JOURNAL_BYTES = 64 * 2 ** 20;
/** The last page is written again with every commit, so it is small. */
const PAGE_BYTES = 8192;
/** About what the objects of an entry take, and those of each of its sections. */
const [ENTRY_BYTES, PART_BYTES] = [256, 64];
/** A 'rollBack' has no sections: it tells that all its player's earlier entries were taken back. */
const CAUSES = ['edit', 'undo', 'redo', 'rollBack'] as const;

export interface Heading {
  readonly cause: (typeof CAUSES)[number];
  readonly player: string;
  readonly session: string;
  readonly seq: number;
  /** The `seq` that an undo or redo takes back. */
  readonly target: number;
}

export interface Entry extends Heading {
  readonly page: Page;
  /** Where its sections lie in the page. */
  readonly start: number;
  readonly end: number;
  isTakenBack: boolean;
}

/** An entry's share of one section: where its page has the record of the blocks, and their first and last cell. */
interface Mark {
  readonly entry: Entry;
  readonly offset: number;
  readonly first: number;
  readonly last: number;
}

const lastCellOf = (runs: Runs): number => runs[runs.length - 3] + runs[runs.length - 2] - 1;

interface Page {
  readonly number: number;
  bytes: Uint8Array;
  readonly entries: Entry[];
  memory: number;
}

const keyOf = (session: string, seq: number): string => `${session} ${seq}`;

function* partsOf({ page, start, end }: Entry): Generator<{ after: PlacedRecord; before: PlacedRecord }> {
  for (const reader = new ByteReader(page.bytes.subarray(start, end)); reader.remaining > 0;)
    yield { after: readPlaced(reader), before: readPlaced(reader) };
}

export class Journal {
  readonly #world: World;
  readonly #saved: SavedWorld;
  readonly #maxBytes: number;
  readonly #pages: Page[] = [];
  readonly #changed = new Set<Page>();
  readonly #bySeq = new Map<string, Entry>();
  /** For each section, the oldest first. */
  readonly #bySection = new GridMap<GridPoint & { marks: Mark[] }>();
  #memory = 0;

  constructor(world: World, maxBytes = MAX_JOURNAL_BYTES) {
    this.#world = world;
    this.#saved = world.saves.shown.world;
    this.#maxBytes = maxBytes;
    const keys = [...this.#saved.records.others.keys()].filter((key) => key.startsWith(PREFIX));
    for (const number of keys.map((key) => Number(key.slice(PREFIX.length))).sort((a, b) => a - b)) {
      const page = { number, bytes: this.#saved.records.get(PREFIX + number)!, entries: [], memory: 0 };
      this.#pages.push(page);
      this.#index(page, 0);
    }
  }

  find(session: string, seq: number): Entry | undefined {
    return this.#bySeq.get(keyOf(session, seq));
  }

  /** The entries that still show in the world, the latest first. */
  standing(): Entry[] {
    return this.#pages.flatMap(({ entries }) => entries.filter(stands)).reverse();
  }

  add(
    { cause, player, session, seq, target }: Heading,
    after: readonly SectionEdit[],
    before: readonly SectionEdit[],
  ): void {
    const [writer, parts, { names }] = [new ByteWriter(), new ByteWriter(), this.#world.sections.edits];
    after.forEach((part, at) =>
      [part, before[at]].forEach((side) => writePlaced(parts, encodePart(side, names))),
    );
    writer.number(CAUSES.indexOf(cause));
    writer.text(player);
    writer.text(session);
    writer.number(seq);
    writer.number(target);
    writer.bytes(parts.finish());

    let page = this.#pages.at(-1);
    if (!page || page.bytes.length >= PAGE_BYTES)
      this.#pages.push(
        (page = { number: (page?.number ?? 0) + 1, bytes: new Uint8Array(0), entries: [], memory: 0 }),
      );
    const start = page.bytes.length;
    page.bytes = concatBytes([page.bytes, writer.finish()]);
    this.#index(page, start);
    this.#changed.add(page);
    while (this.#memory > this.#maxBytes && this.#pages.length > 1) this.#dropOldest();
  }

  /** The edit that takes an entry back, but for the cells that have been changed or built over since. */
  reversalOf(entry: Entry): Edit {
    const { edits } = this.#world.sections;
    const sections: SectionEdit[] = [];
    let cells = 0;
    // It may have left the journal while a roll-back was under way.
    for (const { after, before } of this.find(entry.session, entry.seq) === entry ? partsOf(entry) : []) {
      let part = stillAsLeft(decodePart(before, edits.names), decodePart(after, edits.names), edits);
      const { marks } = this.#bySection.get(part.x, part.y, part.z)!;
      for (let at = marks.length - 1; marks[at].entry !== entry && part.runs.length > 0; at--) {
        const { entry: later, offset, first, last } = marks[at];
        if (
          last < part.runs[0] ||
          first > lastCellOf(part.runs) ||
          later.player === entry.player ||
          !stands(later)
        )
          continue;
        const { body } = readPlaced(new ByteReader(later.page.bytes.subarray(offset)));
        part = partOf(part, decodeSection(body).runs, false);
      }
      cells += cellsIn(part.runs);
      if (part.runs.length > 0) sections.push(part);
    }
    return { kind: cells > 64 ? 'region' : 'cells', sections };
  }

  /** Moves the changes into the world's records. */
  commit(): void {
    for (const { number, bytes } of this.#changed) this.#saved.set(PREFIX + number, bytes);
    this.#changed.clear();
  }

  /** Takes note of a page's entries from an offset on. */
  #index(page: Page, from: number): void {
    const reader = new ByteReader(page.bytes);
    for (reader.skip(from); reader.remaining > 0;) {
      const cause = CAUSES[reader.uint8()];
      const [player, session] = [reader.text('A player', Infinity), reader.text('A session', Infinity)];
      const [seq, target] = [reader.number('seq', Infinity), reader.number('target', Infinity)];
      const end = reader.number('A length', Infinity) + reader.offset;
      const entry = {
        cause,
        player,
        session,
        seq,
        target,
        page,
        start: reader.offset,
        end,
        isTakenBack: false,
      };
      let memory = ENTRY_BYTES + end - entry.start;
      for (; reader.offset < end; memory += PART_BYTES) {
        const offset = reader.offset;
        const [{ x, y, z, body }] = [readPlaced(reader), readPlaced(reader)];
        const { runs } = decodeSection(body);
        const { marks } = this.#bySection.get(x, y, z) ?? this.#bySection.add({ x, y, z, marks: [] });
        marks.push({ entry, offset, first: runs[0], last: lastCellOf(runs) });
      }
      const taken =
        cause === 'rollBack'
          ? this.standing().filter((other) => other.player === player)
          : [this.find(session, target)];
      for (const other of taken) if (other) other.isTakenBack = true;
      page.entries.push(entry);
      this.#bySeq.set(keyOf(session, seq), entry);
      page.memory += memory;
      this.#memory += memory;
    }
  }

  #dropOldest(): void {
    const page = this.#pages.shift()!;
    for (const entry of page.entries) {
      this.#bySeq.delete(keyOf(entry.session, entry.seq));
      for (const { after } of partsOf(entry)) {
        const list = this.#bySection.get(after.x, after.y, after.z)!;
        list.marks.shift();
        if (list.marks.length === 0) this.#bySection.delete(list);
      }
    }
    this.#memory -= page.memory;
    this.#changed.delete(page);
    this.#saved.set(PREFIX + page.number, undefined);
  }
}

const stands = ({ cause, isTakenBack }: Entry): boolean =>
  !isTakenBack && (cause === 'edit' || cause === 'redo');

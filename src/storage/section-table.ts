/*
 * An object and an array for each section would take thirty times the bytes of a scattered edit. So the
 * records lie back to back in pages, sorted by x, z and y, like the leaves of a B-tree:
 *
 *   page:  x z y length body │ x z y length body │ …
 *
 * Pages are replaced, never changed, so a copy of the table shares them and a body stays valid.
 */
import { ByteReader, ByteWriter, concatBytes } from '../base/bytes.ts';
import { type GridPoint, liesWithin } from '../voxels/grid-map.ts';

export interface SectionEntry extends GridPoint {
  readonly body: Uint8Array;
}

const PAGE_BYTES = 2048;

/** Walks through a page without making an object for each record. */
class Cursor implements GridPoint {
  x = 0;
  y = 0;
  z = 0;
  /** Where the record begins, where its body does, and where it ends. */
  start = 0;
  bodyStart = 0;
  end = 0;
  readonly #reader: ByteReader;

  constructor(page: Uint8Array) {
    this.#reader = new ByteReader(page);
  }

  next(): boolean {
    const reader = this.#reader;
    this.start = this.end;
    if (reader.remaining === 0) return false;
    this.x = reader.signed('x', 2 ** 30);
    this.z = reader.signed('z', 2 ** 30);
    this.y = reader.signed('y', 2 ** 30);
    this.bodyStart = reader.skip(reader.number('length', Infinity));
    this.end = reader.offset;
    return true;
  }

  /** Stops at the first record that is not before a place, and tells whether it is at that place. */
  seek(place: GridPoint): boolean {
    while (this.next()) if (compare(this, place) >= 0) return compare(this, place) === 0;
    return false;
  }
}

const compare = (a: GridPoint, b: GridPoint): number => a.x - b.x || a.z - b.z || a.y - b.y;

function firstOf(page: Uint8Array): GridPoint {
  const cursor = new Cursor(page);
  cursor.next();
  return cursor;
}

function write(writer: ByteWriter, { x, y, z }: GridPoint, body: Uint8Array): ByteWriter {
  writer.signed(x);
  writer.signed(z);
  writer.signed(y);
  writer.bytes(body);
  return writer;
}

/** Cuts records into pages of about equal size. A large record has a page to itself. */
function paged(records: Uint8Array): Uint8Array[] {
  const share = records.length / Math.ceil(records.length / PAGE_BYTES);
  if (share === records.length) return [records];
  const pages: Uint8Array[] = [];
  for (let start = 0, cursor = new Cursor(records); cursor.next();) {
    if (cursor.start > start && cursor.end - start > PAGE_BYTES)
      pages.push(records.slice(start, (start = cursor.start)));
    if (cursor.end - start >= share || cursor.end === records.length)
      pages.push(records.slice(start, (start = cursor.end)));
  }
  return pages;
}

/** The encoded records of a world's edited sections, in little more memory than their bytes. */
export class SectionTable {
  #pages: Uint8Array[];
  #size: number;

  /** Takes entries for different places, in any order. */
  constructor(entries: SectionEntry[] = []) {
    const writer = new ByteWriter();
    for (const entry of entries.sort(compare)) write(writer, entry, entry.body);
    this.#pages = paged(writer.finish());
    this.#size = entries.length;
  }

  get size(): number {
    return this.#size;
  }

  copy(): SectionTable {
    const copy = new SectionTable();
    [copy.#pages, copy.#size] = [[...this.#pages], this.#size];
    return copy;
  }

  get(place: GridPoint): Uint8Array | undefined {
    const page = this.#pages[this.#pageOf(place)];
    const cursor = page && new Cursor(page);
    return cursor?.seek(place) ? page.subarray(cursor.bodyStart, cursor.end) : undefined;
  }

  /** Without a body, removes the record. */
  set(place: GridPoint, body: Uint8Array | undefined): void {
    const index = this.#pageOf(place);
    const page = this.#pages[index] ?? new Uint8Array(0);
    const cursor = new Cursor(page);
    const isThere = cursor.seek(place);
    const record = body ? [write(new ByteWriter(), place, body).finish()] : [];
    const rest = page.subarray(isThere ? cursor.end : cursor.start);
    this.#pages.splice(index, 1, ...paged(concatBytes([page.subarray(0, cursor.start), ...record, rest])));
    this.#size += record.length - Number(isThere);
  }

  /** The records from `low` to `high`, both included. The bounds may be infinite. */
  *within(low: readonly number[], high: readonly number[]): Generator<SectionEntry> {
    const pages = this.#pages;
    for (let index = this.#pageOf({ x: low[0], y: low[1], z: low[2] }); index < pages.length; index++) {
      const [page, first] = [pages[index], firstOf(pages[index])];
      if (first.x > high[0]) return;
      const next = pages[index + 1] && firstOf(pages[index + 1]);
      if (next?.x === first.x && (first.z > high[2] || next.z < low[2])) continue;
      for (const cursor = new Cursor(page); cursor.next();) {
        const { x, y, z, bodyStart, end } = cursor;
        if (liesWithin(cursor, low, high)) yield { x, y, z, body: page.subarray(bodyStart, end) };
      }
    }
  }

  [Symbol.iterator](): Generator<SectionEntry> {
    return this.within([-Infinity, -Infinity, -Infinity], [Infinity, Infinity, Infinity]);
  }

  /** The last page that does not begin after a place, or else the first. */
  #pageOf(place: GridPoint): number {
    let [low, high] = [0, this.#pages.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (compare(firstOf(this.#pages[middle]), place) > 0) high = middle - 1;
      else low = middle;
    }
    return low;
  }
}

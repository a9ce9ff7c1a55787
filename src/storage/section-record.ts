import { SECTION_SIZE, SECTION_VOLUME, WORLD_LIMIT } from '../base/space.ts';
import { ByteReader, ByteWriter } from '../base/bytes.ts';

/** A name of 256 characters, a state and an alias's suffix, in UTF-8. */
export const MAX_NAME_BYTES = 1024;
const SECTION_KEY = /^(0|-?[1-9]\d{0,7}),(0|-?[1-9]\d{0,7}),(0|-?[1-9]\d{0,7})$/;
const MIN_RUN_BYTES = 3;

/** One section's edits. It names its own blocks, so that it depends on no other record. */
export interface SectionRecord {
  readonly names: readonly string[];
  /** Triples of start, length and index into `names`. */
  readonly runs: Uint16Array;
}

/** The low corner, in blocks, of the section that a record's key names; nothing for another key. */
export function sectionOrigin(key: string): number[] | undefined {
  const match = SECTION_KEY.exec(key);
  const origin = match?.slice(1).map((part) => Number(part) * SECTION_SIZE);
  return origin?.every((part) => Math.abs(part) <= WORLD_LIMIT) ? origin : undefined;
}

/** `runs` holds triples of start, length and block id, in rising order. */
export function encodeSection(runs: Uint16Array, nameOf: (id: number) => string): Uint8Array {
  const indices = new Map<number, number>();
  for (let at = 2; at < runs.length; at += 3) if (!indices.has(runs[at])) indices.set(runs[at], indices.size);

  const writer = new ByteWriter();
  writer.number(indices.size);
  for (const id of indices.keys()) writer.text(nameOf(id));
  writer.number(runs.length / 3);
  for (let at = 0, end = 0; at < runs.length; at += 3) {
    writer.number(runs[at] - end);
    writer.number(runs[at + 1] - 1);
    writer.number(indices.get(runs[at + 2])!);
    end = runs[at] + runs[at + 1];
  }
  return writer.finish();
}

export function decodeSection(body: Uint8Array): SectionRecord {
  const reader = new ByteReader(body);
  const names: string[] = [];
  const nameCount = reader.number('The number of block names', SECTION_VOLUME);
  while (names.length < nameCount) names.push(reader.text("A block name's length", MAX_NAME_BYTES));

  const maxRuns = Math.min(SECTION_VOLUME, Math.floor(reader.remaining / MIN_RUN_BYTES));
  const runs = new Uint16Array(3 * reader.number('The number of runs', maxRuns));
  for (let at = 0, end = 0; at < runs.length; at += 3) {
    runs[at] = end + reader.number('The gap before a run', SECTION_VOLUME - 1 - end);
    runs[at + 1] = 1 + reader.number("A run's length", SECTION_VOLUME - 1 - runs[at]);
    runs[at + 2] = reader.number("A run's block", nameCount - 1);
    end = runs[at] + runs[at + 1];
  }
  reader.end();
  return { names, runs };
}

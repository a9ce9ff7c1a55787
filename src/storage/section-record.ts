import { ByteReader, ByteWriter } from '../base/bytes.ts';
import { SECTION_SIZE, SECTION_VOLUME, WORLD_LIMIT } from '../base/space.ts';
import { type CellData, MAX_CELL_DATA_BYTES, NO_DATA } from '../voxels/cell-data.ts';
import type { GridPoint } from '../voxels/grid-map.ts';
import { NO_RUNS, type Runs } from '../voxels/runs.ts';

/** A name of 256 characters, a state and an alias's suffix, in UTF-8. */
export const MAX_NAME_BYTES = 4096;
export const MAX_SECTION_COORDINATE = WORLD_LIMIT / SECTION_SIZE;
const SECTION_KEY = /^(0|-?[1-9]\d{0,7}),(0|-?[1-9]\d{0,7}),(0|-?[1-9]\d{0,7})$/;
const MIN_RUN_BYTES = 3;

/** What lies over one section's terrain. */
export interface SectionContents {
  /** The blocks that were put there. */
  readonly runs: Runs;
  /** The fluid that has flowed over those and the terrain. */
  readonly flow: Runs;
  readonly data: CellData;
}

/** The section that a record's key names; nothing for another key. */
export function sectionPlace(key: string): GridPoint | undefined {
  const [, x, y, z] = SECTION_KEY.exec(key)?.map(Number) ?? [];
  return Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) <= MAX_SECTION_COORDINATE ? { x, y, z } : undefined;
}

/** The record names its own blocks, so that it depends on no other. */
export function encodeSection(
  { runs, flow, data }: SectionContents,
  nameOf: (id: number) => string,
): Uint8Array {
  const indices = new Map<number, number>();
  for (const list of [runs, flow]) {
    for (let at = 2; at < list.length; at += 3)
      if (!indices.has(list[at])) indices.set(list[at], indices.size);
  }
  const writer = new ByteWriter();
  const writeRuns = (list: Runs): void => {
    writer.number(list.length / 3);
    for (let at = 0, end = 0; at < list.length; end = list[at] + list[at + 1], at += 3) {
      writer.number(list[at] - end);
      writer.number(list[at + 1] - 1);
      writer.number(indices.get(list[at + 2])!);
    }
  };
  writer.number(indices.size);
  for (const id of indices.keys()) writer.text(nameOf(id));
  writeRuns(runs);
  if (flow.length + data.size === 0) return writer.finish();

  writeRuns(flow);
  writer.number(data.size);
  for (const [index, json] of data) {
    writer.number(index);
    writer.text(json);
  }
  return writer.finish();
}

/** Checks all of a record. The values of its runs are indices into `names`, until `withIds` replaces them. */
export function decodeSection(body: Uint8Array): SectionContents & { names: string[] } {
  const reader = new ByteReader(body);
  const names: string[] = [];
  const nameCount = reader.number('The number of block names', 2 * SECTION_VOLUME - 1);
  while (names.length < nameCount) names.push(reader.text("A block name's length", MAX_NAME_BYTES));
  const runs = readRuns(reader, nameCount);
  if (reader.remaining === 0) return { names, runs, flow: NO_RUNS, data: NO_DATA };

  const flow = readRuns(reader, nameCount);
  const data = new Map<number, string>();
  for (let left = reader.number('The number of cells with data', SECTION_VOLUME); left > 0; left--) {
    const index = reader.number("A cell's index", SECTION_VOLUME - 1);
    data.set(index, reader.text("The length of a cell's data", MAX_CELL_DATA_BYTES));
    JSON.parse(data.get(index)!);
  }
  reader.end();
  return { names, runs, flow, data };
}

/** Turns what `decodeSection` gave into block ids, in place. */
export function withIds(
  { names, runs, flow, data }: ReturnType<typeof decodeSection>,
  idOf: (name: string) => number,
): SectionContents {
  const ids = names.map(idOf);
  for (const list of [runs, flow]) for (let at = 2; at < list.length; at += 3) list[at] = ids[list[at]];
  return { runs, flow, data };
}

function readRuns(reader: ByteReader, nameCount: number): Runs {
  const maxRuns = Math.min(SECTION_VOLUME, Math.floor(reader.remaining / MIN_RUN_BYTES));
  const runs = new Uint16Array(3 * reader.number('The number of runs', maxRuns));
  for (let at = 0, end = 0; at < runs.length; end = runs[at] + runs[at + 1], at += 3) {
    runs[at] = end + reader.number('The gap before a run', SECTION_VOLUME - 1 - end);
    runs[at + 1] = 1 + reader.number("A run's length", SECTION_VOLUME - 1 - runs[at]);
    runs[at + 2] = reader.number("A run's block", nameCount - 1);
  }
  return runs;
}

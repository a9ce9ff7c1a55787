/*
 * A patch is an edit as bytes. It names its blocks, and defines each when it first uses it, so another
 * world can replay a stream of them whatever its ids. docs/saving.md has the layout.
 */
import { ByteReader, ByteWriter } from '../base/bytes.ts';
import { describe, messageOf } from '../base/check.ts';
import { type BlockRegistry, MAX_BLOCK_ID } from '../blocks/block-registry.ts';
import { statesOf } from '../blocks/block-state.ts';
import { decodeBlock, encodeBlock, fetchesTextures } from '../storage/block-record.ts';
import { seal, unseal } from '../storage/checksum.ts';
import {
  decodeSection,
  encodeSection,
  MAX_NAME_BYTES,
  MAX_SECTION_COORDINATE,
  withIds,
} from '../storage/section-record.ts';
import { GridMap, type GridPoint } from '../voxels/grid-map.ts';
import { ABSENT, NO_RUNS, UNEDITED, valueInRuns } from '../voxels/runs.ts';
import { type BlockNames, splitName } from './block-names.ts';
import { type Edit, EDIT_KINDS } from './edit.ts';

export const MAX_PATCH_BYTES = 64 * 2 ** 20;
export const MAX_PATCH_SECTIONS = 16_384;
export const MAX_ORIGIN_LENGTH = 256;
/** An edit goes on in another patch past this size, which leaves room for any one section or definition. */
const SPLIT_BYTES = 16 * 2 ** 20;
/** More cells than this are announced as a region. */
const MAX_SINGLE_CELLS = 4096;
const VERSION = 1;
const SEAL = 'patch';
const [DEFINITION, SECTION] = [0, 1];
/** The name of UNEDITED, which no block can have. */
export const TERRAIN = '';

/** Encodes an edit, nearly always as one patch. `defined` holds the blocks that the stream has had. */
export function encodePatches(
  { kind, sections }: Edit,
  origin: string,
  blocks: BlockRegistry,
  names: BlockNames,
  defined: Set<number>,
): Uint8Array[] {
  const writers: ByteWriter[] = [];
  let sectionCount = 0;
  const startEntry = (entry: number): ByteWriter => {
    let writer = writers.at(-1);
    if (!writer || writer.length > SPLIT_BYTES || sectionCount === MAX_PATCH_SECTIONS) {
      writers.push((writer = new ByteWriter()));
      writer.number(VERSION);
      writer.number(EDIT_KINDS.indexOf(kind));
      writer.text(origin);
      sectionCount = 0;
    }
    writer.number(entry);
    return writer;
  };
  const nameOf = (id: number): string => {
    if (id === UNEDITED) return TERRAIN;
    const [name, { baseId, definition }] = [names.nameOf(id), blocks.get(id)];
    const body =
      id === 0 || defined.has(baseId) || blocks.isPlaceholder(id) ? undefined : encodeBlock(definition);
    defined.add(baseId);
    if (!body || body.length > 2 * SPLIT_BYTES) return name;
    const writer = startEntry(DEFINITION);
    writer.text(splitName(name)[0]);
    writer.bytes(body);
    return name;
  };
  for (const { x, y, z, runs, data } of sections) {
    const body = encodeSection({ runs, flow: NO_RUNS, data }, nameOf);
    const writer = startEntry(SECTION);
    for (const coordinate of [x, y, z]) writer.signed(coordinate);
    writer.bytes(body);
    sectionCount++;
  }
  return writers.map((writer) => seal(SEAL, writer.finish()));
}

/** Checks all of a patch, and only then adds the blocks that it needs. */
export function decodePatch(
  bytes: Uint8Array,
  blocks: BlockRegistry,
  names: BlockNames,
): { edit: Edit; origin: string } {
  if (!(bytes instanceof Uint8Array))
    throw new TypeError(`A patch must be a Uint8Array, but is ${describe(bytes)}.`);
  let patch: ReturnType<typeof readPatch>;
  try {
    patch = readPatch(bytes, blocks);
  } catch (cause) {
    throw new Error(`The patch was refused. ${messageOf(cause)}`, { cause });
  }
  for (const [name, body] of patch.definitions) names.learn(name, body);
  return { edit: editOf(patch, names), origin: patch.origin };
}

/** Gives the blocks of a patch their ids. One that is not known becomes a placeholder. */
export function editOf(patch: ReturnType<typeof readPatch>, names: BlockNames): Edit {
  const sections = [...patch.sections].map(({ x, y, z, record }) => {
    const { runs, data } = withIds(record, (name) => (name === TERRAIN ? UNEDITED : names.idOf(name)));
    return { x, y, z, runs, data };
  });
  return { kind: patch.kind, sections };
}

/** Checks a patch, and changes nothing. */
export function readPatch(
  bytes: Uint8Array,
  blocks: BlockRegistry,
): {
  kind: Edit['kind'];
  origin: string;
  definitions: Map<string, Uint8Array>;
  sections: GridMap<GridPoint & { record: ReturnType<typeof decodeSection> }>;
} {
  if (bytes.length > MAX_PATCH_BYTES)
    throw new Error(`It has ${bytes.length} bytes, and the limit is ${MAX_PATCH_BYTES}.`);
  const body = unseal(SEAL, bytes);
  if (!body) throw new Error('It is damaged: its checksum does not match.');
  const reader = new ByteReader(body);
  const version = reader.number('Its version', Infinity);
  if (version !== VERSION) throw new Error(`It has version ${version}, and this program reads ${VERSION}.`);
  const patch: ReturnType<typeof readPatch> = {
    kind: EDIT_KINDS[reader.number('Its kind', EDIT_KINDS.length - 1)],
    origin: reader.text("Its origin's length", 3 * MAX_ORIGIN_LENGTH).slice(0, MAX_ORIGIN_LENGTH),
    definitions: new Map(),
    sections: new GridMap(),
  };
  const newNames = new Set<string>();
  const need = (name: string): void => {
    if (name !== TERRAIN && !blocks.has(name)) newNames.add(name);
    if (blocks.count + newNames.size > MAX_BLOCK_ID)
      throw new Error(`Its blocks do not fit the ${MAX_BLOCK_ID} ids.`);
  };
  let cells = 0;
  while (reader.remaining > 0) {
    if (reader.number('The kind of an entry', SECTION) === DEFINITION) {
      const [name, record] = [
        reader.text("A block name's length", MAX_NAME_BYTES),
        reader.bytes("A definition's length"),
      ];
      const definition = decodeBlock(name, record);
      // Another's patch must not make the page fetch an address; such a block shows as a placeholder.
      if (fetchesTextures(definition)) continue;
      for (const state of statesOf(definition, 1)) need(state.name);
      patch.definitions.set(name, new Uint8Array(record));
      continue;
    }
    if (patch.sections.size === MAX_PATCH_SECTIONS)
      throw new Error(`It has more than ${MAX_PATCH_SECTIONS} sections.`);
    const [x, y, z] = [0, 1, 2].map(() => reader.signed("A section's coordinate", MAX_SECTION_COORDINATE));
    const record = decodeSection(reader.bytes("A section's length"));
    const { runs, flow, data } = record;
    const hasStrayData = [...data.keys()].some(
      (index) => patch.kind === 'flow' || valueInRuns(runs, index) === ABSENT,
    );
    if (patch.sections.get(x, y, z) || runs.length === 0 || flow.length > 0 || hasStrayData) {
      throw new Error(`Its section (${x}, ${y}, ${z}) is malformed.`);
    }
    record.names.forEach(need);
    for (let at = 1; at < runs.length; at += 3) cells += runs[at];
    patch.sections.add({ x, y, z, record });
  }
  if (cells <= MAX_SINGLE_CELLS) return patch;
  if (patch.kind === 'flow') throw new Error(`It lets fluid flow in more than ${MAX_SINGLE_CELLS} cells.`);
  return { ...patch, kind: 'region' };
}

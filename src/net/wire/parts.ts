/* One section's share of an edit, as both ends handle it. */
import { ByteReader } from '../../base/bytes.ts';
import { builtInTexture } from '../../blocks/textures/index.ts';
import { decodeBlock, fetchesTextures } from '../../storage/block-record.ts';
import {
  decodeSection,
  encodeSection,
  MAX_NAME_BYTES,
  type SectionContents,
  withIds,
} from '../../storage/section-record.ts';
import { NO_RUNS, UNEDITED } from '../../voxels/runs.ts';
import { type BlockNames, splitName } from '../../world/block-names.ts';
import { differences, partOf, type SectionEdit } from '../../world/edit.ts';
import type { EditLayer } from '../../world/edit-layer.ts';
import { TERRAIN } from '../../world/patch.ts';
import type { PlacedRecord } from './messages.ts';

export function encodePart({ x, y, z, runs, data }: SectionEdit, names: BlockNames): PlacedRecord {
  const nameOf = (id: number): string => (id === UNEDITED ? TERRAIN : names.nameOf(id));
  return { x, y, z, body: encodeSection({ runs, flow: NO_RUNS, data }, nameOf) };
}

export function decodePart({ x, y, z, body }: PlacedRecord, names: BlockNames): SectionEdit {
  const { runs, data } = withIds(decodeSection(body), (name) =>
    name === TERRAIN ? UNEDITED : names.idOf(name),
  );
  return { x, y, z, runs, data };
}

export const decodeContents = (body: Uint8Array, names: BlockNames): SectionContents =>
  withIds(decodeSection(body), (name) => names.idOf(name));

const builtInNames = /* @__PURE__ */ new Set<string>();
const isBuiltIn = (name: string): boolean =>
  builtInNames.has(name) || Boolean(builtInTexture(name) && builtInNames.add(name));

/** Whether a block can be drawn without fetching anything. A word that names no built-in texture is an address too. */
export const isSelfContained = (name: string, definition: Uint8Array): boolean =>
  !fetchesTextures(decodeBlock(name, definition), isBuiltIn);

/** The blocks that a record names, without their states. */
export function blocksOf(body: Uint8Array): string[] {
  const reader = new ByteReader(body);
  const blocks: string[] = [];
  for (let left = reader.number('The number of block names', 0xffff); left > 0; left--)
    blocks.push(splitName(reader.text("A block name's length", MAX_NAME_BYTES))[0]);
  return blocks;
}

/** The part of `back` whose cells are still as `done` left them. */
export const stillAsLeft = (back: SectionEdit, done: SectionEdit, edits: EditLayer): SectionEdit =>
  partOf(back, differences(done, edits.under(done)), false);

/* The files that stand for a save wherever it is kept: an index, the regions, and the chunks that outgrew theirs. */
import { FormatError } from '../../format-error.ts';
import { checkByteLimit, FORMAT_LIMITS } from '../../limits.ts';

/** Gives one of a save's files by its name in `MinecraftSave.files`, or undefined if there is none. */
export type SaveFiles = (name: string) => Promise<Blob | undefined>;

/** What a reader must know of a save. Its blocks lie from `bottom` to just under `top`. */
export interface SaveShape {
  readonly save: string;
  readonly bottom: number;
  readonly top: number;
}

/** A place on the map, counted in chunks or in regions. */
export type Place = readonly [x: number, z: number];

export const SEA_LEVEL = 63;
/** A section's number is a signed byte. */
export const MAX_HEIGHT = 2048;
/** A region is this many blocks wide, as a power of two. */
export const REGION_BITS = 9;

export const indexName = (save: string): string => `${save}-index.json`;
export const regionName = (save: string, [x, z]: Place): string => `${save}-r.${x}.${z}.mca`;
export const outsideName = (save: string, [x, z]: Place): string => `${save}-c.${x}.${z}.mcc`;

export async function requireFile(files: SaveFiles, name: string): Promise<Blob> {
  const file = await files(name);
  if (!file) throw new Error(`The Minecraft save's file ${name} is missing`);
  return file;
}

export const encodeIndex = (regions: readonly Place[]): Blob => new Blob([JSON.stringify({ regions })]);

/** The regions that a save has, as 'x,z'. */
export async function readIndex(files: SaveFiles, save: string): Promise<Set<string>> {
  const file = await requireFile(files, indexName(save));
  checkByteLimit(file.size, FORMAT_LIMITS.chunkBytes, "The save's index has");
  const regions: unknown = JSON.parse(await file.text())?.regions;
  if (!Array.isArray(regions)) throw new FormatError("The save's index lists no regions.");
  return new Set(regions.map(String));
}

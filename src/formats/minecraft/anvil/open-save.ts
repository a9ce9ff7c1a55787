/* From a folder's entries to a save: which regions, where they lie, its fingerprint and its spawn. */
import { concatBytes, encodeText } from '../../../base/bytes.ts';
import type { FolderEntry } from '../../folder.ts';
import { FormatError, isFileFault } from '../../format-error.ts';
import { checkByteLimit, FORMAT_LIMITS } from '../../limits.ts';
import { listSome } from '../../reading.ts';
import { Warnings } from '../../warnings.ts';
import { placeOf } from './chunk.ts';
import { findRegions, folderOf, nameOf, START_BYTES } from './find-regions.ts';
import { Latest, loadOnce } from './latest.ts';
import { Region, unpackStored } from './region.ts';
import {
  encodeIndex,
  indexName,
  outsideName,
  type Place,
  REGION_BITS,
  regionName,
  type SaveFiles,
} from './save-files.ts';
import { SaveReader } from './save-reader.ts';
import { DIMENSIONS, type MinecraftDimension, type MinecraftSave } from './save-types.ts';
import { byDistance, findSpawn, readLevel } from './spawn.ts';
import { surveySave } from './survey.ts';
import { createSaveGenerator } from './terrain.ts';

const READS_AT_ONCE = 16;
const MAX_NAME = 100;

function dimensionOf(folder: string): MinecraftDimension | 'other' {
  if (/(^|\/)(DIM-1|the_nether)\//.test(folder)) return 'nether';
  if (/(^|\/)(DIM1|the_end)\//.test(folder)) return 'end';
  return /(^|\/)(DIM-?\d+\/|dimensions\/(?!minecraft\/overworld\/))/.test(folder) ? 'other' : 'overworld';
}

function placeInName(path: string, pattern: RegExp): Place | undefined {
  const [, x, z] = pattern.exec(nameOf(path)) ?? [];
  return x === undefined ? undefined : [Number(x) | 0, Number(z) | 0];
}

export async function openSave(
  entries: readonly FolderEntry[],
  wanted: MinecraftDimension | undefined,
  givenName: string | undefined,
): Promise<MinecraftSave> {
  const warnings = new Warnings();
  const found = await findRegions(entries);
  const folder = chooseFolder(found, entries, wanted, warnings);
  const regions = await placeRegions(
    found.filter(({ path }) => folderOf(path) === folder),
    warnings,
  );
  const outside = entries.flatMap((entry): [Place, FolderEntry][] => {
    const place =
      folderOf(entry.path) === folder && placeInName(entry.path, /^c\.(-?\d{1,7})\.(-?\d{1,7})\.mcc$/);
    return place ? [[place, entry]] : [];
  });
  const parts = [
    ...regions.map((part) => [regionName, ...part] as const),
    ...outside.map((part) => [outsideName, ...part] as const),
  ];
  checkByteLimit(
    parts.reduce((sum, [, , { size }]) => sum + size, 0),
    FORMAT_LIMITS.saveBytes,
    'Its regions hold',
  );
  const save = await fingerprintOf(parts.map(([name, place, entry]) => [name('', place), entry]));

  const places = regions.map(([place]) => place);
  const byName = new Map(parts.map(([name, place, entry]) => [name(save, place), entry]));
  const read: SaveFiles = async (name) =>
    name === indexName(save) ? encodeIndex(places) : byName.get(name)?.open();
  const readerWith = (told: Warnings): SaveReader => {
    const [seen, kept] = [new Set<string>(), new Latest<Promise<Blob | undefined>>(1)];
    return new SaveReader(
      save,
      new Set(places.map(String)),
      (name) => loadOnce(kept, name, () => read(name)),
      (piece, cause, kind) => {
        if (!seen.has(piece)) told.flaw(kind, `${piece}: ${cause}`);
        seen.add(piece);
      },
    );
  };

  const levels = entries.filter(
    ({ path }) => nameOf(path) === 'level.dat' && folder.startsWith(folderOf(path)),
  );
  const level = await readLevel(levels.sort((a, b) => b.path.length - a.path.length)[0], warnings);
  const atSpawn = new Warnings();
  const start = await findSpawn(
    readerWith(atSpawn),
    places,
    dimensionOf(folder) === 'overworld' ? level.spawn : undefined,
  );
  if (!start)
    throw (atSpawn.hasFlaws ? atSpawn : warnings).refusal(
      'It has no chunk with blocks that Minecraft has finished generating.',
    );

  const nearest = byDistance(places, [start.x >> REGION_BITS, start.z >> REGION_BITS]);
  const fallback =
    folder.split('/').findLast((part) => !/^(region|DIM-?1|)$/.test(part)) ??
    nameOf(givenName ?? regions[0][1].path);
  return {
    name: (level.name || fallback.trim() || 'Minecraft').slice(0, MAX_NAME),
    fingerprint: save,
    spawn: [start.x, start.y, start.z],
    generator: createSaveGenerator({ save, ...start }, read),
    files: [
      indexName(save),
      ...nearest.map((place) => regionName(save, place)),
      ...outside.map(([place]) => outsideName(save, place)),
    ],
    read,
    warnings: warnings.list(),
    survey(onProgress) {
      const told = new Warnings();
      return surveySave(readerWith(told), places, told, onProgress);
    },
  };
}

/** The folder with the regions of the wanted dimension. Of several saves, the outermost is taken. */
function chooseFolder(
  regions: readonly FolderEntry[],
  entries: readonly FolderEntry[],
  wanted: MinecraftDimension | undefined,
  warnings: Warnings,
): string {
  const rank = (folder: string): number => [...DIMENSIONS, 'other'].indexOf(dimensionOf(folder));
  const folders = [...new Set(regions.map(({ path }) => folderOf(path)))].sort(
    (a, b) => rank(a) - rank(b) || a.split('/').length - b.split('/').length || (a < b ? -1 : 1),
  );
  const folder = folders.find((candidate) => !wanted || dimensionOf(candidate) === wanted);
  if (folder === undefined) {
    const has = (pattern: RegExp): boolean => entries.some(({ path }) => pattern.test(path));
    if (folders.length > 0) throw new FormatError(`It has no regions of the ${wanted}.`);
    if (has(/(^|\/)db\/(CURRENT|[^/]*\.ldb)$/))
      throw new FormatError('It is a world of Bedrock Edition, and only those of Java Edition are read.');
    if (has(/\.mcr$|(^|\/)c\.[^/]*\.dat$/))
      throw new FormatError('It is from before Minecraft 1.2. Open the save in a later version first.');
    throw new FormatError(
      "It holds no Minecraft region: a Java save has its .mca files in the folder 'region'.",
    );
  }
  if (folders.length > 1 && !wanted)
    warnings.add(
      `One dimension opens at a time. These open by themselves: ${listSome(
        folders.slice(1).map((other) => other.slice(0, -1)),
        4,
      )}.`,
    );
  return folder;
}

/** As in the game, a region lies where its name says. One that is alone, or has been renamed, is placed by its chunks. */
async function placeRegions(
  entries: readonly FolderEntry[],
  warnings: Warnings,
): Promise<[Place, FolderEntry][]> {
  const regions = new Map<string, [Place, FolderEntry]>();
  const nameTells = (entry: FolderEntry): Place | undefined =>
    placeInName(entry.path, /^r\.(-?\d{1,5})\.(-?\d{1,5})\.mca$/i);
  // Minecraft leaves empty files behind. A stray copy must not take its original's place.
  const filled = entries
    .filter(({ size }) => size > 0)
    .sort((a, b) => Number(!nameTells(a)) - Number(!nameTells(b)) || (a.path < b.path ? -1 : 1));
  for (const entry of filled) {
    const named = nameTells(entry);
    const place =
      named && filled.length > 1
        ? named
        : ((await placeByChunks(entry)) ?? named ?? (filled.length > 1 ? undefined : ([0, 0] as const)));
    if (place && !regions.has(String(place))) regions.set(String(place), [place, entry]);
    else
      warnings.flaw(
        'regions',
        `${entry.path} ${place ? 'lies where another does' : 'has no chunk that tells its place'}.`,
      );
  }
  return [...regions.values()].sort(([a], [b]) => a[1] - b[1] || a[0] - b[0]);
}

async function placeByChunks(entry: FolderEntry): Promise<Place | undefined> {
  const passOver = (error: unknown): undefined => {
    if (!isFileFault(error)) throw error;
  };
  const region = await entry.open().then(Region.open).catch(passOver);
  for await (const { bytes } of region?.read(region.spans.keys()) ?? []) {
    const place = await unpackStored(bytes, async () => undefined)
      .then(placeOf)
      .catch(passOver);
    if (place?.every((at) => Math.abs(at) < 2 ** 22)) return [place[0] >> 5, place[1] >> 5];
  }
  return undefined;
}

/**
 * Hashes each file's place, size and start. That holds the time at which each chunk was last saved, so the
 * rest need not be read. Worlds find their saves by it, so it must never change.
 */
async function fingerprintOf(files: [name: string, entry: FolderEntry][]): Promise<string> {
  const digest = async (parts: Uint8Array[]): Promise<Uint8Array> =>
    new Uint8Array(await crypto.subtle.digest('SHA-256', concatBytes(parts)));
  const digestFile = async ([name, entry]: (typeof files)[number]): Promise<Uint8Array> =>
    digest([
      encodeText(`${name} ${entry.size} `),
      await entry.start(START_BYTES).catch(() => new Uint8Array()),
    ]);
  files.sort(([a], [b]) => (a < b ? -1 : 1));
  const digests: Uint8Array[] = [];
  for (let first = 0; first < files.length; first += READS_AT_ONCE)
    digests.push(...(await Promise.all(files.slice(first, first + READS_AT_ONCE).map(digestFile))));
  return Array.from((await digest(digests)).subarray(0, 16), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}

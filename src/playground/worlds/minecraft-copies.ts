/*
 * A page may not open a dropped file again after a reload, so the regions of a Minecraft save are copied
 * into a database of their own. A copy stays for as long as a world stands on it.
 */
import type { Saves } from 'chunkwright';
import { type MinecraftSave, minecraftSaveOf, minecraftTerrain } from 'chunkwright/formats';
import { type IDBPDatabase, openDB } from 'idb';

const STORE = 'files';
/** The saves that were opened on this visit, by their fingerprints. */
const originals = new Map<string, MinecraftSave>();
/** Until then there is nothing to tidy, and no reason to open the database. */
let hasMetSave = false;

const fingerprintIn = (fileName: string): string => fileName.slice(0, fileName.indexOf('-'));

async function inDatabase<Result>(use: (database: IDBPDatabase) => Promise<Result>): Promise<Result> {
  const database = await openDB('chunkwright/minecraft', 1, {
    upgrade: (made) => void made.createObjectStore(STORE),
  });
  return use(database).finally(() => database.close());
}

/** The copy comes first, since it needs no unzipping and Minecraft does not write to it. */
async function readFile(name: string): Promise<Blob | undefined> {
  const copy: Blob | undefined = await inDatabase((database) => database.get(STORE, name)).catch(() => {});
  const file = copy ?? (await originals.get(fingerprintIn(name))?.read(name));
  if (file || name.endsWith('.mcc')) return file;
  throw new Error(
    'This browser lacks all or part of the Minecraft save under this world. Drop the save here again',
  );
}

/** For the engine's `generators`. */
export const keptMinecraftTerrain: ReturnType<typeof minecraftTerrain> = (saved) => {
  hasMetSave ||= minecraftSaveOf(saved) !== undefined;
  return minecraftTerrain(readFile)(saved);
};

export function addOriginal(save: MinecraftSave): void {
  originals.set(save.fingerprint, save);
}

export async function copyFile(
  save: MinecraftSave,
  name: string,
  warn: (message: string) => void,
): Promise<void> {
  // A damaged file in a zip costs its region, now and after a reload alike.
  const original = await save.read(name).catch((error: Error) => {
    if (error.name !== 'FormatError') throw error;
    warn(`${error.message} Its land was left out.`);
  });
  // By its bytes: of a File, a browser may keep only where it was.
  const copy = new Blob(original ? [await original.arrayBuffer()] : []);
  await inDatabase((database) => database.put(STORE, copy, name));
}

/** Deletes the copies that no world needs any more. */
export async function dropUnusedCopies(saves: Saves): Promise<void> {
  if (!hasMetSave || saves.status === 'off') return;
  const worlds = [saves.current, ...(await saves.list())];
  // A world that cannot be read at the moment may need any of them.
  if (saves.error || worlds.some(({ generator }) => !generator)) return;
  const needed = new Set(worlds.map(({ generator }) => minecraftSaveOf(generator)));
  await inDatabase(async (database) => {
    for (const name of await database.getAllKeys(STORE))
      if (!needed.has(fingerprintIn(String(name)))) await database.delete(STORE, name);
  });
}

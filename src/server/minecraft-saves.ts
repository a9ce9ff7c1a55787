/* A hosted Minecraft save is a copy of its regions in the terrain folder, which the server and its players read. */
import { randomUUID } from 'node:crypto';
import { existsSync, openAsBlob } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import { describe } from '../base/check.ts';
import { isFileFault } from '../formats/format-error.ts';
import { indexName } from '../formats/minecraft/anvil/save-files.ts';
import type { MinecraftSave } from '../formats/minecraft/anvil/save-types.ts';
import { minecraftTerrain } from '../formats/minecraft/anvil/terrain.ts';
import type { GeneratorSource } from '../world/saving/choosing.ts';
import { StartError } from './start-error.ts';

/** A page's files need no link. */
export function checkPrivate(folder: string, page: string | undefined): void {
  if (page !== undefined && join(resolve(folder), sep).startsWith(join(page, sep)))
    throw new StartError("The terrain folder lies in the page's folder, where anyone could read it.");
}

/** Builds the terrain of the saves that are in the folder, and refuses others. */
export function hostedSaves(folder: string): GeneratorSource {
  const build = minecraftTerrain(async (name) =>
    existsSync(join(folder, name)) ? ((await openAsBlob(join(folder, name))) as Blob) : undefined,
  );
  return (saved) => {
    const generator = build(saved);
    if (!generator || existsSync(join(folder, indexName(String(saved.parameters.save))))) return generator;
    throw new Error(
      'The server lacks the Minecraft save under this world. Start it once with --minecraft and that save.',
    );
  };
}

/** Each file appears whole, and the index last, so a copy that was cut off is never taken for the save. */
export async function copySave(
  save: MinecraftSave,
  folder: string,
  log: (line: string) => void,
): Promise<void> {
  if (!Array.isArray(save?.files))
    throw new TypeError(`minecraft must come from openMinecraftSave, but is ${describe(save)}.`);
  await mkdir(folder, { recursive: true });
  for (const name of save.files.toReversed()) {
    if (existsSync(join(folder, name))) continue;
    const file = await save.read(name).catch((error) => {
      if (!isFileFault(error)) throw error;
      log(`${error.message} Its land was left out.`);
    });
    const temporary = join(folder, `.${randomUUID()}.tmp`);
    try {
      await writeFile(temporary, new Uint8Array(file ? await file.arrayBuffer() : []), { flush: true });
      await rename(temporary, join(folder, name));
    } finally {
      await rm(temporary, { force: true });
    }
  }
}

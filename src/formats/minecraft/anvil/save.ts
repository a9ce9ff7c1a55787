/* The public face of opening a save. The work, with Minecraft's tables, loads when it is needed. */
import { checkChoice, checkKeys } from '../../../base/check.ts';
import { filesAt } from '../../disk.ts';
import { type FolderData, type FolderEntry, openFolder } from '../../folder.ts';
import { namingFile } from '../../format-error.ts';
import { blobOf, type FileData } from '../../input.ts';
import { findRegions, nameOf } from './find-regions.ts';
import { DIMENSIONS, type MinecraftSave, type MinecraftSaveOptions } from './save-types.ts';

/** A save's files, a zip of them, or one region. In Node, also the path of a folder or a file. */
export type SaveData = FolderData | string;

const givenName = (data: SaveData): string | undefined =>
  typeof data === 'string' ? data : (data as Partial<File> | undefined)?.name;

async function entriesOf(given: SaveData, name = 'region'): Promise<FolderEntry[]> {
  const data = typeof given === 'string' ? await filesAt(given) : given;
  if (Array.isArray(data)) return openFolder(data);
  const file = blobOf(data as FileData);
  const isZip = (await file.slice(0, 4).text()) === 'PK\x03\x04';
  return isZip ? openFolder(file) : openFolder([{ path: name.replace(/^.*[/\\]/, ''), file }]);
}

/**
 * Opens a Java save as terrain: a folder, a zip of one, or region files. Only the start of each region is
 * read now, and nothing is ever written. Rejects with a FormatError that names the cause.
 *
 * @example
 * const save = await openMinecraftSave(file);
 * await engine.setGenerator(save.generator);
 */
export async function openMinecraftSave(
  data: SaveData,
  options: MinecraftSaveOptions = {},
): Promise<MinecraftSave> {
  checkKeys("openMinecraftSave's options", options, ['name', 'dimension']);
  const { name = givenName(data), dimension } = options;
  if (dimension !== undefined) checkChoice('dimension', dimension, DIMENSIONS);
  const { openSave } = await import('./open-save.ts');
  return namingFile(name ?? 'The save', async () => openSave(await entriesOf(data, name), dimension, name));
}

/**
 * Whether a folder, a zip or a file is a Minecraft world, even one that `openMinecraftSave` will refuse.
 *
 * @example
 * if (await isMinecraftSave(file)) await engine.setGenerator((await openMinecraftSave(file)).generator);
 */
export async function isMinecraftSave(data: SaveData): Promise<boolean> {
  const name = givenName(data);
  const entries = await namingFile(name ?? 'The save', () => entriesOf(data, name));
  const hasLevel = entries.length > 1 && entries.some(({ path }) => nameOf(path) === 'level.dat');
  return hasLevel || (await findRegions(entries)).length > 0;
}

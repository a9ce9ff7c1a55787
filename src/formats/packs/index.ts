/*
 * A Minecraft resource pack changes how a world is drawn, and nothing in it. Blocks keep their definitions;
 * the registry gets a skin, which the renderer asks about every state, also those that come later.
 *
 *   zip or folder ─► read-pack ─► pictures by name ─► world/resource-pack: one record of the save
 *                     ↑ old-names, animation               └─► pack-skin ─► blocks.skin
 *                                                               ↑ face-rules: a block's name → its pictures
 *
 * A pack patches assets that we do not have, so its models are not read: shapes and rules are our own.
 */
import { checkKeys } from '../../base/check.ts';
import { filesAt } from '../disk.ts';
import { type FolderData, openFolder } from '../folder.ts';
import type { ProgressListener } from '../reading.ts';
import type { ResourcePack } from './pack.ts';

export interface PackOptions {
  /** Default: the name of the zip or the folder. */
  readonly name?: string;
  readonly onProgress?: ProgressListener;
}

/**
 * Whether the files of a zip or a folder are a resource pack's.
 *
 * @example
 * if (isResourcePack(await openFolder(file))) setResourcePack(world, await readResourcePack(file));
 */
export function isResourcePack(entries: readonly { readonly path: string }[]): boolean {
  const has = (pattern: RegExp): boolean => entries.some(({ path }) => pattern.test(path));
  // A saved world may hold data packs, and a resource pack of its own.
  if (has(/(^|\/)level\.dat$|\.mca$/i)) return false;
  return (
    has(/^([^/]+\/){0,2}pack\.mcmeta$|(^|\/)assets\/[^/]+\/textures\/blocks?\/[^/]+\.png$/i) ||
    (has(/^([^/]+\/)?(manifest\.json|pack\.txt)$/) && has(/(^|\/)textures\/blocks\/[^/]+\.png$/)) ||
    (has(/^([^/]+\/)?terrain\.png$/) && has(/^([^/]+\/)?pack\.txt$/))
  );
}

/**
 * Reads the block textures of a Minecraft resource pack, from a zip or a folder's files; in Node,
 * also from the path of either. Rejects with a FormatError if it has none.
 *
 * @example
 * const pack = await readResourcePack(file);
 * console.log(pack.textures.size, pack.warnings);
 */
export async function readResourcePack(
  data: FolderData | string,
  options: PackOptions = {},
): Promise<ResourcePack & { readonly warnings: string[] }> {
  checkKeys("readResourcePack's options", options, ['name', 'onProgress']);
  const name = options.name ?? (typeof data === 'string' ? data : (data as Partial<File> | undefined)?.name);
  const entries = await openFolder(typeof data === 'string' ? await filesAt(data) : data, name);
  const { readPack } = await import('./read-pack.ts');
  return readPack(entries, name, options.onProgress);
}

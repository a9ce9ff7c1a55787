import type { BlockRegistry } from '../blocks/block-registry.ts';
import { Material, MATERIAL_COUNT } from './constants.ts';

const known = new WeakMap<BlockRegistry, { count: number; ids: Uint16Array }>();

/** The block id of each material in a registry. The array is shared until the registry grows. */
export function materialIds(blocks: BlockRegistry): Uint16Array {
  const last = known.get(blocks);
  if (last?.count === blocks.count) return last.ids;
  const ids = new Uint16Array(MATERIAL_COUNT).map((_, material) =>
    blockId(blocks, Material[material].toLowerCase()),
  );
  known.set(blocks, { count: blocks.count, ids });
  return ids;
}

export function blockId(blocks: BlockRegistry, name: string): number {
  if (blocks.has(name)) return blocks.id(name);
  throw new RangeError(
    `This generator needs a block named "${name}". Call addDefaultBlocks on the registry.`,
  );
}

import type { BlockSource } from './block-source.ts';
import type { BlockState } from '../blocks/block-state.ts';

/** A view of a world in which every block that `keeps` turns down is air, so that rays pass through it. */
export function filtered(source: BlockSource, keeps: (state: BlockState) => boolean): BlockSource {
  return {
    blocks: source.blocks,
    isLoaded: (x, y, z) => source.isLoaded(x, y, z),
    getBlock(x, y, z): number {
      const id = source.getBlock(x, y, z);
      return keeps(source.blocks.get(id)) ? id : 0;
    },
  };
}

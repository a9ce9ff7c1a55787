import { indexInSection } from '../../base/space.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import type { BlockSource } from '../../voxels/block-source.ts';
import { cellAt } from '../../voxels/packed-cells.ts';
import type { Section, Sections } from '../sections.ts';

/** A world's loaded blocks for physics, which reads dozens a step: unchecked, and the last section is at hand. */
export class LoadedBlocks implements BlockSource {
  readonly blocks: BlockRegistry;
  readonly #sections: Sections;
  #last: Section | undefined;

  constructor(blocks: BlockRegistry, sections: Sections) {
    this.blocks = blocks;
    this.#sections = sections;
  }

  isLoaded(x: number, y: number, z: number): boolean {
    return this.#sectionOf(Math.floor(x) | 0, Math.floor(y) | 0, Math.floor(z) | 0) !== undefined;
  }

  /** A shape in a fluid keeps its soaked id, which has the same boxes. */
  getBlock(x: number, y: number, z: number): number {
    return this.#read(Math.floor(x) | 0, Math.floor(y) | 0, Math.floor(z) | 0);
  }

  getFluid(x: number, y: number, z: number): number {
    const { id, fluidLevel, soaked } = this.blocks.get(this.getBlock(x, y, z));
    return fluidLevel > 0 ? id : (soaked?.fluidId ?? 0);
  }

  #read(x: number, y: number, z: number): number {
    const section = this.#sectionOf(x, y, z);
    return section ? cellAt(section.blocks, indexInSection(x, y, z)) : 0;
  }

  #sectionOf(x: number, y: number, z: number): Section | undefined {
    const last = this.#last;
    if (last && last.x === x >> 5 && last.y === y >> 5 && last.z === z >> 5 && last.holders > 0) return last;
    return (this.#last = this.#sections.sectionOf(x, y, z));
  }
}

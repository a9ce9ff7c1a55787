import type { BlockRegistry } from '../blocks/block-registry.ts';
import { coveredFaces } from '../blocks/covered-faces.ts';

/** How far light can travel from its source, in blocks. */
export const LIGHT_REACH = 15;
/** A cell's light is sky:4 red:4 green:4 blue:4, from the highest bit. */
export const SKY_SHIFT = 12;
export const FULL_SKY = 15 << SKY_SHIFT;

/** What each block id does to light, as flat tables. */
export class LightTables {
  /** 1 for opaque cubes, which light does not enter. */
  readonly stops = new Uint8Array(0x10000);
  /** 1 for blocks under which the sky is no longer open. Light still floods through leaves. */
  readonly shades = new Uint8Array(0x10000);
  /** For other shapes, a bit for each face that light does not cross. A shape that shines holds nothing back. */
  readonly covers = new Uint8Array(0x10000);
  readonly emission = new Uint16Array(0x10000);

  readonly #blocks: BlockRegistry;
  #count = 0;

  constructor(blocks: BlockRegistry) {
    this.#blocks = blocks;
    this.update();
  }

  /** Catches up with blocks added since the last call. */
  update(): void {
    for (; this.#count < this.#blocks.count; this.#count++) {
      const state = this.#blocks.get(this.#count);
      const { id, shape, transparency, light, definition } = state;
      const isOpaque = transparency === 'opaque';
      this.stops[id] = Number(isOpaque && shape === 'cube');
      this.shades[id] = this.stops[id] | Number(definition.shade ?? (isOpaque && shape !== 'cross'));
      this.emission[id] = (light[0] << 8) | (light[1] << 4) | light[2];
      this.covers[id] = shape === 'boxes' && this.emission[id] === 0 ? coveredFaces(state) : 0;
    }
  }

  /** Whether light goes from a cell, across one of its faces, into the next. */
  passes(fromId: number, face: number, intoId: number): boolean {
    return (
      (this.stops[intoId] | (((this.covers[fromId] >> face) | (this.covers[intoId] >> (face ^ 1))) & 1)) === 0
    );
  }
}

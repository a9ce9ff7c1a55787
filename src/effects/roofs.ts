import type { Box, ReadonlyVec3, Vec3 } from '../base/space.ts';
import { fluidHeight } from '../blocks/block-state.ts';
import { DEFAULT_SKY_HEIGHT } from '../engine/streaming/streamer.ts';
import { OPEN_TO_SKY, SkyColumn } from '../lighting/sky-column.ts';
import { isFoliage } from '../render/chunks/block-materials.ts';
import type { World } from '../world/world.ts';

const COLUMNS = 9;
const ALL_COLUMNS = 2 ** COLUMNS - 1;
/** Stand for a line that is open all the way down, and for one that is not known yet. */
const [OPEN, UNKNOWN] = [-1e6, 1e6];
/** Land on which this share lies under snow or ice is cold. */
const COLD_SHARE = 0.2;

/** Where rain lands, in the 3 × 3 columns of sections around a point. It needs no browser. */
export class Roofs {
  /** Over `corner`. Indexed x + 32 z within a column, and columns x + 3 z. */
  readonly heights = new Float32Array(COLUMNS * 1024).fill(UNKNOWN);
  corner: Vec3 = [Infinity, 0, 0];
  /** Grows whenever `heights` change. */
  revision = 0;
  /** By the last ground that was seen: the open sea and the high air tell nothing. */
  isCold = false;
  readonly #world: World;
  /** Unlike light, rain also stops at glass and at water. */
  readonly #stops = new Uint8Array(0x10000);
  readonly #land = new Uint16Array(COLUMNS);
  readonly #snow = new Uint16Array(COLUMNS);
  readonly #snowy: boolean[] = [];
  /** A bit for each column. */
  #outdated = 0;
  #incomplete = 0;

  constructor(world: World) {
    this.#world = world;
  }

  /** Blocks have changed within these bounds, or anywhere. */
  noteChange(bounds?: Box): void {
    this.#outdated |= bounds ? this.#columnsIn(bounds) : ALL_COLUMNS;
  }

  noteLoaded(): void {
    this.#outdated |= this.#incomplete;
  }

  update(centre: ReadonlyVec3): void {
    if (this.corner.some((part, axis) => part !== (Math.floor(centre[axis] / 32) - 1) * 32)) {
      this.corner = centre.map((part) => (Math.floor(part / 32) - 1) * 32) as Vec3;
      this.#outdated = ALL_COLUMNS;
    }
    if (this.#outdated === 0) return;
    const { blocks } = this.#world;
    for (let id = this.#snowy.length; id < blocks.count; id++) {
      const { solid, invisible, fluidLevel, soaked, definition } = blocks.get(id);
      this.#stops[id] = Number((solid && !invisible) || fluidLevel > 0 || soaked !== undefined);
      this.#snowy[id] = /snow|(^|[_:])ice$/.test(definition.name);
    }
    for (let column = 0; column < COLUMNS; column++) if (this.#outdated & (1 << column)) this.#survey(column);
    const [land, snow] = [this.#land, this.#snow].map((counts) => counts.reduce((sum, count) => sum + count));
    if (land > 256) this.isCold = snow > land * COLD_SHARE;
    this.#outdated = 0;
    this.revision++;
  }

  /** The height at which rain lands on a line of cells, which must be one of those around the centre. */
  heightAt(x: number, z: number): number {
    const [across, along] = [Math.floor(x) - this.corner[0], Math.floor(z) - this.corner[2]];
    const column = (across >> 5) + 3 * (along >> 5);
    return this.corner[1] + this.heights[column * 1024 + (across & 31) + 32 * (along & 31)];
  }

  #columnsIn({ min, max }: Box): number {
    let columns = 0;
    for (let column = 0; column < COLUMNS; column++) {
      const [x, z] = this.#cornerOf(column);
      if (max[0] > x && min[0] < x + 32 && max[2] > z && min[2] < z + 32) columns |= 1 << column;
    }
    return columns;
  }

  #cornerOf(column: number): [x: number, z: number] {
    return [this.corner[0] + (column % 3) * 32, this.corner[2] + Math.floor(column / 3) * 32];
  }

  #survey(column: number): void {
    const { sections, blocks, generator } = this.#world;
    const [left, back] = this.#cornerOf(column);
    const bottom = this.corner[1];
    const store = {
      sections: sections.loaded,
      editedWithin: (region: Box) => sections.edits.placesWithin(region),
    };
    const sky = new SkyColumn(left / 32, back / 32, generator.skyHeight ?? DEFAULT_SKY_HEIGHT, store);
    // The ground tells the climate also to one who flies well above it.
    const isWhole = sky.survey(bottom / 32 - 2, store, { shades: this.#stops });
    const open = sky.next < bottom / 32 ? OPEN : Math.min(sky.next * 32 + 32 - bottom, UNKNOWN);
    this.#incomplete = (this.#incomplete & ~(1 << column)) | (Number(!isWhole) << column);
    this.#land[column] = this.#snow[column] = 0;
    sky.heights.forEach((y, line) => {
      if (y === OPEN_TO_SKY) return void (this.heights[column * 1024 + line] = open);
      const block = blocks.get(sections.blockAt(left + (line & 31), y, back + (line >> 5))!);
      const fluidLevel = block.soaked ? blocks.get(block.soaked.fluidId).fluidLevel : block.fluidLevel;
      let top = fluidLevel > 0 ? fluidHeight(fluidLevel) / 16 : 0;
      for (const { max } of block.boxes) top = Math.max(top, max[1]);
      this.heights[column * 1024 + line] = y - bottom + top;
      if (fluidLevel === 0 && !isFoliage(block)) this.#land[column]++;
      if (this.#snowy[block.id]) this.#snow[column]++;
    });
  }
}

import type { Box, ReadonlyVec3 } from '../../base/space.ts';
import type { LitSection, LitWorld } from '../../lighting/lit-world.ts';
import type { WorldLight } from '../../lighting/world-light.ts';
import { distanceToCube } from '../../voxels/boxes.ts';
import { GridMap, type GridPoint } from '../../voxels/grid-map.ts';
import { packedBytes, type PackedCells } from '../../voxels/packed-cells.ts';
import type { Section, Sections } from '../../world/sections.ts';
import type { Steps } from './frame-budget.ts';

const SECTIONS_PER_STEP = 128;

/** A section of the world, with the light that one view has worked out for it. */
export class ViewSection implements LitSection {
  /** Grows with each change of light in any view, so that objects at rest need not look theirs up. */
  static lightVersion = 0;
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly held: Section;
  #light: PackedCells | undefined;

  constructor(held: Section) {
    ({ x: this.x, y: this.y, z: this.z } = this.held = held);
  }

  get blocks(): PackedCells {
    return this.held.blocks;
  }

  get light(): PackedCells | undefined {
    return this.#light;
  }

  set light(light: PackedCells | undefined) {
    this.#light = light;
    ViewSection.lightVersion++;
  }
}

/** The sections that one view holds. The blocks are the world's, and other views share them. */
export class ViewSections implements LitWorld {
  readonly sections = new GridMap<ViewSection>();
  readonly world: Sections;

  constructor(world: Sections) {
    this.world = world;
  }

  /** The memory that blocks and light take. */
  get byteLength(): number {
    let bytes = 0;
    for (const { blocks, light } of this.sections)
      bytes += packedBytes(blocks) + (light === undefined ? 0 : packedBytes(light));
    return bytes;
  }

  sectionOf(x: number, y: number, z: number): ViewSection | undefined {
    return this.sections.get(x >> 5, y >> 5, z >> 5);
  }

  editedWithin(region: Box): GridPoint[] {
    return this.world.edits.placesWithin(region);
  }

  /** `terrain` is used only if the world has not loaded the section meanwhile. */
  hold(place: GridPoint, terrain: PackedCells): ViewSection {
    return (
      this.sections.get(place.x, place.y, place.z) ??
      this.sections.add(new ViewSection(this.world.hold(place, terrain)))
    );
  }

  /** Lets go of what is further than `radius` from the centre, unless it shades what stays. */
  *sweep(centre: ReadonlyVec3, radius: number, light: WorldLight): Steps {
    for (const column of light.columns) {
      if (distanceToCube(centre, column.x, Math.floor(centre[1] / 32), column.z, 32) <= radius) continue;
      light.forget(column);
      yield;
    }
    let visited = 0;
    for (const section of this.sections) {
      if (visited++ % SECTIONS_PER_STEP === 0) yield;
      const { x, y, z } = section;
      if (distanceToCube(centre, x, y, z, 32) > radius && !light.columns.get(x, 0, z)?.restsOn(y))
        this.#release(section);
    }
  }

  releaseAll(): void {
    for (const section of this.sections) this.#release(section);
  }

  #release(section: ViewSection): void {
    this.sections.delete(section);
    this.world.release(section.held);
  }
}

import type { Box } from '../../base/space.ts';
import type { LitSection, LitWorld } from '../../lighting/lit-world.ts';
import { GridMap, type GridPoint } from '../../voxels/grid-map.ts';
import type { PackedCells } from '../../voxels/packed-cells.ts';
import type { Section, Sections } from '../../world/sections.ts';

/** A section of the world, with the light that one view has worked out for it. */
export class ViewSection implements LitSection {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly held: Section;
  light: PackedCells | undefined;

  constructor(held: Section) {
    ({ x: this.x, y: this.y, z: this.z } = this.held = held);
  }

  get blocks(): PackedCells {
    return this.held.blocks;
  }
}

/** The sections that one view holds. The blocks are the world's, and other views share them. */
export class ViewSections implements LitWorld {
  readonly sections = new GridMap<ViewSection>();
  readonly world: Sections;

  constructor(world: Sections) {
    this.world = world;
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

  release(section: ViewSection): void {
    this.sections.delete(section);
    this.world.release(section.held);
  }
}

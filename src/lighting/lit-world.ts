import type { Box } from '../base/space.ts';
import type { GridMap, GridPoint } from '../voxels/grid-map.ts';
import type { PackedCells } from '../voxels/packed-cells.ts';

export interface LitSection extends GridPoint {
  readonly blocks: PackedCells;
  /** Absent until it has been computed, and whenever it is out of date. */
  light: PackedCells | undefined;
}

/** What lighting needs of a world. */
export interface LitWorld {
  readonly sections: Pick<GridMap<LitSection>, 'get' | 'within'>;
  /** The section that holds a block. */
  sectionOf(x: number, y: number, z: number): LitSection | undefined;
  /** The sections with edits, loaded or not, that overlap a region. */
  editedWithin(region: Box): GridPoint[];
}

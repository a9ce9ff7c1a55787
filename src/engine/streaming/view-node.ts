import type { GridPoint } from '../../voxels/grid-map.ts';
import type { Vec3 } from '../../base/space.ts';
import type { NodeContent } from './node-content.ts';
import type { Arrival } from './terrain-loader.ts';

/** A cube of 32³ cells in the view's octree. At level 0 it is a section; each level up doubles its cells. */
export class ViewNode implements GridPoint {
  readonly level: number;
  readonly x: number;
  readonly y: number;
  readonly z: number;

  /** From the camera, when the view was last planned. */
  distance = 0;
  /** Nodes of a lower rank are built first. */
  rank = 0;
  /** The number of the last plan that kept it. */
  plan = -1;
  /** False while it only stands in for a coarser node that is not built yet. */
  isWanted = true;
  /** Near enough that its children should replace it. */
  isSplit = false;
  children: ViewNode[] = [];
  /** Its children have replaced it. */
  isOpen = false;
  isShown = false;
  /** It or a descendant has changed since the picture was last put together. */
  hasNews = true;
  /** It has only rock, and so, in the far view, have its children. */
  isSolid = false;

  content: NodeContent | undefined;
  /** Its content is missing or out of date. */
  isStale = true;
  isBuilding = false;
  /** A section that it lacked at the last try; looking at that one is cheaper than at all 27. */
  awaited: Arrival | undefined;
  /** Grows when a build under way stops being valid. */
  revision = 0;

  constructor(level: number, x: number, y: number, z: number) {
    this.level = level;
    this.x = x;
    this.y = y;
    this.z = z;
  }

  /** Blocks along the side of one cell. */
  get step(): number {
    return 1 << this.level;
  }

  get side(): number {
    return 32 << this.level;
  }

  get origin(): Vec3 {
    return [this.x * this.side, this.y * this.side, this.z * this.side];
  }

  /** So close that a coarse stand-in would bury the camera. */
  get isClose(): boolean {
    return this.distance < this.side;
  }

  get needsBuild(): boolean {
    return this.isStale && this.isWanted && !(this.isSplit && (this.isOpen || this.isClose));
  }

  invalidate(): void {
    this.isStale = true;
    this.isBuilding = false;
    this.revision++;
  }

  dropContent(): void {
    this.content?.release();
    this.content = undefined;
    this.isShown = false;
    this.invalidate();
  }
}

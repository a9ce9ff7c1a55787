import { distanceToCube, gridRange, grownBox } from '../../voxels/boxes.ts';
import { forEachPoint, GridMap } from '../../voxels/grid-map.ts';
import { type Box, FACE_NORMALS, type ReadonlyVec3 } from '../../voxels/space.ts';
import { ViewNode } from './view-node.ts';

export interface Reach {
  readonly viewDistance: number;
  readonly detailDistance: number;
}

/** A node stays this many of its cells beyond where it would be made, so that pacing about rebuilds nothing. */
export const SLACK_CELLS = 8;
/** The ground this near the camera comes before the horizon, so that play can start. */
const FOOTHOLD_DISTANCE = 24;

/**
 * Decides which nodes make up the view. Each level reaches twice as far as the one below, and a node is
 * replaced only when all that replaces it is ready, so the picture never has a hole or a double.
 */
export class ViewTree {
  readonly #levels: GridMap<ViewNode>[] = [];
  readonly #onRemoved: (node: ViewNode) => void;
  #roots: ViewNode[] = [];
  #centre: ReadonlyVec3 = [0, 0, 0];
  #reach: Reach = { viewDistance: 0, detailDistance: 0 };
  #plan = 0;
  #unbuilt: ViewNode[] = [];
  /** Nodes that came into the picture or left it, and so change which caps are needed. */
  readonly #toggled: ViewNode[] = [];
  #hasNews = false;

  constructor(onRemoved: (node: ViewNode) => void) {
    this.#onRemoved = onRemoved;
  }

  get size(): number {
    return this.#levels.reduce((sum, nodes) => sum + nodes.size, 0);
  }

  get(level: number, x: number, y: number, z: number): ViewNode | undefined {
    return this.#levels[level]?.get(x, y, z);
  }

  /** The coarse nodes whose padded cells overlap a region. */
  coarseNodesOver(region: Box): ViewNode[] {
    return this.#levels.flatMap((nodes, level) =>
      level === 0 ? [] : nodes.within(...gridRange(grownBox(region, 1 << level), 32 << level)),
    );
  }

  forEach(visit: (node: ViewNode) => void): void {
    for (const nodes of this.#levels) for (const node of nodes) visit(node);
  }

  /** Makes and removes nodes for a new centre or reach. Returns those to build, the most urgent first. */
  plan(centre: ReadonlyVec3, reach: Reach): ViewNode[] {
    const { viewDistance, detailDistance } = reach;
    [this.#centre, this.#reach, this.#roots, this.#unbuilt] = [centre, reach, [], []];
    this.#plan++;
    this.#hasNews = true;
    const top = Math.max(0, Math.ceil(Math.log2(viewDistance / detailDistance)));
    while (this.#levels.length <= top) this.#levels.push(new GridMap());

    const bounds = grownBox({ min: centre, max: centre }, viewDistance + (SLACK_CELLS << top));
    forEachPoint(...gridRange(bounds, 32 << top), (x, y, z) =>
      this.#visit(top, x | 0, y | 0, z | 0, this.#roots),
    );
    this.forEach((node) => node.plan === this.#plan || this.#remove(node));
    return this.#unbuilt.sort((first, second) => urgency(first) - urgency(second));
  }

  /** Whether `refresh` has anything to do. */
  get hasNews(): boolean {
    return this.#hasNews;
  }

  /** Notes that a node has new content. */
  announce({ level, x, y, z }: ViewNode): void {
    this.#hasNews = true;
    for (let node = this.get(level, x, y, z); node; node = this.parentOf(node)) node.hasNews = true;
  }

  parentOf({ level, x, y, z }: ViewNode): ViewNode | undefined {
    return this.get(level + 1, x >> 1, y >> 1, z >> 1);
  }

  /** Shows what has become ready, frees what that replaces, and closes the cuts around both. */
  refresh(): void {
    if (!this.#hasNews) return;
    for (const root of this.#roots) this.#show(root);
    this.#hasNews = false;
    const around = new Set<ViewNode | undefined>();
    for (const node of this.#toggled.splice(0)) {
      around.add(node);
      if (this.#levels.length > 1) for (let face = 0; face < 6; face++) around.add(this.#beside(node, face));
    }
    for (const node of around) {
      if (!node?.isShown || !node.content!.hasCaps) continue;
      let sides = 0;
      for (let face = 0; face < 6; face++) if (!this.#beside(node, face)?.isShown) sides |= 1 << face;
      node.content!.showCaps(sides);
    }
  }

  clear(): void {
    this.forEach((node) => this.#remove(node));
    this.#roots = [];
    this.#toggled.length = 0;
  }

  #visit(level: number, x: number, y: number, z: number, siblings: ViewNode[]): void {
    const distance = distanceToCube(this.#centre, x, y, z, 32 << level);
    const existing = this.#levels[level].get(x, y, z);
    const slack = SLACK_CELLS << level;
    if (distance >= this.#reach.viewDistance + (existing ? slack : 0)) return;

    const node = existing ?? this.#levels[level].add(new ViewNode(level, x, y, z));
    siblings.push(node);
    node.distance = distance;
    node.plan = this.#plan;
    node.isWanted = true;
    const wasSplit = node.isSplit;
    const splitDistance = (this.#reach.detailDistance * node.step + (node.isSplit ? slack : 0)) / 2;
    node.isSplit = level > 0 && distance < splitDistance;

    const childCount = node.children.length;
    if (node.isSplit) {
      node.children = [];
      for (let child = 0; child < 8; child++) {
        this.#visit(
          level - 1,
          2 * x + (child & 1),
          2 * y + (child >> 2),
          2 * z + ((child >> 1) & 1),
          node.children,
        );
      }
      // A longer view distance puts new roots over nodes that are in the picture already.
      if (!existing) node.isOpen = node.children.some(({ isShown, isOpen }) => isShown || isOpen);
    } else if (node.isOpen) this.#keepAsStandIns(node.children);
    else node.children.length = 0;
    if (node.needsBuild) this.#unbuilt.push(node);
    node.hasNews ||=
      node.isSplit !== wasSplit || node.children.length !== childCount || node.children.some(hasNews);
  }

  #keepAsStandIns(nodes: readonly ViewNode[]): void {
    for (const node of nodes) {
      node.plan = this.#plan;
      node.isWanted = false;
      this.#keepAsStandIns(node.children);
    }
  }

  #beside({ level, x, y, z }: ViewNode, face: number): ViewNode | undefined {
    const normal = FACE_NORMALS[face];
    return this.get(level, x + normal[0], y + normal[1], z + normal[2]);
  }

  #show(node: ViewNode): void {
    if (!node.hasNews) return;
    node.hasNews = false;
    if (node.isSplit) {
      node.isOpen ||= (node.isClose && !node.content) || node.children.every(isCovered);
      if (node.isOpen && node.content) this.#hide(node);
    } else if (node.isOpen && node.content) {
      node.isOpen = false;
      this.#removeDescendants(node);
    }

    if (node.isOpen) for (const child of node.children) this.#show(child);
    else if (node.content) {
      node.isShown = true;
      node.content.show();
      this.#toggled.push(node);
    }
  }

  #removeDescendants(node: ViewNode): void {
    for (const child of node.children.splice(0)) {
      this.#removeDescendants(child);
      this.#remove(child);
    }
  }

  #remove(node: ViewNode): void {
    this.#levels[node.level].delete(node);
    node.isWanted = false;
    this.#hide(node);
    this.#onRemoved(node);
  }

  #hide(node: ViewNode): void {
    if (node.isShown) this.#toggled.push(node);
    node.dropContent();
  }
}

const hasNews = (node: ViewNode): boolean => node.hasNews;

function isCovered(node: ViewNode): boolean {
  return node.content !== undefined || (node.isSplit && node.children.every(isCovered));
}

/** The foothold, then level by level from the horizon inwards, and within a level the nearest first. */
function urgency({ level, distance }: ViewNode): number {
  return level === 0 && distance < FOOTHOLD_DISTANCE ? distance - 2 ** 24 : distance - level * 2 ** 16;
}

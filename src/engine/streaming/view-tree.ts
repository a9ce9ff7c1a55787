import { distanceToCube, gridRange, grownBox } from '../../voxels/boxes.ts';
import { GridMap } from '../../voxels/grid-map.ts';
import { type Box, FACE_NORMALS, type ReadonlyVec3 } from '../../base/space.ts';
import type { Steps } from './frame-budget.ts';
import { ViewNode } from './view-node.ts';

export interface Reach {
  readonly viewDistance: number;
  readonly detailDistance: number;
}

/** A node stays this many of its cells beyond where it would be made, so that pacing about rebuilds nothing. */
export const SLACK_CELLS = 8;
/** The ground this near the camera comes before the horizon, so that play can start. */
const FOOTHOLD_DISTANCE = 24;
/** Sections this far above or below the camera come with those level with it, whose columns they share. */
const STACK_HEIGHT = 128;
const NODES_PER_STEP = 32;

/**
 * Decides which nodes make up the view. Each level reaches twice as far as the one below, and a node is
 * replaced only when all that replaces it is ready, so the picture never has a hole or a double.
 */
export class ViewTree {
  readonly #levels: GridMap<ViewNode>[] = [];
  readonly #onRemoved: (node: ViewNode) => void;
  readonly #nearestFirst: boolean;
  #roots: ViewNode[] = [];
  #centre: ReadonlyVec3 = [0, 0, 0];
  #reach: Reach = { viewDistance: 0, detailDistance: 0 };
  #plan = 0;
  #unbuilt: ViewNode[] = [];
  /** Former roots that are out of reach. */
  #abandoned: ViewNode[] = [];
  /** Nodes that came into the picture or left it, and so change which caps are needed. */
  readonly #toggled: ViewNode[] = [];
  #hasNews = false;

  constructor(onRemoved: (node: ViewNode) => void, nearestFirst = false) {
    this.#onRemoved = onRemoved;
    this.#nearestFirst = nearestFirst;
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

  /**
   * Makes and removes nodes for a new centre or reach, and returns those to build, the most urgent last.
   * It must run to its end before `refresh` is called, and `prune` must do so before the next plan.
   */
  *plan(centre: ReadonlyVec3, reach: Reach): Steps<ViewNode[]> {
    const { viewDistance, detailDistance } = reach;
    [this.#centre, this.#reach, this.#unbuilt] = [centre, reach, []];
    this.#plan++;
    const levels = this.#levels;
    const top = Math.max(0, Math.ceil(Math.log2(viewDistance / detailDistance)));
    for (; levels.length > top + 1; levels.pop()) for (const node of levels.at(-1)!) this.#remove(node);
    const formerRoots = [...(levels.at(-1) ?? [])];
    while (levels.length <= top) levels.push(new GridMap());

    const bounds = grownBox({ min: centre, max: centre }, viewDistance + (SLACK_CELLS << top));
    const [low, high] = gridRange(bounds, 32 << top);
    const roots: ViewNode[] = [];
    for (let y = low[1] | 0; y <= high[1]; y++) {
      for (let z = low[2] | 0; z <= high[2]; z++) {
        for (let x = low[0] | 0; x <= high[0]; x++) {
          const root = this.#nodeAt(top, x, y, z);
          if (!root) continue;
          roots.push(root);
          const branch = this.#visit(root);
          if (branch) yield* branch;
        }
        yield;
      }
    }
    this.#roots = roots;
    this.#hasNews = true;
    this.#abandoned = formerRoots.filter((node) => node.plan !== this.#plan);
    yield;
    return byUrgency(this.#unbuilt.splice(0));
  }

  /** Removes the branches that the last plan left out. */
  *prune(): Steps {
    yield* this.#removeInSteps(this.#abandoned.splice(0));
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

  /** The node at a place, made if need be, if it is in view. */
  #nodeAt(level: number, x: number, y: number, z: number): ViewNode | undefined {
    const { viewDistance } = this.#reach;
    const distance = distanceToCube(this.#centre, x, y, z, 32 << level);
    if (distance >= viewDistance + (SLACK_CELLS << level)) return undefined;
    const node =
      this.#levels[level].get(x, y, z) ??
      (distance < viewDistance ? this.#levels[level].add(new ViewNode(level, x, y, z)) : undefined);
    if (node) node.distance = distance;
    return node;
  }

  /** Takes a node into this plan. Returns the steps that its descendants need, which most nodes do not. */
  #visit(node: ViewNode): Steps | undefined {
    const isNew = node.plan < 0;
    const splitDistance = (this.#reach.detailDistance + (node.isSplit ? SLACK_CELLS : 0)) * (node.step / 2);
    const isSplit = node.level > 0 && node.distance < splitDistance;
    node.hasNews ||= isSplit !== node.isSplit;
    node.isSplit = isSplit;
    node.plan = this.#plan;
    node.isWanted = true;
    if (node.needsBuild) {
      // Nearest first, a node that is split comes after all its children, and so is seldom built at all.
      node.rank = this.#nearestFirst
        ? node.distance + (isSplit ? 2 * node.side : 0)
        : rankOf(node, this.#centre);
      this.#unbuilt.push(node);
    }
    if (isSplit) return this.#visitChildren(node, isNew);
    if (node.isOpen) node.children.forEach(keepAsStandIn);
    else if (node.children.length > 0) return this.#removeInSteps(node.children.splice(0));
    return undefined;
  }

  *#visitChildren(node: ViewNode, isNew: boolean): Steps {
    const { level, x, y, z, children: former } = node;
    const children: ViewNode[] = [];
    for (let octant = 0; octant < 8; octant++) {
      const child = this.#nodeAt(
        level - 1,
        2 * x + (octant & 1),
        2 * y + (octant >> 2),
        2 * z + ((octant >> 1) & 1),
      );
      if (!child) continue;
      children.push(child);
      const branch = this.#visit(child);
      if (branch) yield* branch;
    }
    node.children = children;
    const left = former.filter((child) => child.plan !== this.#plan);
    node.hasNews ||= left.length > 0 || children.some(hasNews);
    // A longer view distance puts new roots over nodes that are in the picture already.
    if (isNew) node.isOpen = children.some(isInPicture);
    if (left.length > 0) yield* this.#removeInSteps(left);
    yield;
  }

  *#removeInSteps(branches: ViewNode[]): Steps {
    for (let count = 1, node; (node = branches.pop()); count++) {
      branches.push(...node.children);
      this.#remove(node);
      if (count % NODES_PER_STEP === 0) yield;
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
    if (node.isShown) {
      this.#toggled.push(node);
      this.#hasNews = true;
    }
    node.dropContent();
  }
}

const hasNews = (node: ViewNode): boolean => node.hasNews;
const isInPicture = (node: ViewNode): boolean => node.isShown || node.isOpen;

function keepAsStandIn(node: ViewNode): void {
  node.isWanted = false;
  node.children.forEach(keepAsStandIn);
}

function isCovered(node: ViewNode): boolean {
  return node.content !== undefined || (node.isSplit && node.children.every(isCovered));
}

/** The foothold, then level by level from the horizon inwards, and within a level the nearest first. */
function rankOf({ level, x, y, z, distance }: ViewNode, centre: ReadonlyVec3): number {
  if (level > 0) return (32 - level) * 2 ** 16 + distance;
  if (distance < FOOTHOLD_DISTANCE) return distance;
  const isNearlyLevel = Math.abs(y * 32 + 16 - centre[1]) < STACK_HEIGHT;
  return (
    32 * 2 ** 16 + (isNearlyLevel ? distanceToCube(centre, x, Math.floor(centre[1] / 32), z, 32) : distance)
  );
}

/** Sorts numbers that end in each node's index, which is many times as quick as sorting with a comparison. */
function byUrgency(nodes: readonly ViewNode[]): ViewNode[] {
  const keys = new Float64Array(nodes.length);
  nodes.forEach(({ rank }, index) => (keys[index] = Math.round(rank * 16) * 2 ** 24 + index));
  keys.sort().reverse();
  return nodes.map((_, at) => nodes[keys[at] % 2 ** 24]);
}

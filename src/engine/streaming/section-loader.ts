import type { WorldLight } from '../../lighting/world-light.ts';
import type { Section } from '../../voxels/block-store.ts';
import { cubeAt, distanceToCube, gridRange } from '../../voxels/boxes.ts';
import { forEachPoint, GridMap, type GridPoint, liesWithin } from '../../voxels/grid-map.ts';
import type { PackedCells } from '../../voxels/packed-cells.ts';
import type { Box, ReadonlyVec3, Vec3 } from '../../base/space.ts';
import type { Steps } from './plan-schedule.ts';
import type { StreamHost } from './stream-host.ts';
import type { VolumeSource } from './volume-source.ts';
import type { WorkQueue } from './work-queue.ts';

const SECTIONS_PER_STEP = 256;

/** A region that stays loaded wherever the camera is. It outlives a change of world. */
export class PinnedRegion {
  readonly range: [low: Vec3, high: Vec3];
  readonly onLoaded: () => void;

  constructor(region: Box, onLoaded: () => void) {
    this.range = gridRange(region);
    this.onLoaded = onLoaded;
  }
}

/** Generates the sections that are asked for, and frees those left behind. */
export class SectionLoader {
  readonly #host: StreamHost;
  readonly #volumes: VolumeSource;
  readonly #work: WorkQueue;
  readonly #announce: (name: 'chunkLoaded' | 'chunkUnloaded', section: Section) => void;
  readonly #generating = new GridMap<GridPoint>();
  /** For each region still loading, the sections that it lacks. */
  readonly #pinning = new Map<PinnedRegion, Vec3[]>();

  constructor(
    host: StreamHost,
    volumes: VolumeSource,
    work: WorkQueue,
    announce: (name: 'chunkLoaded' | 'chunkUnloaded', section: Section) => void,
  ) {
    this.#host = host;
    this.#volumes = volumes;
    this.#work = work;
    this.#announce = announce;
  }

  get underWay(): number {
    return this.#generating.size;
  }

  /** The place that `load` last had to refuse. */
  awaited: GridPoint | undefined;

  isGenerating({ x, y, z }: GridPoint): boolean {
    return this.#generating.get(x, y, z) !== undefined;
  }

  get isIdle(): boolean {
    return this.#generating.size === 0 && this.#pinning.size === 0;
  }

  /** The section, if it is loaded or plain enough to load at once. Otherwise starts generating it. */
  readonly load = (x: number, y: number, z: number): Section | undefined => {
    const { sections } = this.#host.store;
    const section = sections.get(x, y, z);
    if (section) return section;
    if (!this.#generating.get(x, y, z)) this.generate({ x, y, z });
    this.awaited = this.#generating.get(x, y, z) ?? this.awaited;
    return sections.get(x, y, z);
  };

  /** Makes a section from its generator and its edits, also when it is loaded already. */
  generate(place: GridPoint): void {
    const { x, y, z } = place;
    if (this.#generating.get(x, y, z)) return;
    const request = { origin: [x * 32, y * 32, z * 32] as Vec3, size: 32, step: 1 };
    const uniform = this.#volumes.uniformBlock(request);
    if (uniform !== undefined) return this.#insert(place, uniform);

    this.#generating.add(place);
    this.#volumes.order(request, (volume) =>
      this.#host.pool.run('pack', { request, volume }, (outcome) =>
        this.#work.add(() => {
          this.#generating.delete(place);
          if (outcome === 'lost') return this.generate(place);
          if (outcome instanceof Error)
            this.#host.notify('worker', `Terrain could not be made: ${outcome.message}`);
          this.#insert(place, outcome instanceof Error ? 0 : outcome.blocks);
        }),
      ),
    );
  }

  pin(region: PinnedRegion): void {
    const places: Vec3[] = [];
    forEachPoint(...region.range, (...place) => places.push(place));
    this.#pinning.set(region, places);
  }

  loadPinned(hasRoom: () => boolean): void {
    for (const [region, places] of this.#pinning) {
      const missing = places.filter((place) => !(hasRoom() && this.load(...place)));
      if (missing.length > 0) this.#pinning.set(region, missing);
      else {
        this.#pinning.delete(region);
        region.onLoaded();
      }
    }
  }

  /** Frees what is further than `radius` from the centre, unless it is pinned or shades what stays. */
  *sweep(centre: ReadonlyVec3, radius: number, pinned: readonly PinnedRegion[], light: WorldLight): Steps {
    for (const column of light.columns) {
      if (distanceToCube(centre, column.x, Math.floor(centre[1] / 32), column.z, 32) <= radius) continue;
      light.forget(column);
      yield;
    }
    let visited = 0;
    for (const section of this.#host.store.sections) {
      if (visited++ % SECTIONS_PER_STEP === 0) yield;
      const { x, y, z } = section;
      if (distanceToCube(centre, x, y, z, 32) <= radius || light.columns.get(x, 0, z)?.restsOn(y)) continue;
      if (!pinned.some(({ range }) => liesWithin(section, ...range))) this.unload(section);
    }
  }

  unload(section: Section): void {
    this.#host.store.sections.delete(section);
    this.#announce('chunkUnloaded', section);
  }

  #insert({ x, y, z }: GridPoint, blocks: PackedCells): void {
    const { store } = this.#host;
    const isReloaded = store.sections.get(x, y, z) !== undefined;
    const section = store.insert(x, y, z, blocks);
    if (!isReloaded) return this.#announce('chunkLoaded', section);
    const bounds = cubeAt(x * 32, y * 32, z * 32, 32);
    store.events.emit('sectionChanged', bounds);
    store.events.emit('regionChanged', bounds);
  }
}

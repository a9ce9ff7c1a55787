import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import type { WorldLight } from '../../lighting/world-light.ts';
import { distanceToCube } from '../../voxels/boxes.ts';
import { GridMap, type GridPoint } from '../../voxels/grid-map.ts';
import type { PackedCells } from '../../voxels/packed-cells.ts';
import type { Steps } from './plan-schedule.ts';
import type { StreamHost } from './stream-host.ts';
import type { ViewSection } from './view-sections.ts';
import type { VolumeSource } from './volume-source.ts';
import type { WorkQueue } from './work-queue.ts';

const SECTIONS_PER_STEP = 256;

/** Makes the sections that the view or its world asks for, and lets go of those left behind. */
export class SectionLoader {
  /** The place that `load` last had to refuse. */
  awaited: GridPoint | undefined;

  readonly #host: StreamHost;
  readonly #volumes: VolumeSource;
  readonly #work: WorkQueue;
  readonly #generating = new GridMap<GridPoint>();
  readonly #promised = new Set<(terrain: PackedCells | undefined) => void>();

  constructor(host: StreamHost, volumes: VolumeSource, work: WorkQueue) {
    this.#host = host;
    this.#volumes = volumes;
    this.#work = work;
  }

  get underWay(): number {
    return this.#generating.size + this.#promised.size;
  }

  isGenerating({ x, y, z }: GridPoint): boolean {
    return this.#generating.get(x, y, z) !== undefined;
  }

  /** The section, if it is loaded or plain enough to load at once. Otherwise starts generating it. */
  readonly load = (x: number, y: number, z: number): ViewSection | undefined => {
    const { store } = this.#host;
    const section = store.sections.get(x, y, z);
    if (section) return section;
    const shared = store.world.loaded.get(x, y, z);
    if (shared) return store.hold(shared, shared.terrain);
    if (!this.#generating.get(x, y, z)) {
      const place = this.#generating.add({ x, y, z });
      this.#generate(place, (terrain) => {
        this.#generating.delete(place);
        store.hold(place, terrain);
      });
    }
    this.awaited = this.#generating.get(x, y, z) ?? this.awaited;
    return store.sections.get(x, y, z);
  };

  /** Makes terrain for the world's own regions, as a `SectionMaker`. */
  make(place: GridPoint): Promise<PackedCells | undefined> {
    return new Promise((resolve) => {
      this.#promised.add(resolve);
      this.#work.add(() =>
        this.#generate(place, (terrain) => this.#promised.delete(resolve) && resolve(terrain)),
      );
    });
  }

  /** Lets go of what is further than `radius` from the centre, unless it shades what stays. */
  *sweep(centre: ReadonlyVec3, radius: number, light: WorldLight): Steps {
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
      this.#host.store.release(section);
    }
  }

  dispose(): void {
    for (const resolve of this.#promised) resolve(undefined);
    for (const section of this.#host.store.sections) this.#host.store.release(section);
  }

  #generate(place: GridPoint, deliver: (terrain: PackedCells) => void): void {
    const request = { origin: [place.x * 32, place.y * 32, place.z * 32] as Vec3, size: 32, step: 1 };
    const uniform = this.#volumes.uniformBlock(request);
    if (uniform !== undefined) return deliver(uniform);
    this.#volumes.order(request, (volume) =>
      this.#host.pool.run('pack', { request, volume }, (outcome) =>
        this.#work.add(() => {
          if (outcome === 'lost') return this.#generate(place, deliver);
          if (outcome instanceof Error)
            this.#host.notify('worker', `Terrain could not be made: ${outcome.message}`);
          deliver(outcome instanceof Error ? 0 : outcome.blocks);
        }),
      ),
    );
  }
}

import { isFileFault } from '../../format-error.ts';
import { Neighbours, STEPS } from '../layouts/neighbours.ts';
import { Chunk, decodeChunk } from './chunk.ts';
import { Latest, loadOnce } from './latest.ts';
import { Region, unpackStored } from './region.ts';
import { outsideName, type Place, regionName, requireFile, type SaveFiles } from './save-files.ts';
import { States } from './states.ts';

const KEPT_REGIONS = 9;
/** Some 400 chunks of ordinary land. */
const KEPT_CHUNK_BYTES = 12 * 2 ** 20;
/** Stands for a chunk that is absent or damaged. */
export const NO_CHUNK = /* @__PURE__ */ new Chunk();

/** Hears of a piece that was left out, such as 'The chunk at x 16, z -32', and why. */
export type DamageListener = (piece: string, cause: string, kind: 'chunks' | 'regions') => void;

/** Reads a save's chunks by their places. A damaged one costs itself; a file that cannot be had rejects. */
export class SaveReader {
  readonly states = new States();

  readonly #save: string;
  readonly #index: ReadonlySet<string>;
  readonly #files: SaveFiles;
  readonly #onDamage: DamageListener;
  readonly #regions = new Latest<Promise<Region | undefined>>(KEPT_REGIONS);
  readonly #chunks = new Latest<Chunk>(KEPT_CHUNK_BYTES, (chunk) => chunk.byteLength);
  readonly #neighbours = new Neighbours();

  /** `index` has the save's regions, as 'x,z'. */
  constructor(save: string, index: ReadonlySet<string>, files: SaveFiles, onDamage: DamageListener) {
    this.#save = save;
    this.#index = index;
    this.#files = files;
    this.#onDamage = onDamage;
  }

  /** The places of the chunks that a region lists, row by row. */
  async placesIn([x, z]: Place): Promise<Place[]> {
    const slots = (await this.#region([x, z]))?.spans.keys() ?? [];
    return Array.from(slots, (slot) => [x * 32 + (slot & 31), z * 32 + (slot >> 5)]);
  }

  /** Visits the whole chunks among `places` in any order, without keeping or completing them. */
  async scan(places: readonly Place[], visit: (chunk: Chunk, place: Place) => void): Promise<void> {
    const regions = new Map<string, Map<number, Place>>();
    for (const place of places) {
      const key = `${place[0] >> 5},${place[1] >> 5}`;
      if (!this.#index.has(key)) continue;
      const slots = regions.get(key) ?? regions.set(key, new Map()).get(key)!;
      slots.set((place[0] & 31) + 32 * (place[1] & 31), place);
    }
    for (const slots of regions.values()) {
      const [[x, z]] = slots.values();
      for await (const { slot, bytes } of (await this.#region([x >> 5, z >> 5]))?.read(slots.keys()) ?? []) {
        const chunk = await this.#decode(bytes, slots.get(slot)!);
        if (chunk) visit(chunk, slots.get(slot)!);
      }
    }
  }

  /** The chunk at each of a few places, with its old blocks completed. */
  async chunks(places: readonly Place[]): Promise<Chunk[]> {
    const chunks = await this.#kept(places);
    for (const [index, chunk] of chunks.entries())
      if (chunk.incomplete.length > 0) await this.#complete(chunk, places[index]);
    return chunks;
  }

  async #kept(places: readonly Place[]): Promise<Chunk[]> {
    const chunks = places.map((place) => this.#chunks.get(String(place)));
    const found = new Map<Place, Chunk>();
    await this.scan(
      places.filter((_, index) => !chunks[index]),
      (chunk, place) => found.set(place, chunk),
    );
    return places.map(
      (place, index) => chunks[index] ?? this.#chunks.set(String(place), found.get(place) ?? NO_CHUNK),
    );
  }

  /** No rule reads what another adds across a chunk's side, so the order of the chunks does not matter. */
  async #complete(chunk: Chunk, [chunkX, chunkZ]: Place): Promise<void> {
    const [west, east, north, south] = await this.#kept([
      [chunkX - 1, chunkZ],
      [chunkX + 1, chunkZ],
      [chunkX, chunkZ - 1],
      [chunkX, chunkZ + 1],
    ]);
    const { states } = this;
    for (const cell of chunk.incomplete) {
      const cells = chunk.sections[cell >> 12] as Uint16Array;
      const block = this.#neighbours.complete(states.blocks[cells[cell & 4095]], (side) => {
        const step = STEPS[side];
        const [x, y, z] = [
          (cell & 15) + step[0],
          chunk.bottom + (cell >> 8) + step[1],
          ((cell >> 4) & 15) + step[2],
        ];
        const owner = x < 0 ? west : x > 15 ? east : z < 0 ? north : z > 15 ? south : chunk;
        return states.blocks[owner.at(x & 15, y, z & 15)];
      });
      cells[cell & 4095] = states.of(block);
    }
    chunk.incomplete = [];
  }

  async #decode(bytes: Uint8Array, place: Place): Promise<Chunk | undefined> {
    try {
      const data = await unpackStored(bytes, () => this.#files(outsideName(this.#save, place)));
      return decodeChunk(data, this.states);
    } catch (error) {
      if (!isFileFault(error)) throw error;
      return void this.#onDamage(
        `The chunk at x ${place[0] * 16}, z ${place[1] * 16}`,
        error.message,
        'chunks',
      );
    }
  }

  #region(place: Place): Promise<Region | undefined> {
    return loadOnce(this.#regions, String(place), async () => {
      try {
        return await Region.open(await requireFile(this.#files, regionName(this.#save, place)));
      } catch (error) {
        if (!isFileFault(error)) throw error;
        return void this.#onDamage(`The region ${place.join(', ')}`, error.message, 'regions');
      }
    });
  }
}

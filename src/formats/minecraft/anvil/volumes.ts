import type { VolumeRequest } from '../../../terrain/generator.ts';
import { type Chunk, stateIn } from './chunk.ts';
import { type CoarseChunk, Coarsener } from './coarse.ts';
import { Latest } from './latest.ts';
import type { Place, SaveFiles, SaveShape } from './save-files.ts';
import { SaveReader } from './save-reader.ts';

/** Nodes above each other, and the padding of those beside, need the same chunks soon after. */
const KEPT_COARSE_BYTES = 6 * 2 ** 20;
const ENTRY_BYTES = 300;
const NOTHING: CoarseChunk = { side: 1, bottom: 0, cells: new Uint16Array() };

/** The cells of a request, by Minecraft's own names. */
export interface Volume {
  /** Block states, as text. The first is air. */
  readonly palette: readonly string[];
  readonly cells: Uint16Array<ArrayBuffer>;
  /** There is nothing above this height, over the whole footprint. */
  readonly ceiling: number;
}

/** Cuts volumes out of a save. Each worker has one. */
export class Volumes {
  readonly #shape: SaveShape;
  readonly #warn: (message: string) => void;
  readonly #reader: SaveReader;
  readonly #coarsener: Coarsener;
  readonly #coarse = new Latest<CoarseChunk>(
    KEPT_COARSE_BYTES,
    ({ cells }) => cells.byteLength + ENTRY_BYTES,
  );
  /** Near and far requests each take turns, so that no chunk is decoded twice at once, and the near never wait long. */
  readonly #turns: Promise<unknown>[] = [Promise.resolve(), Promise.resolve()];
  readonly #slots = new Uint16Array(0x10000);

  constructor(
    shape: SaveShape,
    index: ReadonlySet<string>,
    files: SaveFiles,
    warn: (message: string) => void,
  ) {
    this.#shape = shape;
    this.#warn = warn;
    this.#reader = new SaveReader(shape.save, index, files, (piece, cause) =>
      warn(`${piece} of the save was left out. ${cause}`),
    );
    this.#coarsener = new Coarsener(this.#reader.states);
  }

  make(request: VolumeRequest): Promise<Volume> {
    const lane = Number(request.step > 1);
    const volume = this.#turns[lane].then(async () => {
      const cells = new Uint16Array(request.size ** 3);
      const ceiling = await (lane ? this.#fillFar(request, cells) : this.#fillNear(request, cells));
      return { palette: this.#renumber(cells), cells, ceiling };
    });
    this.#turns[lane] = volume.then(
      () => {},
      () => {},
    );
    return volume;
  }

  async #fillNear(request: VolumeRequest, cells: Uint16Array): Promise<number> {
    const {
      origin: [left, , back],
      size,
    } = request;
    let ceiling = -Infinity;
    for (let z = back >> 4; z * 16 < back + size; z++) {
      const places: Place[] = [];
      for (let x = left >> 4; x * 16 < left + size; x++) places.push([x, z]);
      for (const [index, chunk] of (await this.#reader.chunks(places)).entries()) {
        if (chunk.sections.length > 0) ceiling = Math.max(ceiling, chunk.top);
        this.#copy(chunk, places[index], request, cells);
      }
    }
    return ceiling;
  }

  #copy(chunk: Chunk, [chunkX, chunkZ]: Place, { origin, size }: VolumeRequest, cells: Uint16Array): void {
    const { bottom, top } = this.#shape;
    if (chunk.bottom < bottom || chunk.top > top)
      this.#warn(`The save has blocks outside the heights ${bottom} to ${top}, which were left out.`);
    const [left, back] = [chunkX * 16 - origin[0], chunkZ * 16 - origin[2]];
    const [firstX, endX] = [Math.max(0, -left), Math.min(16, size - left)];
    const endY = Math.min(origin[1] + size, chunk.top, top);
    for (let y = Math.max(origin[1], chunk.bottom, bottom); y < endY; y++) {
      const section = chunk.sections[(y - chunk.bottom) >> 4];
      for (let z = Math.max(0, -back); z < Math.min(16, size - back); z++) {
        const to = left + size * (back + z + size * (y - origin[1]));
        const from = (z << 4) | ((y & 15) << 8);
        if (typeof section === 'number') cells.fill(section, to + firstX, to + endX);
        else for (let x = firstX; x < endX; x++) cells[to + x] = stateIn(section, from + x);
      }
    }
  }

  async #fillFar({ origin, size, step }: VolumeRequest, cells: Uint16Array): Promise<number> {
    const centres = (low: number): number[] =>
      Array.from({ length: size }, (_, cell) => low + cell * step + step / 2);
    const [xs, zs] = [centres(origin[0]), centres(origin[2])];
    const [chunkXs, chunkZs] = [xs, zs].map((all) => [...new Set(all.map((at) => at >> 4))]);
    const places = chunkZs.flatMap((z) => chunkXs.map((x): Place => [x, z]));
    const keyOf = (place: Place): string => `${place} ${step}`;
    const chunks = new Map(places.map((place) => [keyOf(place), this.#coarse.get(keyOf(place))]));
    const lacking = places.filter((place) => !chunks.get(keyOf(place)));
    await this.#reader.scan(lacking, (chunk, place) =>
      chunks.set(keyOf(place), this.#coarsener.coarsen(chunk, step)),
    );
    for (const place of lacking) this.#coarse.set(keyOf(place), chunks.get(keyOf(place)) ?? NOTHING);

    let ceiling = -Infinity;
    const floor = origin[1] / step;
    for (let column = 0; column < size * size; column++) {
      const [x, z] = [xs[column % size], zs[Math.floor(column / size)]];
      const { side, bottom, cells: coarse } = chunks.get(keyOf([x >> 4, z >> 4])) ?? NOTHING;
      const from = (((x & 15) * side) >> 4) + side * (((z & 15) * side) >> 4);
      const top = bottom + coarse.length / side ** 2;
      if (top > bottom) ceiling = Math.max(ceiling, top * step);
      for (let y = Math.max(bottom, floor); y < Math.min(top, floor + size); y++)
        cells[column + size * size * (y - floor)] = coarse[from + side * side * (y - bottom)];
    }
    return ceiling;
  }

  /** Changes the cells from the save's states to a palette of their own. */
  #renumber(cells: Uint16Array): string[] {
    const slots = this.#slots;
    const used = [0];
    for (let cell = 0; cell < cells.length; cell++) {
      const state = cells[cell];
      if (state !== 0) cells[cell] = slots[state] ||= used.push(state) - 1;
    }
    for (const state of used) slots[state] = 0;
    return used.map((state) => this.#reader.states.texts[state]);
  }
}

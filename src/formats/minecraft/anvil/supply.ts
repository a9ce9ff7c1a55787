import { type BlockRegistry, MAX_BLOCK_ID } from '../../../blocks/block-registry.ts';
import type { VolumeRequest } from '../../../terrain/generator.ts';
import { registerBlock } from '../../../voxels/voxel-model.ts';
import { BlockMapper } from '../block-mapper.ts';
import { parseSourceBlock, type SourceBlock, sourceBlock } from '../source-block.ts';
import { Latest, loadOnce } from './latest.ts';
import { readIndex, REGION_BITS, type SaveFiles, type SaveShape } from './save-files.ts';
import { Volumes } from './volumes.ts';
import type { ReadingPool } from './workers.ts';

/** A file from a zip or a server is in memory, and several workers will ask for it. */
const KEPT_FILES = 9;
const KEPT_CEILINGS = 2048;
/** The save leaves the last ids to what is built on it. */
const MAX_SAVE_IDS = MAX_BLOCK_ID - 4096;

const footprintOf = ({ origin, size, step }: VolumeRequest): string =>
  `${origin[0]} ${origin[2]} ${size} ${step}`;

/** A generator's side of the work: it has volumes made, in workers where there are any, and gives their states ids. */
export class Supply {
  readonly #parts: ConstructorParameters<typeof Volumes>;
  readonly #index: ReadonlySet<string>;
  readonly #warn: (message: string) => void;
  readonly #ceilings = new Latest<number>(KEPT_CEILINGS);
  readonly #ids = new WeakMap<BlockRegistry, Map<string, number>>();
  readonly #mapper = new BlockMapper();
  #pool: ReadingPool | undefined;
  #here: Volumes | undefined;

  static async open(shape: SaveShape, files: SaveFiles, warn: (message: string) => void): Promise<Supply> {
    const kept = new Latest<Promise<Blob | undefined>>(KEPT_FILES);
    const index = await readIndex(files, shape.save);
    const supply = new Supply([shape, index, (name) => loadOnce(kept, name, async () => files(name)), warn]);
    // Where a page may start no worker, this thread does the work.
    if (typeof Worker === 'function')
      supply.#pool = await import('./workers.ts')
        .then(({ startWorkers }) => startWorkers(...supply.#parts))
        .catch(() => undefined);
    return supply;
  }

  private constructor(parts: ConstructorParameters<typeof Volumes>) {
    [, this.#index, , this.#warn] = this.#parts = parts;
  }

  /** Whether a volume is known to hold nothing: it lies over what was seen there, or where the save has no region. */
  isEmpty(request: VolumeRequest): boolean {
    const { origin, size, step } = request;
    if (origin[1] >= (this.#ceilings.get(footprintOf(request)) ?? Infinity)) return true;
    const [left, , back] = origin.map((low) => low >> REGION_BITS);
    const [right, , front] = origin.map((low) => (low + size * step - 1) >> REGION_BITS);
    for (let z = back; z <= front; z++)
      for (let x = left; x <= right; x++) if (this.#index.has(`${x},${z}`)) return false;
    return true;
  }

  async fill(given: VolumeRequest, voxels: Uint16Array, blocks: BlockRegistry): Promise<void> {
    if (this.isEmpty(given)) return;
    const request = { origin: given.origin, size: given.size, step: given.step };
    const { palette, cells, ceiling } =
      (await this.#pool?.make(request)) ?? (await (this.#here ??= new Volumes(...this.#parts)).make(request));
    this.#ceilings.set(footprintOf(request), ceiling);
    if (palette.length === 1) return;
    const known = this.#ids.get(blocks) ?? this.#ids.set(blocks, new Map()).get(blocks)!;
    const ids = Uint16Array.from(
      palette,
      (text) => known.get(text) ?? known.set(text, this.#idOf(parseSourceBlock(text), blocks)).get(text)!,
    );
    for (let cell = 0; cell < cells.length; cell++) voxels[cell] = ids[cells[cell]];
  }

  close(): void {
    this.#pool?.close();
  }

  #idOf(source: SourceBlock, blocks: BlockRegistry): number {
    const block = this.#mapper.map(source);
    if (!block) return 0;
    if (blocks.count < MAX_SAVE_IDS || (blocks.has(block.name) && blocks.count < MAX_BLOCK_ID - 64))
      return registerBlock(blocks, block);
    this.#warn('The save has more kinds of block than a world can hold. Further ones show as stone.');
    return registerBlock(blocks, this.#mapper.map(sourceBlock('stone'))!);
  }
}

import type { BlockDefinition } from '../blocks/block-definition.ts';
import { type BlockRegistry, MAX_BLOCK_ID } from '../blocks/block-registry.ts';
import { choicesOf } from '../blocks/state-values.ts';
import { checkInteger, checkVec3 } from '../base/check.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import { decodeCellData, encodeCellData, type Json } from './cell-data.ts';

/** A model's block. It carries its definition, so that a world that lacks the name can add it. */
export interface ModelBlock extends BlockDefinition {
  /** The state without its brackets, such as 'axis=x'. */
  readonly state?: string;
}

export const MAX_MODEL_SIDE = 65_536;
export const BRICK_SIZE = 16;
/** 512 MiB of bricks. */
export const MAX_MODEL_BRICKS = 65_536;
const BRICKS_A_SIDE = MAX_MODEL_SIDE / BRICK_SIZE;

/** A model as plain data, which a worker can transfer. */
export interface VoxelModelData {
  readonly size: ReadonlyVec3;
  readonly palette: readonly ModelBlock[];
  readonly bricks: Map<number, Uint16Array<ArrayBuffer>>;
  readonly voxelCount: number;
  /** The JSON text that voxels carry, by x + 65536 × (z + 65536 × y). */
  readonly cellData?: Map<number, string>;
}

/**
 * A bounded, sparse grid of voxels. The value 0 is empty, and the value n is `palette[n − 1]`. Its sides
 * are at most 65,536, and its voxels lie in at most 65,536 cubes of 16³.
 * @example
 * const post = new VoxelModel([1, 3, 1]);
 * const red = post.addBlock({ name: 'red', color: '#d22' });
 * for (let y = 0; y < 3; y++) post.set(0, y, 0, red);
 * world.stamp(post, [0, 40, 0]);
 */
export class VoxelModel {
  readonly size: ReadonlyVec3;
  readonly #palette: ModelBlock[] = [];
  readonly #values = new Map<string, number>();
  #bricks = new Map<number, Uint16Array<ArrayBuffer>>();
  #cellData = new Map<number, string>();
  #voxelCount = 0;
  #recentKey = -1;
  #recentBrick: Uint16Array | undefined;

  constructor(size: ReadonlyVec3) {
    this.size = checkVec3("The model's size", size, 0, MAX_MODEL_SIDE, checkInteger);
  }

  static fromData(data: VoxelModelData): VoxelModel {
    const model = new VoxelModel(data.size);
    for (const block of data.palette) model.addBlock(block);
    model.#bricks = data.bricks;
    model.#voxelCount = data.voxelCount;
    model.#cellData = data.cellData ?? model.#cellData;
    return model;
  }

  /** Shares the model's memory: transferring the bricks' buffers empties the model. */
  toData(): VoxelModelData {
    const data = {
      size: this.size,
      palette: this.#palette,
      bricks: this.#bricks,
      voxelCount: this.#voxelCount,
    };
    return this.#cellData.size > 0 ? { ...data, cellData: this.#cellData } : data;
  }

  get palette(): readonly ModelBlock[] {
    return this.#palette;
  }

  get voxelCount(): number {
    return this.#voxelCount;
  }

  /** The value that stands for a block. Blocks of one name and state share a value. */
  addBlock(block: ModelBlock): number {
    const name = stateName(block);
    let value = this.#values.get(name);
    if (value === undefined) {
      checkInteger("The number of a model's blocks", this.#palette.length + 1, 1, MAX_BLOCK_ID);
      value = this.#palette.push(block);
      this.#values.set(name, value);
    }
    return value;
  }

  /** 0 outside the model. */
  get(x: number, y: number, z: number): number {
    if (!this.#contains(x, y, z)) return 0;
    const brick = this.#brickAt(x, y, z);
    return brick ? brick[indexInBrick(x, y, z)] : 0;
  }

  set(x: number, y: number, z: number, value: number): void {
    if (!this.#contains(x, y, z)) {
      throw new RangeError(
        `(${x}, ${y}, ${z}) is outside the model, whose size is ${this.size.join(' × ')}.`,
      );
    }
    checkInteger('The voxel value', value, 0, this.#palette.length);
    const brick = this.#brickAt(x, y, z) ?? (value === 0 ? undefined : this.#addRecentBrick());
    if (!brick) return;
    const index = indexInBrick(x, y, z);
    this.#voxelCount += Number(value !== 0) - Number(brick[index] !== 0);
    brick[index] = value;
    if (this.#cellData.size > 0) this.#cellData.delete(dataKey(x, y, z));
  }

  /** A copy of the JSON that a voxel carries. */
  getData(x: number, y: number, z: number): Json | undefined {
    return this.#contains(x, y, z) ? decodeCellData(this.#cellData.get(dataKey(x, y, z))) : undefined;
  }

  /** Gives a filled voxel data, which stays until the voxel is set again. `undefined` removes it. */
  setData(x: number, y: number, z: number, data: Json | undefined): void {
    if (this.get(x, y, z) === 0)
      throw new RangeError(`The voxel (${x}, ${y}, ${z}) is empty, and cannot carry data.`);
    if (data === undefined) this.#cellData.delete(dataKey(x, y, z));
    else this.#cellData.set(dataKey(x, y, z), encodeCellData(data));
  }

  /** Visits every filled voxel, in no promised order. */
  forEach(visit: (x: number, y: number, z: number, value: number) => void): void {
    for (const [key, brick] of this.#bricks) {
      const [left, bottom, back] = brickOrigin(key);
      for (let index = 0; index < brick.length; index++) {
        const value = brick[index];
        if (value !== 0) visit(left + (index & 15), bottom + (index >> 8), back + ((index >> 4) & 15), value);
      }
    }
  }

  #contains(x: number, y: number, z: number): boolean {
    return x >= 0 && y >= 0 && z >= 0 && x < this.size[0] && y < this.size[1] && z < this.size[2];
  }

  #brickAt(x: number, y: number, z: number): Uint16Array | undefined {
    const key = (x >> 4) + BRICKS_A_SIDE * ((z >> 4) + BRICKS_A_SIDE * (y >> 4));
    if (key !== this.#recentKey) {
      this.#recentKey = key;
      this.#recentBrick = this.#bricks.get(key);
    }
    return this.#recentBrick;
  }

  #addRecentBrick(): Uint16Array {
    if (this.#bricks.size >= MAX_MODEL_BRICKS) {
      throw new RangeError(`A model's voxels may touch at most ${MAX_MODEL_BRICKS} cubes of ${BRICK_SIZE}³.`);
    }
    const brick = new Uint16Array(BRICK_SIZE ** 3);
    this.#bricks.set(this.#recentKey, brick);
    return (this.#recentBrick = brick);
  }
}

function dataKey(x: number, y: number, z: number): number {
  return (x | 0) + MAX_MODEL_SIDE * ((z | 0) + MAX_MODEL_SIDE * (y | 0));
}

/** The voxel under a key of `VoxelModelData.cellData`. */
export function voxelOfData(key: number): ReadonlyVec3 {
  return [
    key % MAX_MODEL_SIDE,
    Math.floor(key / MAX_MODEL_SIDE ** 2),
    Math.floor(key / MAX_MODEL_SIDE) % MAX_MODEL_SIDE,
  ];
}

function indexInBrick(x: number, y: number, z: number): number {
  return (x & 15) | ((z & 15) << 4) | ((y & 15) << 8);
}

/** The low corner of the brick under a key of `VoxelModelData.bricks`. */
export function brickOrigin(key: number): ReadonlyVec3 {
  const place = (power: number): number =>
    (Math.floor(key / BRICKS_A_SIDE ** power) % BRICKS_A_SIDE) * BRICK_SIZE;
  return [place(0), place(2), place(1)];
}

function stateName({ name, state }: ModelBlock): string {
  return state ? `${name}[${state}]` : name;
}

/** The id of a model's block, which is added if the registry lacks it. */
export function registerBlock(blocks: BlockRegistry, block: ModelBlock): number {
  const { state: _state, ...definition } = block;
  // Like a save's block, it gives way to another world's own of the same name.
  const id = blocks.has(block.name) ? blocks.id(block.name) : blocks.addStandIn(definition);
  // A door from an old save that cannot open stays as it is, and this one gets a name beside it.
  if (
    blocks.isStandIn(id) &&
    Object.keys(choicesOf(block)).some((key) => !(key in blocks.get(id).properties))
  )
    return registerBlock(blocks, { ...block, name: `${block.name}~` });
  return blocks.has(stateName(block)) ? blocks.id(stateName(block)) : id;
}

/** The block id for each of a model's values. */
export function registerPalette(model: VoxelModel, blocks: BlockRegistry): Uint16Array {
  return Uint16Array.from([0, ...model.palette.map((block) => registerBlock(blocks, block))]);
}

/** The palette entry that stands for a block id. */
export function modelBlockOf(blocks: BlockRegistry, id: number): ModelBlock {
  const { name, definition } = blocks.get(id);
  const [blockName, state] = name.split(/[[\]]/);
  return { ...definition, name: blockName, ...(state && { state }) };
}

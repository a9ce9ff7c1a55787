import { shapeQuads } from '../../meshing/shape-quads.ts';
import { type Pixels, WHITE } from '../../blocks/block-definition.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import type { BlockState } from '../../blocks/block-state.ts';
import { srgbToLinear } from '../../blocks/color.ts';
import { Derived, type Gpu } from '../gpu/gpu.ts';
import type { Images } from '../gpu/images.ts';
import { TextureArray } from '../gpu/texture-array.ts';

/** See `materials` in shaders/block-surface.wgsl. */
const BLOCK_WORDS = 32;
const SHAPE_START_WORD = 12;
const FAR_FACES_WORD = 16;
/** See `ShapeCorner` in shaders/packed-chunk.wgsl. */
const QUAD_WORDS = 4 * 8;

/** Far leaves have no holes, through which near ones show their dark inside. */
const FAR_CUTOUT_SHADE = 0.92;

/** Whether it moves in the wind as the crown of a tree does. */
export function isFoliage({ shape, transparency, definition }: BlockState): boolean {
  return shape === 'cube' && transparency === 'cutout' && definition.name.endsWith('leaves');
}

/** A storage buffer that is added to, with a copy from which a larger one is filled. */
class Table {
  buffer: GPUBuffer;
  length = 0;
  readonly #gpu: Gpu;
  #words = new Uint32Array(256);
  #uploaded = 0;

  constructor(gpu: Gpu, label: string) {
    this.#gpu = gpu;
    this.buffer = gpu.buffer(label, this.#words.byteLength, GPUBufferUsage.STORAGE);
  }

  append(count: number): Uint32Array<ArrayBuffer> {
    if (this.length + count > this.#words.length) {
      const larger = new Uint32Array((this.length + count) * 2);
      larger.set(this.#words);
      this.#words = larger;
    }
    return this.#words.subarray(this.length, (this.length += count));
  }

  clear(): void {
    this.length = this.#uploaded = 0;
  }

  upload(): void {
    const buffer = this.#gpu.atLeast(this.buffer, this.length * 4);
    const start = buffer === this.buffer ? this.#uploaded : 0;
    this.#gpu.write(buffer, start * 4, this.#words.subarray(start, this.length));
    [this.buffer, this.#uploaded] = [buffer, this.length];
  }
}

/** What shaders know about each block: six texture layers, a tint, and the quads of its shape. */
export class BlockMaterials {
  readonly layout: GPUBindGroupLayout;
  readonly #gpu: Gpu;
  readonly #blocks: BlockRegistry;
  readonly #images: Images;
  readonly #textures: TextureArray;
  readonly #materials: Table;
  readonly #shapes: Table;
  readonly #group = new Derived<GPUBindGroup>();
  #arrivals = 0;
  #skin: unknown;

  constructor(gpu: Gpu, blocks: BlockRegistry, images: Images, onNotice: (message: string) => void) {
    this.#gpu = gpu;
    this.#blocks = blocks;
    this.#images = images;
    this.#textures = new TextureArray(gpu, images, onNotice);
    this.#materials = new Table(gpu, 'block materials');
    this.#shapes = new Table(gpu, 'block shapes');
    this.layout = gpu.layout('block materials', [
      { visibility: GPUShaderStage.FRAGMENT, texture: { viewDimension: '2d-array' } },
      { visibility: GPUShaderStage.FRAGMENT, sampler: {} },
      { visibility: GPUShaderStage.VERTEX, buffer: { type: 'read-only-storage' } },
      { visibility: GPUShaderStage.VERTEX, buffer: { type: 'read-only-storage' } },
    ]);
  }

  get isStale(): boolean {
    return (
      this.#skin !== this.#blocks.skin ||
      this.#materials.length < this.#blocks.count * BLOCK_WORDS ||
      this.#arrivals !== this.#images.arrivals
    );
  }

  /** Catches up with the registry, with images that have loaded, and with animations. */
  update(seconds: number): void {
    if (!this.isStale) return this.#textures.isBehind(seconds) ? this.#textures.upload(seconds) : undefined;
    if (this.#skin !== this.#blocks.skin) {
      for (const part of [this.#materials, this.#shapes, this.#textures]) part.clear();
      this.#skin = this.#blocks.skin;
    }
    for (let id = this.#materials.length / BLOCK_WORDS; id < this.#blocks.count; id++) {
      this.#append(this.#blocks.skin(this.#blocks.get(id)));
    }
    this.#arrivals = this.#images.arrivals;
    this.#textures.upload(seconds);
    this.#materials.upload();
    this.#shapes.upload();
  }

  group(sampler: GPUSampler): GPUBindGroup {
    const { texture } = this.#textures;
    const tables = [this.#materials.buffer, this.#shapes.buffer];
    return this.#group.get([texture, sampler, ...tables], () =>
      this.#gpu.bind(this.layout, [texture.createView({ dimension: '2d-array' }), sampler, ...tables]),
    );
  }

  /** A block's colour from afar, in linear light. */
  meanColor(state: BlockState): number[] {
    const { textures, color } = this.#blocks.skin(state);
    const mean = this.#textures.meanColor(textures?.[2] ?? WHITE);
    return [0, 1, 2].map((channel) => mean[channel] * srgbToLinear(color[channel] / 255));
  }

  #append(state: BlockState): void {
    const words = this.#materials.append(BLOCK_WORDS);
    const cutout = state.transparency === 'cutout';
    const isRock = /^(stone|\w*sandstone|\w+_ore)$/.test(state.name);
    const flags =
      (Number(state.shape === 'fluid') << 13) |
      (Number(isFoliage(state)) << 14) |
      (Number(isRock) << 15) |
      (Math.max(...state.light) << 16);
    const layers = (state.textures ?? Array<Pixels>(6).fill(WHITE)).map((source) =>
      this.#textures.layerOf(
        source,
        cutout && source !== WHITE,
        state.textures && state.definition.frameSeconds,
      ),
    );
    const tint = (shade: number): number =>
      state.color.reduce((word, byte, part) => word | ((part < 3 ? byte * shade : byte) << (part * 8)), 0);
    // The side of a coarse cell stands for a slope, which shows mostly the top of a block such as grass.
    const isCovered = layers[2] !== layers[3] && [1, 4, 5].every((face) => layers[face] === layers[0]);
    for (let face = 0; face < 6; face++) {
      const look = (state.textureTurns[face] << 12) | flags;
      const farLayer = layers[isCovered && face !== 3 ? 2 : face];
      words.set([layers[face] | look, tint(1)], face * 2);
      words.set([farLayer | look, tint(cutout ? FAR_CUTOUT_SHADE : 1)], FAR_FACES_WORD + face * 2);
    }
    if (state.shape !== 'boxes' && state.shape !== 'cross') return;
    words[SHAPE_START_WORD] = this.#shapes.length / QUAD_WORDS;
    for (const { corners, uvs, textureFace } of shapeQuads(state)) {
      const quad = this.#shapes.append(QUAD_WORDS);
      const floats = new Float32Array(quad.buffer, quad.byteOffset, QUAD_WORDS);
      corners.forEach((corner, number) => {
        floats.set([...corner, 0, ...uvs[number]], number * 8);
        quad[number * 8 + 3] = textureFace;
      });
    }
  }
}

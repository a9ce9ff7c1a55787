import { checkDefinition, checkTexture, type Pixels } from '../blocks/block-definition.ts';
import { checkChoice, checkKeys, checkNumber } from '../base/check.ts';
import { type Color, formatColor, linearToSrgb, parseColor, srgbToLinear } from '../blocks/color.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import { BRICK_SIZE, type ModelBlock, type VoxelModel } from '../voxels/voxel-model.ts';
import type { Mesh } from './mesh.ts';
import { packColor, reduceColors, unpackColor } from './palette.ts';

const TEXTURE_WRAPS = ['repeat', 'clamp', 'mirror'] as const;
export type TextureWrap = (typeof TEXTURE_WRAPS)[number];

/** How one sub-mesh looks. Its colour, its texture and the vertex colours are multiplied. */
export interface VoxelMaterial {
  /** Makes the voxels this block, such as `{ name: 'stone' }`, and not blocks of plain colour. */
  readonly block?: ModelBlock;
  /** A see-through colour gives translucent blocks. */
  readonly color?: Color;
  /** Sampled at the mesh's `uv`. */
  readonly texture?: Pixels;
  /** How the texture goes on past its edges, along u and along v. Default: 'repeat'. */
  readonly wrap?: readonly [TextureWrap, TextureWrap];
  /** Where the alpha of texture and vertex colour is below this, a surface leaves no voxel. Default: 0. */
  readonly alphaCutoff?: number;
}

/** The packed colour at a point of the triangle whose indices begin at `start`, or CUT_OUT. */
export type Painter = (start: number, weights: ReadonlyVec3) => number;
export const CUT_OUT = -1;

/** No colour has an alpha of 0, so those numbers stand for the values of a model's own blocks. */
const isBlockValue = (color: number): boolean => color >>> 24 === 0;

const toByte = (linear: number): number => Math.round(linearToSrgb(Math.min(1, Math.max(0, linear))) * 255);

function texelAt(place: number, side: number, wrap: TextureWrap): number {
  const copy = Math.floor(place);
  const within = wrap === 'clamp' ? place : wrap === 'mirror' && copy & 1 ? copy + 1 - place : place - copy;
  return Math.max(0, Math.min(side - 1, Math.floor(within * side)));
}

/** One painter for each sub-mesh. */
export function createPainters(
  mesh: Mesh,
  materials: readonly VoxelMaterial[],
  model: VoxelModel,
): Painter[] {
  const { indices, layout } = mesh;
  const colors = layout.has('color') ? mesh.getAttribute('color') : undefined;
  const colorSize = colors ? layout.attribute('color').components : 0;
  const uvs = materials.some((material) => material?.texture) ? mesh.getAttribute('uv') : undefined;
  const linear = Float64Array.from({ length: 256 }, (_, byte) => srgbToLinear(byte / 255));
  const blend = (
    values: Float32Array,
    size: number,
    part: number,
    start: number,
    weights: ReadonlyVec3,
  ): number =>
    values[indices[start] * size + part] * weights[0] +
    values[indices[start + 1] * size + part] * weights[1] +
    values[indices[start + 2] * size + part] * weights[2];

  return materials.map((material, index) => {
    const name = `materials[${index}]`;
    if (material?.block) return blockPainter(name, material, model);
    checkKeys(name, material, ['block', 'color', 'texture', 'wrap', 'alphaCutoff']);
    const [wrapU, wrapV] = [0, 1].map((axis) =>
      checkChoice(`${name}.wrap[${axis}]`, material.wrap?.[axis] ?? 'repeat', TEXTURE_WRAPS),
    );
    const texture = material.texture && checkTexture(`${name}.texture`, material.texture);
    if (typeof texture === 'string') throw new TypeError(`${name}.texture must be { width, height, data }.`);
    const alphaCutoff = checkNumber(`${name}.alphaCutoff`, material.alphaCutoff ?? 0, 0, 1);
    const base = parseColor(`${name}.color`, material.color ?? (texture || colors ? '#fff' : '#aaa'));
    const alpha = Math.max(1, base[3]);
    const plain = packColor(base[0], base[1], base[2], alpha);
    if (!texture && !colors) return () => plain;

    const mixed = new Float64Array(4);
    return (start, weights) => {
      for (let part = 0; part < 4; part++) {
        mixed[part] = part < colorSize ? blend(colors!, colorSize, part, start, weights) : 1;
      }
      if (texture) {
        const x = texelAt(blend(uvs!, 2, 0, start, weights), texture.width, wrapU);
        const y = texelAt(blend(uvs!, 2, 1, start, weights), texture.height, wrapV);
        const texel = (x + y * texture.width) * 4;
        for (let part = 0; part < 3; part++) mixed[part] *= linear[texture.data[texel + part]];
        mixed[3] *= texture.data[texel + 3] / 255;
      }
      if (alphaCutoff > 0 && mixed[3] < alphaCutoff - 1e-6) return CUT_OUT;
      for (let part = 0; part < 3; part++) mixed[part] = toByte(mixed[part] * linear[base[part]]);
      return packColor(mixed[0], mixed[1], mixed[2], alpha);
    };
  });
}

function blockPainter(name: string, material: VoxelMaterial, model: VoxelModel): Painter {
  checkKeys(`${name}, which has a block,`, material, ['block']);
  const { state: _state, ...definition } = material.block!;
  if (typeof material.block !== 'object')
    throw new TypeError(`${name}.block must be a definition, such as { name: 'stone' }.`);
  checkDefinition(definition);
  const value = model.addBlock(material.block);
  return () => value;
}

interface Brick {
  readonly origin: ReadonlyVec3;
  readonly colors: Uint32Array;
  /** 0 for an empty cell. */
  readonly strengths: Uint8Array;
}

/** The full colours of the cells on a surface, kept until all are known and a palette can be chosen. */
export class SurfaceColors {
  readonly #bricks = new Map<number, Brick>();

  /** Of the pieces of triangles in a cell, the one with the largest `area` gives the colour, and the first if they tie. */
  paint(x: number, y: number, z: number, color: number, area: number): void {
    const key = (x >> 4) | ((z >> 4) << 10) | ((y >> 4) << 20);
    let brick = this.#bricks.get(key);
    if (!brick) {
      const volume = BRICK_SIZE ** 3;
      brick = {
        origin: [x & ~15, y & ~15, z & ~15],
        colors: new Uint32Array(volume),
        strengths: new Uint8Array(volume),
      };
      this.#bricks.set(key, brick);
    }
    const index = (x & 15) | ((z & 15) << 4) | ((y & 15) << 8);
    // Pieces of one colour add up, so it does not matter that a face is cut into triangles.
    const before = brick.colors[index] === color ? (brick.strengths[index] / 255) ** 2 : 0;
    const strength = Math.max(1, Math.min(255, Math.ceil(Math.sqrt(area + before) * 255)));
    if (strength <= brick.strengths[index]) return;
    brick.strengths[index] = strength;
    brick.colors[index] = color;
  }

  /** Each colour becomes a block that is named after it. */
  writeTo(model: VoxelModel, maxColors: number): void {
    const counts = new Map<number, number>();
    this.#forEach((_x, _y, _z, color) => {
      if (!isBlockValue(color)) counts.set(color, (counts.get(color) ?? 0) + 1);
    });
    const values = reduceColors(counts, maxColors);
    const blocks = new Map<number, number>();
    for (const color of new Set(values.values())) {
      const name = formatColor(unpackColor(color));
      blocks.set(color, model.addBlock({ name, color: name }));
    }
    this.#forEach((x, y, z, color) =>
      model.set(x, y, z, isBlockValue(color) ? color : blocks.get(values.get(color)!)!),
    );
  }

  #forEach(visit: (x: number, y: number, z: number, color: number) => void): void {
    for (const { origin, colors, strengths } of this.#bricks.values()) {
      for (let index = 0; index < colors.length; index++) {
        if (strengths[index] === 0) continue;
        visit(
          origin[0] + (index & 15),
          origin[1] + (index >> 8),
          origin[2] + ((index >> 4) & 15),
          colors[index],
        );
      }
    }
  }
}

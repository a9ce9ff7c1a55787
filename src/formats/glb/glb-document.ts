import {
  type Accessor,
  Document,
  type Material,
  type Primitive,
  type Texture,
  TextureInfo,
  type TypedArray,
  WebIO,
} from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRMeshQuantization } from '@gltf-transform/extensions';
import { encode } from 'fast-png';
import { indexArrayFor } from '../../geometry/mesh-data.ts';
import type { TextureSource } from '../../blocks/block-definition.ts';
import type { Vec3 } from '../../base/space.ts';
import { pixelsOf, toLinear } from '../block-looks.ts';
import { FormatError } from '../format-error.ts';
import type { Surface } from '../model-surfaces.ts';

const ALPHA_MODES = { opaque: 'OPAQUE', cutout: 'MASK', translucent: 'BLEND' } as const;
const MAX_UINT16 = 0xffff;
const MAX_INT8 = 127;
/** Finer steps than this show nowhere, and only compress worse. */
const MAX_STEPS_PER_VOXEL = 256;

/** Builds a GLB of one mesh, with a primitive for each surface. */
export async function encodeGlb(
  surfaces: readonly Surface[],
  compress: boolean,
): Promise<Uint8Array<ArrayBuffer>> {
  const builder = new GlbBuilder();
  const positions = surfaces.map((surface) => surface.positions.toArray());
  const steps = compress ? stepsPerVoxel(positions) : undefined;
  const { document } = builder;
  const node = document.createNode('Model');
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  if (surfaces.length === 0) return new WebIO().writeBinary(document);

  document.createBuffer();
  const mesh = document.createMesh('Model');
  surfaces.forEach((surface, index) =>
    mesh.addPrimitive(builder.primitive(surface, positions[index], steps)),
  );
  node.setMesh(mesh);
  const io = new WebIO();
  if (steps) {
    const { MeshoptEncoder } = await import('meshoptimizer/encoder');
    await MeshoptEncoder.ready;
    io.registerExtensions([KHRMeshQuantization, EXTMeshoptCompression]);
    io.registerDependencies({ 'meshopt.encoder': MeshoptEncoder });
    document.createExtension(KHRMeshQuantization).setRequired(true);
    document.createExtension(EXTMeshoptCompression).setRequired(true);
    node.setScale([1 / steps, 1 / steps, 1 / steps]);
  }
  return io.writeBinary(document);
}

/** The coarsest grid that holds every corner exactly, or else the finest that fits 16 bits. */
function stepsPerVoxel(positions: readonly Float32Array[]): number {
  let [reach, steps] = [0, 1];
  for (const values of positions) {
    for (const value of values) {
      reach = Math.max(reach, value);
      while (steps < MAX_STEPS_PER_VOXEL && !Number.isInteger(value * steps)) steps *= 2;
    }
  }
  const needed = Math.min(steps, 16);
  while (reach * steps > MAX_UINT16) steps /= 2;
  if (steps < needed) {
    throw new FormatError(
      `At ${Math.ceil(reach)} voxels long, its shapes do not fit 16-bit positions. Write it without compression.`,
    );
  }
  return steps;
}

class GlbBuilder {
  readonly document = new Document();
  readonly #textures = new Map<TextureSource, Texture | undefined>();

  constructor() {
    this.document.getRoot().getAsset().generator = 'Chunkwright';
  }

  primitive(surface: Surface, positions: Float32Array<ArrayBuffer>, steps: number | undefined): Primitive {
    const normals = surface.normals.toArray();
    const colors = surface.colors.toArray();
    const material = this.#material(surface);
    const primitive = this.document
      .createPrimitive()
      .setMaterial(material)
      .setIndices(
        this.#accessor('SCALAR', new (indexArrayFor(positions.length / 3))(surface.indices.toArray())),
      )
      .setAttribute(
        'POSITION',
        this.#accessor('VEC3', steps ? scaled(Uint16Array, positions, steps) : positions),
      )
      .setAttribute(
        'NORMAL',
        steps
          ? this.#accessor('VEC3', scaled(Int8Array, normals, MAX_INT8)).setNormalized(true)
          : this.#accessor('VEC3', normals),
      );
    if (material.getBaseColorTexture())
      primitive.setAttribute('TEXCOORD_0', this.#accessor('VEC2', surface.uvs.toArray()));
    // One colour goes into the material. More take 16 bits each, since 8 linear bits would band dark shades.
    const alpha = surface.block.color[3] / 255;
    if (colors.every((part, index) => part === colors[index % 3])) {
      material.setBaseColorFactor([colors[0], colors[1], colors[2], alpha]);
    } else {
      material.setBaseColorFactor([1, 1, 1, alpha]);
      primitive.setAttribute(
        'COLOR_0',
        this.#accessor('VEC3', scaled(Uint16Array, colors, MAX_UINT16)).setNormalized(true),
      );
    }
    return primitive;
  }

  #accessor(type: 'SCALAR' | 'VEC2' | 'VEC3', values: TypedArray): Accessor {
    return this.document
      .createAccessor()
      .setType(type)
      .setArray(values)
      .setBuffer(this.document.getRoot().listBuffers()[0]);
  }

  #material({ block, texture: source }: Surface): Material {
    const name =
      typeof source === 'string' ? source : source ? block.definition.name : `${block.transparency} colours`;
    const texture = (source && this.#texture(source, name)) || null;
    const material = this.document
      .createMaterial(name)
      .setAlphaMode(ALPHA_MODES[block.transparency])
      .setMetallicFactor(0)
      .setBaseColorTexture(texture);
    const glow = Math.max(...block.light) / 15;
    if (glow > 0) {
      material
        .setEmissiveFactor(block.color.slice(0, 3).map((byte) => toLinear(byte) * glow) as Vec3)
        .setEmissiveTexture(texture);
    }
    for (const info of [material.getBaseColorTextureInfo(), material.getEmissiveTextureInfo()]) {
      info
        ?.setMagFilter(TextureInfo.MagFilter.NEAREST)
        .setMinFilter(TextureInfo.MinFilter.NEAREST_MIPMAP_LINEAR);
    }
    return material;
  }

  #texture(source: TextureSource, name: string): Texture | undefined {
    if (!this.#textures.has(source)) {
      const pixels = pixelsOf(source);
      const image =
        pixels && encode({ width: pixels.width, height: pixels.height, data: pixels.data, channels: 4 });
      this.#textures.set(
        source,
        image && this.document.createTexture(name).setMimeType('image/png').setImage(image),
      );
    }
    return this.#textures.get(source);
  }
}

function scaled<Values extends TypedArray>(
  type: new (length: number) => Values,
  values: Float32Array,
  factor: number,
): Values {
  const result = new type(values.length);
  for (let index = 0; index < values.length; index++) result[index] = Math.round(values[index] * factor);
  return result;
}

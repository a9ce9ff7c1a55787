import { checkInteger, describe } from '../base/check.ts';
import { parseFormat, type VertexFormat } from './vertex-format.ts';
import { isWgslName } from './wgsl-words.ts';

/** The attributes of one interleaved stream, in the order of their bytes. */
export type StreamFormats = Readonly<Record<string, VertexFormat>>;

/** One stream, or several. */
export type LayoutDescription = StreamFormats | readonly StreamFormats[];

/** The attributes whose meaning the toolkit knows. Further sets are `uv1`, `color1` and so on. */
export type StandardAttribute = 'position' | 'normal' | 'tangent' | `${'uv' | 'color'}${'' | number}`;

export interface VertexAttribute {
  readonly name: string;
  readonly format: VertexFormat;
  /** The numbers per vertex that are read and written: 3 for a position, even one stored as x4. */
  readonly components: number;
  readonly stream: number;
  /** Bytes from the start of the vertex. */
  readonly offset: number;
  readonly byteLength: number;
  readonly shaderLocation: number;
  /** Such as 'vec3f' or 'u32'. */
  readonly wgslType: string;
}

// What every WebGPU device supports.
const MAX_STREAMS = 8;
const MAX_ATTRIBUTES = 16;

export const isColor = (name: string): boolean => /^color\d*$/.test(name);

/** The fewest numbers that a standard attribute has, or undefined for any other name. */
export function standardComponents(name: string): number | undefined {
  if (name === 'position' || name === 'normal' || isColor(name)) return 3;
  if (name === 'tangent') return 4;
  return /^uv\d*$/.test(name) ? 2 : undefined;
}

const alignUp = (bytes: number, unit: number): number => Math.ceil(bytes / unit) * unit;

/**
 * Says where each attribute of a vertex lies. The writer, the pipeline and the shader all follow it. It has
 * at most 8 streams and 16 attributes.
 *
 * | Attribute | Numbers a vertex | Read as |
 * | --- | --- | --- |
 * | `position`, `normal` | 3, also when stored as `x4` | `Float32Array` |
 * | `tangent` | 4, the last being ±1 as in glTF | `Float32Array` |
 * | `uv`, `uv1`, … | 2 | `Float32Array` |
 * | `color`, `color1`, … | 3 or 4; a missing alpha is 1 | `Float32Array` |
 * | any other WGSL name | as many as its format has | an integer format's own array, or `Float32Array` |
 *
 * @example
 * const layout = new VertexLayout([{ position: 'float32x3' }, { uv: 'float16x2', normal: 'snorm8x4' }]);
 * layout.strides; // [12, 8]
 * layout.attribute('normal'); // { stream: 1, offset: 4, shaderLocation: 2, wgslType: 'vec3f', … }
 * layout.wgsl('VertexInput'); // struct VertexInput { … }
 */
export class VertexLayout {
  readonly attributes: readonly VertexAttribute[];
  /** The bytes per vertex of each stream. */
  readonly strides: readonly number[];
  /** The streams as plain data, from which an equal layout can be made. */
  readonly description: readonly StreamFormats[];
  /** The same text for equal layouts, for use as the key of a pipeline cache. */
  readonly key: string;

  constructor(description: LayoutDescription) {
    const streams: readonly StreamFormats[] = Array.isArray(description) ? description : [description];
    checkInteger("The number of a layout's streams", streams.length, 1, MAX_STREAMS);
    const attributes: VertexAttribute[] = [];
    this.strides = streams.map((formats, stream) => {
      if (typeof formats !== 'object' || formats === null || Object.keys(formats).length === 0) {
        throw new TypeError(`Stream ${stream} must name its attributes, as in { position: 'float32x3' }.`);
      }
      let end = 0;
      for (const [name, format] of Object.entries(formats)) {
        if (attributes.some((other) => other.name === name)) {
          throw new RangeError(`The attribute ${name} is in more than one stream.`);
        }
        const type = attributeType(name, format);
        const offset = alignUp(end, Math.min(4, type.byteLength));
        attributes.push({ name, format, stream, offset, shaderLocation: attributes.length, ...type });
        end = offset + type.byteLength;
      }
      return alignUp(end, 4);
    });
    checkInteger("The number of a layout's attributes", attributes.length, 1, MAX_ATTRIBUTES);
    this.attributes = attributes;
    this.description = streams.map((formats) => ({ ...formats }));
    this.key = JSON.stringify(this.description);
  }

  has(name: string): boolean {
    return this.attributes.some((attribute) => attribute.name === name);
  }

  /** Throws if there is none of that name. */
  attribute(name: string): VertexAttribute {
    const found = this.attributes.find((attribute) => attribute.name === name);
    if (found) return found;
    const names = this.attributes.map((attribute) => attribute.name).join(', ');
    throw new RangeError(`The layout has no attribute ${describe(name)}. It has: ${names}.`);
  }

  /** For `vertex.buffers` of a render pipeline. */
  bufferLayouts(): GPUVertexBufferLayout[] {
    return this.strides.map((arrayStride, stream) => ({
      arrayStride,
      stepMode: 'vertex',
      attributes: this.attributes
        .filter((attribute) => attribute.stream === stream)
        .map(({ format, offset, shaderLocation }) => ({ format, offset, shaderLocation })),
    }));
  }

  /** The WGSL struct that a vertex shader takes as its input. */
  wgsl(structName = 'VertexInput'): string {
    const members = this.attributes.map(
      ({ shaderLocation, name, wgslType }) => `  @location(${shaderLocation}) ${name}: ${wgslType},\n`,
    );
    return `struct ${structName} {\n${members.join('')}}\n`;
  }
}

export function toVertexLayout(layout: VertexLayout | LayoutDescription): VertexLayout {
  return layout instanceof VertexLayout ? layout : new VertexLayout(layout);
}

function attributeType(
  name: string,
  format: VertexFormat,
): Pick<VertexAttribute, 'components' | 'byteLength' | 'wgslType'> {
  if (!isWgslName(name)) {
    throw new TypeError(
      `${describe(name)} cannot name an attribute: it must start with a letter, ` +
        'hold only letters, digits and "_", and not be a word that WGSL reserves.',
    );
  }
  const { scalar, count } = parseFormat(name, format);
  const needed = standardComponents(name) ?? count;
  if (count < needed) throw new RangeError(`${name} has ${needed} numbers, but ${format} holds ${count}.`);
  const components = isColor(name) ? count : needed;
  const letter = scalar.kind !== 'integer' ? 'f' : scalar.min < 0 ? 'i' : 'u';
  return {
    components,
    byteLength: count * scalar.array.BYTES_PER_ELEMENT,
    wgslType: components === 1 ? `${letter}32` : `vec${components}${letter}`,
  };
}

import { describe } from '../base/check.ts';
import { MAX_HALF } from './half-float.ts';

type WideScalar = 'float32' | 'uint32' | 'sint32';
type NarrowScalar = 'float16' | `${'unorm' | 'snorm' | 'uint' | 'sint'}${8 | 16}`;

/** WebGPU's name for how an attribute is stored. Only 32-bit numbers come in threes. */
export type VertexFormat = `${WideScalar}${'' | 'x2' | 'x3' | 'x4'}` | `${NarrowScalar}${'' | 'x2' | 'x4'}`;

export type AttributeArray =
  Float32Array | Uint8Array | Uint16Array | Uint32Array | Int8Array | Int16Array | Int32Array;

interface ArrayType {
  new (length: number): AttributeArray;
  new (buffer: ArrayBuffer): AttributeArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** How one number of an attribute is stored. */
export interface Scalar {
  readonly kind: 'float' | 'half' | 'normalized' | 'integer';
  readonly array: ArrayType;
  readonly min: number;
  readonly max: number;
  /** The stored number that stands for 1. */
  readonly unit: number;
}

const MAX_FLOAT = 3.4028234663852886e38;

const SCALARS: Readonly<Record<WideScalar | NarrowScalar, Scalar>> = {
  float32: { kind: 'float', array: Float32Array, min: -MAX_FLOAT, max: MAX_FLOAT, unit: 1 },
  float16: { kind: 'half', array: Uint16Array, min: -MAX_HALF, max: MAX_HALF, unit: 1 },
  unorm8: { kind: 'normalized', array: Uint8Array, min: 0, max: 1, unit: 0xff },
  unorm16: { kind: 'normalized', array: Uint16Array, min: 0, max: 1, unit: 0xffff },
  snorm8: { kind: 'normalized', array: Int8Array, min: -1, max: 1, unit: 0x7f },
  snorm16: { kind: 'normalized', array: Int16Array, min: -1, max: 1, unit: 0x7fff },
  uint8: { kind: 'integer', array: Uint8Array, min: 0, max: 0xff, unit: 1 },
  uint16: { kind: 'integer', array: Uint16Array, min: 0, max: 0xffff, unit: 1 },
  uint32: { kind: 'integer', array: Uint32Array, min: 0, max: 0xffffffff, unit: 1 },
  sint8: { kind: 'integer', array: Int8Array, min: -0x80, max: 0x7f, unit: 1 },
  sint16: { kind: 'integer', array: Int16Array, min: -0x8000, max: 0x7fff, unit: 1 },
  sint32: { kind: 'integer', array: Int32Array, min: -0x80000000, max: 0x7fffffff, unit: 1 },
};

export function parseFormat(name: string, format: unknown): { scalar: Scalar; count: number } {
  const [, type = '', count = '1'] =
    (typeof format === 'string' && /^([a-z]+\d+)(?:x([234]))?$/.exec(format)) || [];
  const scalar: Scalar | undefined = SCALARS[type as WideScalar];
  if (!scalar) {
    throw new RangeError(
      `The format of ${name} must be one of ${Object.keys(SCALARS).join(', ')}, ` +
        `alone or with x2, x3 or x4, but is ${describe(format)}.`,
    );
  }
  if (count === '3' && scalar.array.BYTES_PER_ELEMENT < 4) {
    throw new RangeError(`WebGPU has no format ${format}. Give ${name} the format ${type}x4.`);
  }
  return { scalar, count: Number(count) };
}

import { describe } from '../base/check.ts';
import { fromHalf, toHalf } from './half-float.ts';
import { type AttributeArray, parseFormat, type Scalar } from './vertex-format.ts';
import { isColor, standardComponents, type VertexAttribute, type VertexLayout } from './vertex-layout.ts';

/** Rounding can leave a unit vector this far outside the range of a normalised format. */
const NORMALIZED_SLACK = 1e-5;

export function checkList(name: string, values: unknown): ArrayLike<number> {
  if (Array.isArray(values) || (ArrayBuffer.isView(values) && 'length' in values)) {
    return values as ArrayLike<number>;
  }
  throw new TypeError(`${name} must be a flat array of numbers, but is ${describe(values)}.`);
}

/** Reads and writes one attribute inside its interleaved stream. */
export class AttributeAccess {
  readonly #attribute: VertexAttribute;
  readonly #scalar: Scalar;
  readonly #stored: AttributeArray;
  readonly #first: number;
  readonly #step: number;

  constructor(layout: VertexLayout, streams: readonly ArrayBuffer[], name: string) {
    const attribute = (this.#attribute = layout.attribute(name));
    const { array } = (this.#scalar = parseFormat(name, attribute.format).scalar);
    this.#stored = new array(streams[attribute.stream]);
    this.#first = attribute.offset / array.BYTES_PER_ELEMENT;
    this.#step = layout.strides[attribute.stream] / array.BYTES_PER_ELEMENT;
  }

  read(firstVertex: number, count: number): AttributeArray {
    const { name, components } = this.#attribute;
    const { kind, array, unit, min } = this.#scalar;
    const keepsIntegers = kind === 'integer' && standardComponents(name) === undefined;
    const values = new (keepsIntegers ? array : Float32Array)(count * components);
    const [stored, step] = [this.#stored, this.#step];
    for (let to = 0, from = this.#first + firstVertex * step; to < values.length; from += step) {
      for (let part = 0; part < components; part++) {
        const value = stored[from + part];
        if (kind === 'normalized') values[to++] = Math.max(min, value / unit);
        else values[to++] = kind === 'half' ? fromHalf(value) : value;
      }
    }
    return values;
  }

  /** Throws unless `write` can store these values as they are, but for rounding. */
  check(values: ArrayLike<number>, firstVertex: number, count: number): void {
    const { name, format, components } = this.#attribute;
    const { length } = checkList(name, values);
    if (length !== count * components && !(isColor(name) && length === count * 3)) {
      throw new RangeError(
        `${name} has ${length} numbers, but needs ${count * components}: ` +
          `${components} for each of ${count} ${count === 1 ? 'vertex' : 'vertices'}.`,
      );
    }
    const { kind, min, max } = this.#scalar;
    const slack = kind === 'normalized' ? NORMALIZED_SLACK : 0;
    for (let index = 0; index < length; index++) {
      const value = values[index];
      const inRange = typeof value === 'number' && value >= min - slack && value <= max + slack;
      if (inRange && (kind !== 'integer' || Number.isInteger(value))) continue;
      const given = length / count;
      const rule = Number.isFinite(value)
        ? `${format} holds ${kind === 'integer' ? 'whole ' : ''}numbers from ${min} to ${max}`
        : 'it must be a finite number';
      this.#reject(firstVertex + Math.floor(index / given), index % given, value, rule);
    }
  }

  /** Stores values that passed `check`. A colour without alpha becomes opaque. */
  write(values: ArrayLike<number>, firstVertex: number, count: number): void {
    const { components } = this.#attribute;
    const { kind, unit, min, max } = this.#scalar;
    const given = values.length / count;
    const [stored, step] = [this.#stored, this.#step];
    for (let from = 0, to = this.#first + firstVertex * step; from < values.length; to += step) {
      for (let part = 0; part < components; part++) {
        const value = part < given ? values[from++] : 1;
        if (kind === 'normalized') stored[to + part] = Math.round(Math.min(max, Math.max(min, value)) * unit);
        else stored[to + part] = kind === 'half' ? toHalf(value) : value;
      }
    }
  }

  /** Looks for NaN and infinity in bytes that came from outside. */
  checkStored(): void {
    const { kind } = this.#scalar;
    if (kind !== 'float' && kind !== 'half') return;
    const { components } = this.#attribute;
    const [stored, step] = [this.#stored, this.#step];
    for (let vertex = 0, from = this.#first; from < stored.length; vertex++, from += step) {
      for (let part = 0; part < components; part++) {
        const value = kind === 'half' ? fromHalf(stored[from + part]) : stored[from + part];
        if (!Number.isFinite(value)) this.#reject(vertex, part, value, 'it must be a finite number');
      }
    }
  }

  #reject(vertex: number, part: number, value: unknown, rule: string): never {
    throw new RangeError(
      `${this.#attribute.name}[${part}] of vertex ${vertex} is ${describe(value)}, but ${rule}.`,
    );
  }
}

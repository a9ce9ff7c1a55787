import { Mesh, VertexLayout } from 'chunkwright';
import { DataUtils } from 'three';
import { describe, expect, test } from 'vitest';
import { fromHalf, toHalf } from '../../../src/geometry/half-float.ts';

describe('VertexLayout', () => {
  const layout = new VertexLayout([
    { flag: 'uint8', uv: 'float16x2', pair: 'sint8x2', position: 'float32x3' },
    { normal: 'snorm8x4', color: 'unorm8x4', id: 'uint16' },
  ]);

  test('aligns offsets and strides as WebGPU asks', () => {
    expect(layout.bufferLayouts()).toEqual([
      {
        arrayStride: 24,
        stepMode: 'vertex',
        attributes: [
          { format: 'uint8', offset: 0, shaderLocation: 0 },
          { format: 'float16x2', offset: 4, shaderLocation: 1 },
          { format: 'sint8x2', offset: 8, shaderLocation: 2 },
          { format: 'float32x3', offset: 12, shaderLocation: 3 },
        ],
      },
      {
        arrayStride: 12,
        stepMode: 'vertex',
        attributes: [
          { format: 'snorm8x4', offset: 0, shaderLocation: 4 },
          { format: 'unorm8x4', offset: 4, shaderLocation: 5 },
          { format: 'uint16', offset: 8, shaderLocation: 6 },
        ],
      },
    ]);
  });

  test('writes the matching WGSL struct', () => {
    expect(layout.wgsl('In').replace(/\s+/g, ' ').trim()).toBe(
      'struct In { @location(0) flag: u32, @location(1) uv: vec2f, @location(2) pair: vec2i, ' +
        '@location(3) position: vec3f, @location(4) normal: vec3f, @location(5) color: vec4f, @location(6) id: u32, }',
    );
  });

  test('a mesh puts its bytes where the layout says', () => {
    const attributes = {
      flag: [0, 7],
      uv: [0, 0, 1, -2],
      pair: [0, 0, -3, 4],
      position: [0, 0, 0, 5, 6, 7],
      normal: [0, 1, 0, 0, 0, -1],
      color: [0, 0, 0, 1, 0.2, 0],
      id: [0, 513],
    };
    const mesh = new Mesh({ layout, attributes, indices: [] });
    const first = new DataView(mesh.streams[0], 24);
    expect([
      first.getUint8(0),
      first.getUint16(4, true),
      first.getUint16(6, true),
      first.getInt8(8),
      first.getFloat32(20, true),
    ]).toEqual([7, 0x3c00, 0xc000, -3, 7]);
    expect([...new Uint8Array(mesh.streams[1], 12)]).toEqual([0, 0, 129, 0, 255, 51, 0, 255, 1, 2, 0, 0]);
    expect(mesh.getAttribute('id')).toEqual(new Uint16Array([0, 513]));
    expect(mesh.getAttribute('normal')).toEqual(new Float32Array(attributes.normal));
  });

  test('the key tells orders and splits apart', () => {
    const [position, uv] = [{ position: 'float32x3' }, { uv: 'float32x2' }];
    const keys = [{ ...position, ...uv }, { ...uv, ...position }, [position, uv]].map(
      (streams) => new VertexLayout(streams).key,
    );
    expect(new Set(keys).size).toBe(3);
    expect(new VertexLayout(layout.description).key).toBe(layout.key);
  });

  test.each([
    [{ normal: 'snorm8x3' }, /no format snorm8x3.*normal.*snorm8x4/],
    [{ position: 'vec3' }, /format of position must be one of float32/],
    [{ position: 'float32x2' }, /position has 3 numbers, but float32x2 holds 2/],
    [[{ uv: 'float32x2' }, { uv: 'float16x2' }], /uv is in more than one stream/],
    [{ 'my uv': 'float32' }, /"my uv" cannot name an attribute/],
    [{ type: 'uint32' }, /"type" cannot name an attribute/],
    [[{ position: 'float32x3' }, {}], /Stream 1 must name its attributes/],
    [[], /streams must be a whole number from 1 to 8/],
    [
      Object.fromEntries(Array.from({ length: 17 }, (_, index) => [`a${index}`, 'uint8'])),
      /from 1 to 16, but is 17/,
    ],
  ])('refuses %j', (description, message) => {
    expect(() => new VertexLayout(description)).toThrow(message);
  });
});

describe('16-bit floats', () => {
  const finite = Array.from({ length: 0x10000 }, (_, bits) => bits).filter(
    (bits) => (bits & 0x7c00) !== 0x7c00,
  );

  test('every one reads as in three.js, and is written back to the same bits', () => {
    expect(finite.filter((bits) => !Object.is(fromHalf(bits), DataUtils.fromHalfFloat(bits)))).toEqual([]);
    expect(finite.filter((bits) => toHalf(fromHalf(bits)) !== bits)).toEqual([]);
  });

  test('values round to the nearest, and ties to even', () => {
    const wrong = finite.slice(0, 0x7bff).filter((bits) => {
      const between = (share) => toHalf(fromHalf(bits) * (1 - share) + fromHalf(bits + 1) * share);
      return between(0.49) !== bits || between(0.51) !== bits + 1 || between(0.5) !== bits + (bits & 1);
    });
    expect(wrong).toEqual([]);
  });
});

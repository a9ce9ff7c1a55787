import { createBox, createIcosphere, Mesh } from 'chunkwright';
import { Matrix3, Matrix4, Quaternion, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import {
  areaOf,
  cross,
  dot,
  expectClose,
  expectWatertight,
  faceNormal,
  randomRotation,
  rowsOf,
  trianglesOf,
  volumeOf,
} from './measure.ts';

const position = [0, 0, 0, 1, 0, 0, 0, 1, 0];
const normal = [0, 0, 1, 0, 0, 1, 0, 0, 1];
const uv = [0, 1, 1, 1, 0, 0];
const triangle = () => new Mesh({ attributes: { position, normal, uv } });
const floats = (...values) => new Float32Array(values).buffer;
const plain = { position: 'float32x3' };

describe('validation', () => {
  test.each([
    [
      { attributes: { position, uv: [0, 0, 1, 0] } },
      /uv has 4 numbers, but needs 6: 2 for each of 3 vertices/,
    ],
    [{ attributes: { position: [0, 0] } }, /position has 2 numbers/],
    [{ attributes: { position, normal: normal.with(4, NaN) } }, /normal\[1\] of vertex 1 is NaN/],
    [{ attributes: { position: position.with(8, '1') } }, /position\[2\] of vertex 2 is "1"/],
    [
      {
        attributes: {
          position: [
            [0, 0, 0],
            [1, 0, 0],
            [0, 1, 0],
          ],
        },
      },
      /position\[0\] of vertex 0 is \[0, 0, 0\]/,
    ],
    [{ attributes: { position, normals: normal } }, /"normals" needs a format/],
    [{ attributes: { uv } }, /position must be a flat array/],
    [{ attributes: { position, uv }, layout: plain }, /no attribute "uv"/],
    [{ attributes: { position }, layout: { ...plain, uv: 'float32x2' } }, /uv must be a flat array/],
    [
      { attributes: { position }, indices: [0, 1, 2, 0, 3, 1] },
      /indices\[4\], in triangle 1, is 3, but there are 3/,
    ],
    [{ attributes: { position }, indices: [0, 1, -1] }, /indices\[2\]/],
    [{ attributes: { position }, indices: [0, 1, 1.5] }, /indices\[2\]/],
    [{ attributes: { position }, indices: [0, 1] }, /indices has 2 numbers/],
    [{ attributes: { position: [0, 0, 0] } }, /Without indices/],
    [{ attributes: { position }, index: [0, 1, 2] }, /no option "index"/],
    [{ attributes: { position }, subMeshes: [{ start: 0, count: 6 }] }, /subMeshes\[0\].count/],
    [{ attributes: { position }, subMeshes: [{ start: 1, count: 2 }] }, /subMeshes\[0\] splits a triangle/],
    [{ layout: plain, streams: [floats(1, 2, 3, 4)] }, /Stream 0 \(position\) has 16 bytes.*stride of 12/],
    [
      { layout: [plain, { uv: 'float32x2' }], streams: [floats(...position), floats(0, 0)] },
      /Stream 1 \(uv\) has 1 vertices, but stream 0 has 3/,
    ],
    [
      { layout: plain, streams: [floats(...position.with(3, Infinity))] },
      /position\[0\] of vertex 1 is Infinity/,
    ],
    [
      { layout: { position: 'float16x4' }, streams: [new Uint16Array([0, 0x7e00, 0, 0]).buffer] },
      /position\[1\] of vertex 0 is NaN/,
    ],
    [{ layout: plain, streams: [new Float32Array(9)] }, /must be an ArrayBuffer/],
    [{ streams: [floats(...position)] }, /Streams need a layout/],
    [
      { layout: { position: 'snorm8x4' }, attributes: { position: position.with(3, 2) } },
      /vertex 1 is 2, but snorm8x4 holds numbers from -1 to 1/,
    ],
    [
      { layout: { position: 'sint16x4' }, attributes: { position: position.with(3, 0.5) } },
      /holds whole numbers/,
    ],
    [{ layout: { position: 'float16x4' }, attributes: { position: position.with(3, 7e4) } }, /to 65504/],
  ])('names the cause of bad data %#', (data, message) => {
    expect(() => new Mesh(data)).toThrow(message);
  });

  test('winding that disagrees with the normals is named, and either remedy works', () => {
    const wrong = () => new Mesh({ attributes: { position, normal }, indices: [0, 2, 1] });
    expect(() => wrong().validate()).toThrow(/triangle 0 \(vertices 0, 2, 1\) disagrees with its normal/);
    expect([...wrong().flipWinding().validate().indices]).toEqual([0, 1, 2]);
    expectClose(rowsOf(wrong().computeNormals().validate(), 'normal')[0], [0, 0, -1]);
  });

  test('direct writes are checked by markChanged', () => {
    const mesh = triangle();
    new Float32Array(mesh.streams[0])[0] = -4;
    expect(mesh.markChanged().bounds.min).toEqual([-4, 0, 0]);
    mesh.indices[1] = 9;
    expect(() => mesh.markChanged()).toThrow(/indices\[1\]/);
  });
});

describe('data', () => {
  test('indices are 16 bits for as long as that fits', () => {
    const indicesFor = (count) =>
      new Mesh({ attributes: { position: new Float32Array(count * 3) }, indices: [0, 1, count - 1] }).indices;
    expect(indicesFor(65_535)).toEqual(new Uint16Array([0, 1, 65_534]));
    expect(indicesFor(65_537)).toEqual(new Uint32Array([0, 1, 65_536]));
  });

  test('setData grows and shrinks in one step, and keeps the formats', () => {
    const mesh = triangle().toLayout([{ uv: 'float16x2' }, { normal: 'snorm8x4', ...plain }]);
    const { layout } = mesh;
    const box = createBox({ size: [2, 4, 6] });
    const attributes = Object.fromEntries(
      ['position', 'normal', 'uv'].map((name) => [name, box.getAttribute(name)]),
    );
    mesh.setData({ attributes, indices: box.indices });
    expect([mesh.vertexCount, mesh.version, mesh.bounds.max]).toEqual([24, 1, [1, 2, 3]]);
    mesh.setData({ attributes: { position, normal, uv } });
    expect([mesh.vertexCount, mesh.subMeshes, mesh.bounds.max]).toEqual([
      3,
      [{ start: 0, count: 3 }],
      [1, 1, 0],
    ]);
    expect(mesh.layout).toBe(layout);
  });

  test('a change that fails leaves the mesh as it was', () => {
    const mesh = triangle().toLayout({ position: 'unorm8x4', uv: 'float32x2' });
    const before = mesh.streams[0].slice(0);
    expect(() => mesh.setData({ attributes: { position, uv }, indices: [0, 1, 5] })).toThrow(/indices/);
    expect(() => mesh.setAttribute('uv', [9, 9, 9, 9, 9, NaN])).toThrow(/NaN/);
    expect(() => mesh.setVertex(0, { uv: [9, 9], position: [0, 0] })).toThrow(/position has 2/);
    expect(() => mesh.transform({ scale: 3 })).toThrow(/unorm8x4/);
    expect([new Uint8Array(mesh.streams[0]), mesh.version]).toEqual([new Uint8Array(before), 0]);
  });

  test('vertices are read and written by name', () => {
    const mesh = triangle()
      .setAttribute('uv1', [1, 2, 3, 4, 5, 6])
      .setVertex(1, { position: [8, 0, 0] });
    expect(mesh.getVertex(1)).toEqual({ position: [8, 0, 0], normal: [0, 0, 1], uv: [1, 1], uv1: [3, 4] });
    expect(mesh.bounds).toEqual({ min: [0, 0, 0], max: [8, 1, 0] });
    expect(() => mesh.getAttribute('colour')).toThrow(
      /no attribute "colour". It has: position, normal, uv, uv1/,
    );
  });

  test('a mesh crosses a thread boundary without a copy', () => {
    const mesh = createIcosphere();
    const expected = trianglesOf(mesh);
    const { data, transfer } = mesh.detach();
    const received = structuredClone(data, { transfer });
    const copy = new Mesh(received);
    expect(transfer.map((buffer) => buffer.byteLength)).toEqual([0, 0]);
    expect(copy.streams[0]).toBe(received.streams[0]);
    expect(copy.indices).toBe(received.indices);
    expect(trianglesOf(copy)).toEqual(expected);
    expect(mesh.validate().vertexCount).toBe(0);
  });

  test('another layout keeps the values to within its precision', () => {
    const sphere = createIcosphere();
    const small = sphere.toLayout([{ normal: 'snorm8x4' }, { position: 'snorm16x4', uv: 'float16x2' }]);
    expectClose(small.getAttribute('normal'), sphere.getAttribute('normal'), 0.51 / 127);
    expectClose(small.getAttribute('position'), sphere.getAttribute('position'), 0.51 / 32_767);
    expectClose(small.getAttribute('uv'), sphere.getAttribute('uv'), 2 ** -11);
    expect(() => sphere.toLayout({ ...plain, tangent: 'float32x4' })).toThrow(/no attribute "tangent"/);
  });

  test('every operation takes an empty mesh', () => {
    const mesh = new Mesh({ attributes: { position: [], uv: [] } });
    mesh.computeNormals({ flat: true }).computeTangents().weld().subdivide().flipHandedness().validate();
    expect([mesh.clone().triangleCount, mesh.bounds]).toEqual([0, { min: [0, 0, 0], max: [0, 0, 0] }]);
  });
});

describe('operations', () => {
  test('transform agrees with three.js, and a mirror keeps the front outside', () => {
    const random = seededRandom(1);
    for (let round = 0; round < 20; round++) {
      const rotation = randomRotation(random);
      const scale = [0, 1, 2].map(() => (0.5 + random() * 2) * (random() < 0.3 ? -1 : 1));
      const matrix = new Matrix4().compose(
        new Vector3(1, 2, 3),
        new Quaternion(...rotation).normalize(),
        new Vector3(...scale),
      );
      const normalMatrix = new Matrix3().getNormalMatrix(matrix);
      const source = createIcosphere({ subdivisions: 0 });
      const mesh = source
        .clone()
        .transform(round % 2 ? matrix.elements : { position: [1, 2, 3], rotation, scale });
      expectClose(
        rowsOf(mesh),
        rowsOf(source).map((row) => new Vector3(...row).applyMatrix4(matrix).toArray()),
      );
      expectClose(
        rowsOf(mesh, 'normal'),
        rowsOf(source, 'normal').map((row) => new Vector3(...row).applyNormalMatrix(normalMatrix).toArray()),
      );
      expect(volumeOf(mesh)).toBeCloseTo(volumeOf(source) * Math.abs(matrix.determinant()), 3);
    }
    expect(() => triangle().transform({ scale: [1, 0, 1] })).toThrow(/flattens/);
    expect(() => triangle().transform(new Matrix4().makeTranslation(1, 2, 3).transpose().elements)).toThrow(
      /column-major/,
    );
  });

  test('flipping handedness mirrors, and flipping with normals turns inside out', () => {
    const mesh = createBox()
      .transform({ position: [0, 0, 3] })
      .flipHandedness();
    expect([mesh.bounds.min[2], volumeOf(mesh.validate())]).toEqual([-3.5, expect.closeTo(1)]);
    expect(volumeOf(mesh.flipWinding({ normals: true }).validate())).toBeCloseTo(-1);
  });

  test("a welded cube's normals point along its diagonals, however its faces are cut", () => {
    const cube = createBox({ size: [2, 2, 2] })
      .weld({ attributes: ['position'] })
      .computeNormals();
    expect(cube.vertexCount).toBe(8);
    expectClose(
      rowsOf(cube, 'normal'),
      rowsOf(cube).map((row) => row.map((part) => part / Math.sqrt(3))),
    );
    cube.computeNormals({ flat: true });
    expectClose(
      trianglesOf(cube, 'normal'),
      trianglesOf(cube).map((corners) => Array(3).fill(faceNormal(corners).map((part) => part / 4))),
    );
  });

  test('tangents follow u, and their sign follows mirrored UVs and mirrored meshes', () => {
    expectClose(triangle().computeTangents().getVertex(0).tangent, [1, 0, 0, 1]);
    expectClose(
      triangle().setAttribute('uv', [1, 1, 0, 1, 1, 0]).computeTangents().getVertex(0).tangent,
      [-1, 0, 0, -1],
    );
    expectClose(triangle().computeTangents().flipHandedness('x').getVertex(0).tangent, [-1, 0, 0, -1]);
    expectClose(
      triangle().setAttribute('uv', Array(6).fill(0)).computeTangents().getVertex(0).tangent,
      [1, 0, 0, 1],
    );
    const sphere = createIcosphere({ subdivisions: 3 }).computeTangents();
    const tangents = rowsOf(sphere, 'tangent');
    const eastward = rowsOf(sphere).flatMap((point, vertex) => {
      const east = cross([0, 1, 0], point);
      return Math.abs(point[1]) < 0.9
        ? [(dot(east, tangents[vertex]) / Math.hypot(...east)) * tangents[vertex][3]]
        : [];
    });
    expect(Math.min(...eastward)).toBeGreaterThan(0.98);
  });

  test('weld joins near vertices wherever they lie, and keeps seams', () => {
    const random = seededRandom(2);
    const soup = createIcosphere().toLayout(plain).computeNormals({ flat: true }).toLayout(plain);
    soup.setAttribute(
      'position',
      soup.getAttribute('position').map((part) => part + (random() - 0.5) * 0.009),
    );
    expect(soup.clone().weld().vertexCount).toBe(960);
    expect(soup.weld({ tolerance: 0.01 }).vertexCount).toBe(162);
    expectWatertight(soup);
    expect(createBox().weld().vertexCount).toBe(24);
  });

  test('weld drops collapsed triangles, and the sub-meshes follow', () => {
    const sheet = createBox({ size: [1, 1e-4, 1] }).weld({ tolerance: 0.01, attributes: [] });
    expect(sheet.subMeshes.map(({ start, count }) => [start, count])).toEqual([
      [0, 0],
      [0, 0],
      [0, 6],
      [6, 6],
      [12, 0],
      [12, 0],
    ]);
  });

  test('subdivide keeps the shape closed, and does not blend ids', () => {
    const box = createBox({ size: [1, 2, 3] }).subdivide(2);
    expect([box.vertexCount, box.triangleCount, box.subMeshes[1]]).toEqual([
      6 * 25,
      192,
      { name: 'nx', start: 96, count: 96 },
    ]);
    expectClose([volumeOf(box), areaOf(box)], [6, 22]);
    expectWatertight(box);
    const ids = new Mesh({
      layout: { ...plain, id: 'uint32' },
      attributes: { position, id: [1, 9, 2 ** 32 - 1] },
    });
    expect(new Set(ids.subdivide().getAttribute('id'))).toEqual(new Set([1, 9, 2 ** 32 - 1]));
    expect(() => box.subdivide(12)).toThrow(/triangles must be a whole number from 0 to 33554432/);
  });

  test('merge keeps every triangle and sub-mesh, across layouts and the 16-bit limit', () => {
    const first = triangle();
    const second = createBox().toLayout([{ uv: 'float16x2', normal: 'snorm8x4' }, plain]);
    const merged = Mesh.merge([first, second]);
    expect(trianglesOf(merged)).toEqual([...trianglesOf(first), ...trianglesOf(second)]);
    expect(merged.subMeshes[2]).toEqual({ name: 'nx', start: 9, count: 6 });
    const large = new Mesh({ attributes: { position: new Float32Array(120_000) }, indices: [0, 1, 39_999] });
    expect([...Mesh.merge([large, large]).indices]).toEqual([0, 1, 39_999, 40_000, 40_001, 79_999]);
    expect(() => Mesh.merge([first, large])).toThrow(
      /meshes\[1\] has position, but meshes\[0\] has normal, position, uv/,
    );
  });
});

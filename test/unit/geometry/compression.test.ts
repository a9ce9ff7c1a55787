import { compressMesh, createIcosphere, decompressMesh, Mesh } from 'chunkwright';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';

const RANGES = {
  float32: [-1e6, 1e6],
  float16: [-100, 100],
  unorm8: [0, 1],
  unorm16: [0, 1],
  snorm8: [-1, 1],
  snorm16: [-1, 1],
  uint8: [0, 255],
  uint16: [0, 65_535],
  uint32: [0, 2 ** 32 - 1],
  sint8: [-128, 127],
  sint16: [-32_768, 32_767],
  sint32: [-(2 ** 31), 2 ** 31 - 1],
};

function randomMesh(random, vertexCount) {
  const types = Object.keys(RANGES);
  const streams = [{}, {}, {}];
  const attributes = {};
  for (const name of ['a', 'b', 'position', 'c', 'd']) {
    const type = types[random.int(types.length)];
    const count = name === 'position' ? 4 : [1, 2, 4][random.int(3)];
    const [low, high] = RANGES[type];
    streams[random.int(3)][name] = count > 1 ? `${type}x${count}` : type;
    attributes[name] = Array.from({ length: vertexCount * (name === 'position' ? 3 : count) }, () => {
      const value = low + random() * (high - low);
      return type.includes('int') ? Math.round(value) : value;
    });
  }
  const indices = Array.from({ length: vertexCount && 3 * random.int(90) }, () => random.int(vertexCount));
  const layout = streams.filter((formats) => Object.keys(formats).length > 0);
  return new Mesh({
    layout,
    attributes,
    indices,
    subMeshes: [{ name: 'grüß', start: 0, count: indices.length }],
  });
}

const contentsOf = ({ layout, streams, indices, subMeshes }) => [
  layout.key,
  streams.map((stream) => Buffer.from(stream).toString('base64')),
  indices,
  subMeshes,
];

test('any layout decodes to the same bytes, indices and sub-meshes', async () => {
  const random = seededRandom(3);
  for (const vertexCount of [0, 1, 2, 3, 66_000, ...Array.from({ length: 40 }, () => random.int(60))]) {
    const mesh = randomMesh(random, vertexCount);
    const decoded = await decompressMesh(await compressMesh(mesh, { level: random.int(4) }));
    expect(contentsOf(decoded)).toEqual(contentsOf(mesh));
  }
});

test('the most compressible mesh is not taken for a lie', async () => {
  const mesh = new Mesh({ attributes: { position: new Float32Array(3 * 90_000) }, indices: [0, 0, 0] });
  expect((await decompressMesh(await compressMesh(mesh))).vertexCount).toBe(90_000);
});

test('reduced precision and compression work together', async () => {
  const sphere = createIcosphere({ subdivisions: 3 });
  const layout = { position: 'snorm16x4', normal: 'snorm8x4', uv: 'float16x2' };
  const bytes = await compressMesh(sphere, { layout });
  expect(contentsOf(await decompressMesh(bytes))).toEqual(contentsOf(sphere.toLayout(layout)));
  expect(bytes.length).toBeLessThan(sphere.toLayout(layout).byteLength);
});

test('an option that cannot be honoured is an error', async () => {
  const sphere = createIcosphere({ radius: 2 });
  await expect(compressMesh(sphere, { layout: { position: 'snorm16x4' } })).rejects.toThrow(
    /position.*snorm16x4 holds numbers from -1 to 1/,
  );
  await expect(compressMesh(sphere, { level: 9 })).rejects.toThrow(/level must be/);
  await expect(compressMesh(sphere, { bits: 8 })).rejects.toThrow(/no option "bits"/);
});

test('bytes that are cut short, foreign, newer or lying are refused', async () => {
  const bytes = await compressMesh(createIcosphere({ subdivisions: 0 }));
  for (let length = 6; length < bytes.length; length++) {
    await expect(decompressMesh(bytes.subarray(0, length))).rejects.toThrow(/damaged: it is cut short/);
  }
  await expect(decompressMesh(new Uint8Array(50))).rejects.toThrow(/this is not one/);
  await expect(decompressMesh(bytes.with(6, 2))).rejects.toThrow(/version 2/);
  const text = Buffer.from(bytes).toString('latin1');
  const lie = text.replace(/"vertexCount":\d\d,"triangleCount":20/, '"vertexCount":9e6,"triangleCount":1');
  await expect(decompressMesh(Buffer.from(lie, 'latin1'))).rejects.toThrow(/holds less than it says/);
});

import { readModel } from 'chunkwright/formats';
import jpeg from 'jpeg-js';
import { expect, test } from 'vitest';
import { png, voxelsOf } from '../../support/model-files.ts';

const dataUri = (bytes) => `data:application/octet-stream;base64,${Buffer.from(bytes).toString('base64')}`;
// A unit square as a strip of (x, y, z, u, v).
const SQUARE = Buffer.from(
  Float32Array.of(0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0).buffer,
);
const STRIP = { attributes: { POSITION: 0, TEXCOORD_0: 1 }, mode: 5, material: 0 };
const BASE = {
  asset: { version: '2.0' },
  buffers: [{ byteLength: 80, uri: dataUri(SQUARE) }],
  bufferViews: [{ buffer: 0, byteLength: 80, byteStride: 20 }],
  accessors: [
    { bufferView: 0, componentType: 5126, type: 'VEC3', count: 4 },
    { bufferView: 0, byteOffset: 12, componentType: 5126, type: 'VEC2', count: 4 },
  ],
  materials: [{ pbrMetallicRoughness: { baseColorFactor: [1, 0.2158605, 0, 0.5] } }],
  meshes: [{ primitives: [STRIP] }],
  nodes: [{ mesh: 0 }],
  scenes: [{ nodes: [0] }],
};
const textured = (uri, info) => ({
  images: [{ uri }],
  textures: [{ source: 0 }],
  materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0, ...info } } }],
});
const QUARTERS = png([
  [
    [255, 0, 0],
    [0, 255, 0],
  ],
  [
    [0, 0, 255],
    [255, 255, 0],
  ],
]);

function read(changes, resolution = 1, files = {}) {
  const text = `\ufeff${JSON.stringify({ ...BASE, ...changes }, null, '\t').replaceAll('\n', '\r\n')}`;
  return readModel(Buffer.from(text), { name: 'a.gltf', resolution, sideFile: (path) => files[path] });
}
const voxels = async (...args) => voxelsOf((await read(...args)).model);

test('a linear base colour becomes sRGB, and alpha counts only when blended', async () => {
  expect(await voxels({})).toEqual({ '0,0,0': '#ff8000' });
  expect(await voxels({ materials: [{ ...BASE.materials[0], alphaMode: 'BLEND' }] })).toEqual({
    '0,0,0': '#ff800080',
  });
});

test('nodes move, turn and scale their children, and other scenes stay out', async () => {
  const nodes = [
    { mesh: 0 },
    { translation: [4, 0, 0], rotation: [0, 0, Math.SQRT1_2, Math.SQRT1_2], children: [2] },
    { mesh: 0, matrix: [2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1] },
    { mesh: 0, translation: [50, 0, 0] },
  ];
  const found = await voxels({ nodes, scene: 1, scenes: [{ nodes: [3] }, { nodes: [0, 1] }] }, 4);
  expect(Object.keys(found).sort()).toEqual(['0,0,0', '3,1,0', '3,2,0']);
});

test('a skinned mesh follows its joints, not its node', async () => {
  const skinning = Buffer.concat([Buffer.alloc(16), Buffer.alloc(16, Buffer.from([255, 0, 0, 0]))]);
  const { model } = await read(
    {
      buffers: [...BASE.buffers, { byteLength: 32, uri: dataUri(skinning) }],
      bufferViews: [...BASE.bufferViews, { buffer: 1, byteLength: 32 }],
      accessors: [
        ...BASE.accessors,
        { bufferView: 1, componentType: 5121, type: 'VEC4', count: 4 },
        { bufferView: 1, byteOffset: 16, componentType: 5121, normalized: true, type: 'VEC4', count: 4 },
      ],
      meshes: [{ primitives: [{ ...STRIP, attributes: { POSITION: 0, JOINTS_0: 2, WEIGHTS_0: 3 } }] }],
      skins: [{ joints: [1] }],
      nodes: [{ mesh: 0, skin: 0, scale: [9, 1, 1] }, { scale: [1, 3, 1] }],
      scenes: [{ nodes: [0, 1] }],
    },
    3,
  );
  expect(model.size).toEqual([1, 3, 1]);
});

test('buffers and textures come from data URIs or side files', async () => {
  const expected = { '0,1,0': '#ff0000', '1,1,0': '#00ff00', '0,0,0': '#0000ff', '1,0,0': '#ffff00' };
  expect(await voxels(textured(dataUri(QUARTERS)), 2)).toEqual(expected);
  const beside = { ...textured('maps/f%C3%A4rg%201.png'), buffers: [{ byteLength: 80, uri: '100%.bin' }] };
  expect(await voxels(beside, 2, { 'maps/färg 1.png': QUARTERS, '100%.bin': SQUARE })).toEqual(expected);
});

test('follows a texture transform, and reads JPEG textures', async () => {
  const extensions = { KHR_texture_transform: { offset: [0.5, 0], scale: [0.5, 0.5] } };
  const shifted = {
    ...textured(dataUri(QUARTERS), { extensions }),
    extensionsRequired: ['KHR_texture_transform'],
  };
  expect(Object.values(await voxels(shifted, 2))).toEqual(Array(4).fill('#00ff00'));
  const grey = jpeg.encode({ width: 8, height: 8, data: Buffer.alloc(256, 128) }, 100).data;
  expect(await voxels(textured('a.jpg'), 1, { 'a.jpg': grey })).toEqual({ '0,0,0': '#808080' });
});

test('says what it leaves out', async () => {
  const { warnings } = await read({
    ...textured('gone.png'),
    meshes: [{ primitives: [STRIP, { ...STRIP, mode: 1 }] }],
  });
  expect(warnings).toEqual([
    'Points and lines were left out.',
    expect.stringContaining('"gone.png" did not come'),
  ]);
});

const [positions, uvs] = BASE.accessors;
const packed = {
  EXT_meshopt_compression: { buffer: 0, byteLength: 80, byteStride: 20, count: 1e8, mode: 'ATTRIBUTES' },
};
test.each([
  [
    'a buffer on the network',
    { buffers: [{ uri: 'https://example.invalid/a.bin' }] },
    /buffer "https:.*" did not come with the model/,
  ],
  ['a cycle', { nodes: [{ children: [1] }, { mesh: 0, children: [0] }] }, /cycle/],
  ['a false count', { accessors: [{ ...positions, count: 1e9 }, uvs] }, /accessor 0 gives a false size/],
  [
    'a huge accessor of zeros',
    { accessors: [{ ...positions, bufferView: undefined, count: 1e9 }, uvs] },
    /more than 256 MiB/,
  ],
  ['a view past its buffer', { bufferViews: [{ buffer: 0, byteLength: 81 }] }, /past the end of buffer 0/],
  [
    'a meshopt bomb',
    { bufferViews: [{ buffer: 0, byteLength: 2e9, extensions: packed }] },
    /inflates to more than 256 MiB/,
  ],
  [
    'an unknown extension',
    { extensionsRequired: ['VENDOR_splines'] },
    /needs the extension "VENDOR_splines"/,
  ],
  ['version 1', { asset: { version: '1.0' } }, /It is glTF "1.0"/],
  ['other JSON', { asset: undefined }, /It is JSON, but not glTF/],
  ['an empty scene', { nodes: [{}] }, /It has no triangles/],
])('refuses %s', async (_, changes, cause) => {
  await expect(read(changes)).rejects.toThrow(new RegExp(`^a.gltf: .*${cause.source}`));
});

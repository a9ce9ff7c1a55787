import { readModel } from 'chunkwright/formats';
import { expect, test } from 'vitest';
import { BOX_MTL, BOX_OBJ, png, voxelsOf } from '../../support/model-files.ts';

function read(obj, files = {}, options = {}) {
  const sideFile = (path) => (Object.hasOwn(files, path) ? Buffer.from(files[path]) : undefined);
  return readModel(Buffer.from(obj), { name: 'thing.obj', resolution: 4, sideFile, ...options });
}
const voxels = async (...args) => voxelsOf((await read(...args)).model);

const SQUARE = 'v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n';
const TEXTURED = `mtllib m.mtl\n${SQUARE}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn 0 0 1\nusemtl m\nf 1/1/1 2/2/1 3/3/1 4/4/1`;

test('a box has its size, its colours and, if solid, its inside', async () => {
  const files = { 'box.mtl': BOX_MTL };
  const { model, warnings } = await read(BOX_OBJ, files, { resolution: 16 });
  expect([model.size, model.voxelCount, warnings]).toEqual([[16, 8, 4], 16 * 8 * 4 - 14 * 6 * 2, []]);
  expect(voxelsOf(model)).toMatchObject({ '5,7,1': '#ff0000', '5,0,1': '#0000ff', '0,3,2': '#0000ff' });
  expect((await read(BOX_OBJ, files, { resolution: 16, fill: 'solid' })).model.voxelCount).toBe(16 * 8 * 4);
});

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
test.each([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR alone', (text) => text.replaceAll('\n', '\r')],
  ['tabs and indents', (text) => text.replaceAll(' ', '\t ').replaceAll('\n', ' \n\t')],
  ['comments and joined lines', (text) => text.replaceAll('\n', ' # note\n').replaceAll(' 0 ', ' \\\n0 ')],
  [
    'names with spaces and other letters',
    (text) => text.replaceAll('red', '赤い 屋根').replaceAll('blue', '#0000ff'),
  ],
  ['UTF-16', utf16],
  ['big-endian UTF-16', (text) => utf16(text).swap16()],
  ['Windows-1252', (text) => Buffer.from(text.replaceAll('red', 'rötlich'), 'latin1')],
  [
    'negative indices',
    (text) => text.replace(/^f .*/gm, (face) => face.replace(/\d/g, (index) => index - 9)),
  ],
  ['coordinates far from the origin', (text) => text.replace(/^v (\d)/gm, 'v 90000000$1')],
])('reads the same with %s', async (_, rewrite) => {
  const expected = await voxels(BOX_OBJ, { 'box.mtl': BOX_MTL }, { resolution: 12 });
  expect(await voxels(rewrite(BOX_OBJ), { 'box.mtl': rewrite(BOX_MTL) }, { resolution: 12 })).toEqual(
    expected,
  );
});

test('names match across encodings, despite a stray byte or another kind of space', async () => {
  const obj = Buffer.concat([
    Buffer.from(BOX_OBJ.replace('blue', 'dark\u00a0blü\0')),
    Buffer.from('# \xff', 'latin1'),
  ]);
  const mtl = Buffer.from(BOX_MTL.replace('blue', 'dark blü'), 'latin1');
  expect(await voxels(obj, { 'box.mtl': mtl })).toEqual(await voxels(BOX_OBJ, { 'box.mtl': BOX_MTL }));
});

test('a concave polygon covers only itself', async () => {
  const outline = [
    [0, 0],
    [3, 0],
    [3, 3],
    [2, 3],
    [2, 1],
    [1, 1],
    [1, 3],
    [0, 3],
  ];
  const obj = `${outline.map(([x, z]) => `v ${x} 0 ${z}\n`).join('')}f 1 2 3 4 5 6 7 8`;
  const filled = Object.keys(await voxels(obj, {}, { resolution: 3 }));
  expect(filled.sort()).toEqual(['0,0,0', '0,0,1', '0,0,2', '1,0,0', '2,0,0', '2,0,1', '2,0,2']);
});

test('a texture lies the right way up, and its clear pixels leave holes', async () => {
  const image = png([
    [
      [255, 0, 0, 255],
      [0, 255, 0, 255],
    ],
    [
      [0, 0, 255, 255],
      [9, 9, 9, 0],
    ],
  ]);
  const files = {
    'm.mtl': 'newmtl m\nKd 0.5 0.5 0.5\nmap_Kd -s 1 1 1 -clamp on maps\\old wall.png',
    'maps/old wall.png': image,
  };
  expect(await voxels(TEXTURED, files, { resolution: 2 })).toEqual({
    '0,1,0': '#ff0000',
    '1,1,0': '#00ff00',
    '0,0,0': '#0000ff',
  });
});

test.each([
  ['vertex colours', `${SQUARE.replaceAll('\n', ' 1 0.2 0\n')}f 1 2 3 4`, '', '#ff3300'],
  [
    'vertex colours as bytes',
    `${SQUARE.replaceAll('\n', ' 255 51 0\n')}f 1//1 2//1 3//1 4//1`,
    '',
    '#ff3300',
  ],
  ['opacity', TEXTURED, 'newmtl m\nKd 0 1 0\nd 0.4', '#00ff0066'],
])('keeps %s', async (_, obj, mtl, name) => {
  expect(await voxels(obj, { 'm.mtl': mtl }, { resolution: 1 })).toEqual({ '0,0,0': name });
});

test('says which side files are missing or damaged', async () => {
  const warningsWith = async (files) => (await read(TEXTURED, files)).warnings;
  const mtl = 'newmtl m\nmap_Kd a.png';
  expect(await warningsWith({})).toEqual([expect.stringContaining('library "m.mtl" did not come')]);
  expect(await warningsWith({ 'm.mtl': '' })).toEqual([
    expect.stringContaining('material "m" is not defined'),
  ]);
  expect(await warningsWith({ 'm.mtl': mtl })).toEqual([
    expect.stringContaining('texture "a.png" did not come'),
  ]);
  expect(await warningsWith({ 'm.mtl': mtl, 'a.png': 'oops' })).toEqual([
    expect.stringContaining('a.png: It is not a PNG'),
  ]);
});

test('asks only for paths inside the folder of the model', async () => {
  const names = [
    '../../up.mtl',
    '/root.mtl',
    'C:\\Users\\drive.mtl',
    'https://example.invalid/url.mtl',
    './sub/in.mtl',
    '..',
  ];
  const asked = [];
  await read(
    `${names.map((name) => `mtllib ${name}\n`).join('')}${SQUARE}f 1 2 3`,
    {},
    { sideFile: (path) => void asked.push(path) },
  );
  expect(asked).toEqual([
    'up.mtl',
    'root.mtl',
    'Users/drive.mtl',
    'drive.mtl',
    'example.invalid/url.mtl',
    'url.mtl',
    'sub/in.mtl',
    'in.mtl',
  ]);
});

test.each([
  [`${SQUARE}f 1 2 9`, 'Line 5: A face uses the vertex "9", but there are 4 so far.'],
  [`${SQUARE}f 0 1 2`, 'Line 5: A face uses the vertex "0"'],
  [`${SQUARE}f 1 2`, 'Line 5: A face needs 3 to'],
  [`${SQUARE}v 1 2`, 'Line 5: "v" needs 3 numbers, but has 2.'],
  ['v 1,5 0 0', 'Line 1: "1,5" is not a number. Export it with decimal points'],
  [`${SQUARE}v 1 NaN 2`, 'Line 5: "NaN" is not a number.'],
  [`${SQUARE}\x1b[1mf 1 2 3`, 'Line 5: "\\u001b[1mf" is not a keyword.'],
  [SQUARE, 'It has no triangles.'],
  [`${SQUARE}f 1 2 3`, 'It cannot be voxelized. Solid fill needs a closed mesh'],
])('refuses %j', async (obj, cause) => {
  await expect(read(obj, {}, { fill: 'solid' })).rejects.toThrow(`thing.obj: ${cause}`);
});

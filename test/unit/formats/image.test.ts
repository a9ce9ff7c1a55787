import { crc32, deflateSync } from 'node:zlib';
import { readImage, readModel } from 'chunkwright/formats';
import jpeg from 'jpeg-js';
import { expect, test } from 'vitest';
import { png, voxelsOf } from '../../support/model-files.ts';

function pngChunk(tag, content) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(tag), Buffer.from(content), Buffer.alloc(4)]);
  bytes.writeUInt32BE(content.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** `rows` are the raw bytes, each row after its filter byte. */
function rawPng({ width, height, depth = 8, colorType = 0, interlaced = 0 }, rows, extra = {}) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, colorType, 0, 0, interlaced]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const chunks = Object.entries({ IHDR: header, ...extra, IDAT: deflateSync(Buffer.from(rows)), IEND: [] });
  return Buffer.concat([
    png([[0]]).subarray(0, 8),
    ...chunks.map(([tag, content]) => pngChunk(tag, content)),
  ]);
}

async function heightsOf(file, options) {
  const { model } = await readModel(file, options);
  const heights = Array.from({ length: model.size[2] }, () => Array(model.size[0]).fill(0));
  model.forEach((x, _y, z) => heights[z][x]++);
  return heights;
}
const pixelsOf = async (file, options) => [...(await readImage(file, options)).data];

test('brightness becomes height, a column for each pixel', async () => {
  expect(
    await heightsOf(
      png([
        [0, 255, 85],
        [170, 0, 0],
      ]),
    ),
  ).toEqual([
    [1, 64, 22],
    [43, 1, 1],
  ]);
  expect(
    await heightsOf(
      png([
        [
          [255, 255, 255, 0],
          [0, 255, 0, 255],
        ],
      ]),
      { height: 4 },
    ),
  ).toEqual([[4, 2]]);
});

test('a 16-bit heightmap keeps steps that 8 bits would lose', async () => {
  expect(await heightsOf(png([[32_768, 32_832, 32_896]], 16), { height: 1025 })).toEqual([[513, 514, 515]]);
});

test('another resolution averages or interpolates', async () => {
  expect(await heightsOf(png([[0, 100, 200, 200]]), { resolution: 2, height: 256 })).toEqual([[51, 201]]);
  expect((await heightsOf(png([[0, 200]]), { resolution: 4, height: 256 }))[0]).toEqual([1, 51, 151, 201]);
  const { model, warnings } = await readModel(png([Array(1024).fill(0)]));
  expect([model.size, warnings]).toEqual([[512, 1, 1], [expect.stringContaining('512 × 1 columns')]]);
});

test('the ground is sand, grass, rock or snow by height and slope', async () => {
  const voxels = voxelsOf((await readModel(png([[0, 0, 100, 100, 100, 255, 255]]), { height: 20 })).model);
  const places = ['0,0,0', '2,7,0', '3,7,0', '3,6,0', '3,0,0', '6,19,0'];
  expect(places.map((place) => voxels[place])).toEqual(['sand', 'stone', 'grass', 'dirt', 'stone', 'snow']);
});

test('every kind of PNG becomes RGBA', async () => {
  expect(await pixelsOf(png([[[10, 128]]]))).toEqual([10, 10, 10, 128]);
  expect(await pixelsOf(png([[[65_535, 257, 0]]], 16))).toEqual([255, 1, 0, 255]);
  const indexed = rawPng({ width: 1, height: 2, depth: 2, colorType: 3 }, [0, 0x40, 0, 0], {
    PLTE: [1, 2, 3, 4, 5, 6],
    tRNS: [0],
  });
  expect(await pixelsOf(indexed)).toEqual([4, 5, 6, 255, 1, 2, 3, 0]);
  const keyed = rawPng({ width: 2, height: 1, depth: 4 }, [0, 0x5f], { tRNS: [0, 15] });
  expect(await pixelsOf(keyed)).toEqual([85, 85, 85, 255, 255, 255, 255, 0]);
  const interlaced = rawPng({ width: 2, height: 2, interlaced: 1 }, [0, 1, 0, 2, 0, 3, 4]);
  expect((await pixelsOf(interlaced)).filter((_, index) => index % 4 === 0)).toEqual([1, 2, 3, 4]);
});

test('a large image is averaged down, and clear pixels lend no colour', async () => {
  const image = png([
    [
      [200, 0, 0, 255],
      [0, 255, 0, 0],
    ],
    [
      [100, 0, 0, 255],
      [0, 255, 0, 0],
    ],
  ]);
  expect(await pixelsOf(image, { maxSide: 1 })).toEqual([150, 0, 0, 128]);
  expect(await readImage(png([Array(1000).fill(9), Array(1000).fill(9)]))).toMatchObject({
    width: 256,
    height: 1,
  });
});

test('reads JPEG', async () => {
  const data = Buffer.alloc(8 * 8 * 4, Buffer.from([200, 40, 90, 255]));
  const file = jpeg.encode({ width: 8, height: 8, data }, 100).data;
  const errors = (await pixelsOf(file)).map((value, index) => Math.abs(value - data[index]));
  expect([errors.length, Math.max(...errors) <= 2]).toEqual([256, true]);
  await expect(readImage(file.subarray(0, 200), { name: 'a.jpg' })).rejects.toThrow(/^a\.jpg: .*truncated/);
});

test.each([
  ['a huge size', rawPng({ width: 1e6, height: 1e6 }, [0, 0]), /limit is as many as 8,192 × 8,192/],
  ['a size that lies', rawPng({ width: 8000, height: 8000 }, [0, 0]), /fewer pixels than its header says/],
  ['data that inflates past its size', rawPng({ width: 1, height: 1 }, Buffer.alloc(1e6)), /more pixels/],
  ['a truncated file', png([[1, 2]]).subarray(0, 45), /truncated/],
  ['a GIF', Buffer.from('GIF89a'), /It is a GIF image/],
])('refuses %s', async (_, file, cause) => {
  await expect(readImage(new File([file], 'bad.png'))).rejects.toThrow(
    new RegExp(`^bad.png: .*${cause.source}`),
  );
});

test('refuses a heightmap that would take too much memory', async () => {
  await expect(readModel(png([[255]]), { resolution: 300, height: 2048 })).rejects.toThrow(
    /more than 134,217,728 voxels/,
  );
});

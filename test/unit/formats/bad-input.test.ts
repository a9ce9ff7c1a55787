import { gunzipSync } from 'node:zlib';
import {
  detectFormat,
  FormatError,
  readModel,
  writeGlb,
  writeLitematic,
  writeVox,
} from 'chunkwright/formats';
import { expect, test } from 'vitest';
import { BOX_MTL, BOX_OBJ, modelOf, nbt, png, schemTags, vox, voxChunk } from '../../support/model-files.ts';
import { seededRandom } from '../../support/random.ts';

const TELLING_BYTES = [0, 1, 127, 128, 255, ...Buffer.from('-./9e \n')];

function mutate(original, random) {
  let bytes = Buffer.from(original);
  for (let change = random.int(3); change >= 0; change--) {
    const [at, other] = [random.int(bytes.length), random.int(bytes.length)];
    const kind = random.int(8);
    if (kind < 3) bytes[at] = TELLING_BYTES[random.int(TELLING_BYTES.length)];
    else if (kind < 6) bytes[at] ^= 1 << random.int(8);
    else if (kind < 7) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(other)]);
    else bytes = bytes.subarray(0, at + 1);
  }
  return bytes;
}

const model = modelOf([3, 2, 2], (x, y) => x !== y && `#${x}${y}0`);
const palette = { air: 0, 'oak_stairs[facing=east]': 1, 'water[level=2]': 2, 'mod:thing': 200 };
const ORIGINALS = {
  vox: async () =>
    vox.file(
      vox.model(
        [2, 2, 2],
        [
          [0, 0, 0, 1],
          [1, 1, 1, 2],
        ],
      ),
      vox.transform(0, 1),
      vox.group(1, [2]),
      vox.transform(2, 3, [{ _r: 17, _t: '1 2 3' }, { _f: 3 }], {}, 0),
      vox.shape(3, 0),
      voxChunk('LAYR', 0, { _hidden: 0 }, -1),
      voxChunk('MATL', 1, { _type: '_emit', _emit: 0.5 }),
    ),
  // Without gzip, whose checksum would catch every change before the parser saw it.
  schem: () =>
    nbt({
      ...schemTags({ size: [2, 1, 2], palette, cells: [0, 1, 2, 200], version: 3 }),
      Extra: [{ a: ['b'] }],
    }),
  litematic: async () => gunzipSync((await writeLitematic(model)).data),
  schematic: () =>
    nbt({
      Width: 2,
      Height: 1,
      Length: 2,
      Blocks: Int8Array.of(53, 85, 64, 1),
      Data: Int8Array.of(1, 0, 8, 3),
    }),
  structure: () =>
    nbt({
      size: [2, 1, 1],
      palette: [{ Name: 'rail', Properties: { shape: 'north_east' } }],
      blocks: [{ pos: [1, 0, 0], state: 0 }],
    }),
  mcstructure: () => {
    const block_palette = [{ name: 'minecraft:trapdoor', states: { direction: 1, open_bit: true } }];
    return nbt(
      {
        size: [2, 1, 1],
        structure: {
          block_indices: [
            [0, -1],
            [-1, -1],
          ],
          palette: { default: { block_palette } },
        },
      },
      '',
      'little',
    );
  },
  obj: async () => `${BOX_OBJ}vt 0.5 1\nf -1/1 -2/1 -4/1 -7/1 -3/1\n`,
  mtl: async () => `${BOX_MTL}d 0.5\nmap_Kd -s 1 1 1 a.png\n`,
  glb: async () => (await writeGlb(model)).data,
  png: async () =>
    png([
      [0, 9],
      [99, 255],
    ]),
};

test.each(Object.keys(ORIGINALS))('a mutated %s file is read or refused by name', async (format) => {
  const random = seededRandom(Number(process.env.SEED ?? 1));
  const original = await ORIGINALS[format]();
  const outcomes = new Set();
  for (let round = 0; round < Number(process.env.MUTATIONS ?? 150); round++) {
    const mutant = mutate(original, random);
    const [file, sideFile] = format === 'mtl' ? [Buffer.from(BOX_OBJ), () => mutant] : [mutant, undefined];
    try {
      writeVox((await readModel(file, { name: 'mutant', resolution: 4, sideFile })).model);
      outcomes.add('read');
    } catch (error) {
      expect(error, `${error.stack}\n${mutant.toString('hex')}`).toBeInstanceOf(FormatError);
      expect(error.message).toMatch(/^mutant: \S/);
      outcomes.add('refused');
    }
  }
  if (format !== 'mtl') expect(outcomes).toContain('refused');
  if (format !== 'png') expect(outcomes).toContain('read');
});

test('a format is told by content, whatever the name', async () => {
  for (const format of ['vox', 'schem', 'obj', 'glb', 'png']) {
    const data = Buffer.from(await ORIGINALS[format]());
    expect(detectFormat(data)).toBe(format);
    expect((await readModel(new File([data], 'MODEL.TXT'), { resolution: 2 })).format).toBe(format);
  }
});

test.each([
  ['', 'The file is empty.'],
  ['Dear diary', 'It is not a .vox, Minecraft, glTF, OBJ, PNG or JPEG file.'],
  ['PK\x03\x04', 'It is a ZIP archive'],
  ['solid cube', 'It is an STL mesh'],
  [BOX_MTL, 'It is an MTL material library'],
])('names what %j is', async (text, cause) => {
  await expect(readModel(new File([text], 'x.vox'))).rejects.toThrow(`x.vox: ${cause}`);
});

test('a bad argument is named', async () => {
  const data = await ORIGINALS.vox();
  await expect(readModel('model.vox')).rejects.toThrow("The file's data must be a Uint8Array");
  await expect(readModel(data, { resolution: 0 })).rejects.toThrow(
    'resolution must be a whole number from 1 to 2048',
  );
  await expect(readModel(data, { frames: 1 })).rejects.toThrow('no option "frames"');
  expect(() => writeVox({ size: [1, 1, 1] })).toThrow('must be a VoxelModel');
});

import { VoxelModel } from 'chunkwright';
import { FormatError, readModel, writeVox } from 'chunkwright/formats';
import { VOXLoader } from 'three/addons/loaders/VOXLoader.js';
import { describe, expect, test } from 'vitest';
import { modelOf, vox, voxChunk, voxelsOf } from '../../support/model-files.ts';
import { seededRandom } from '../../support/random.ts';

const read = async (file, options) => voxelsOf((await readModel(file, options)).model);
const dot = (color) => vox.model([1, 1, 1], [[0, 0, 0, color]]);
const hex = (...bytes) => `#${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
const [WHITE, RED, GREEN, BLUE] = [1, 216, 226, 236];

function cropped(cells) {
  const low = [0, 1, 2].map((axis) => Math.min(...cells.map((cell) => cell[axis])));
  return Object.fromEntries(
    cells.map((cell) => [low.map((first, axis) => cell[axis] - first).join(), cell[3]]),
  );
}

describe('reading', () => {
  test('turns Z-up to Y-up without mirroring, in the default palette', async () => {
    const axes = [
      [0, 0, 0, WHITE],
      [1, 0, 0, RED],
      [0, 1, 0, GREEN],
      [0, 0, 1, BLUE],
      [1, 1, 1, 255],
      [1, 1, 0, 2],
    ];
    expect(await read(vox.file(voxChunk('WHAT', 1, 2, 3), vox.model([5, 5, 5], axes)))).toEqual({
      '0,0,1': '#ffffff',
      '1,0,1': '#ee0000',
      '0,0,0': '#00ee00',
      '0,1,1': '#0000ee',
      '1,1,0': '#111111',
      '1,0,0': '#ffffcc',
    });
  });

  test('places nested, turned and mirrored parts where the matrices put them', async () => {
    const random = seededRandom(6);
    const randomPose = () => {
      const first = random.int(3);
      const second = (first + 1 + random.int(2)) % 3;
      const flips = random.int(8);
      const shift = [0, 0, 0].map(() => random.int(41) - 20);
      const rows = [first, second, 3 - first - second].map((column, row) =>
        [0, 1, 2].map((other) => (other === column ? 1 - 2 * ((flips >> row) & 1) : 0)),
      );
      return {
        keys: [{ _r: first | (second << 2) | (flips << 4), _t: shift.join(' ') }],
        apply: (point) =>
          rows.map((row, axis) => row.reduce((sum, part, i) => sum + part * point[i], shift[axis])),
      };
    };
    for (let round = 0; round < 60; round++) {
      const size = [0, 0, 0].map(() => 2 + random.int(5));
      const voxels = [
        [0, 0, 0, RED],
        [size[0] - 1, 1, 0, GREEN],
        [1, size[1] - 1, size[2] - 1, BLUE],
      ];
      const [outer, inner] = [randomPose(), randomPose()];
      const file = vox.file(
        vox.model([1, 1, 1], []),
        vox.model(size, voxels),
        dot(WHITE),
        vox.transform(0, 1),
        vox.group(1, [2, 6]),
        vox.transform(2, 3, outer.keys),
        vox.group(3, [4]),
        vox.transform(4, 5, inner.keys),
        vox.shape(5, 1),
        vox.transform(6, 7, [{ _t: '0 0 90' }]),
        vox.shape(7, 2),
      );
      const placed = voxels.map((voxel, index) => {
        const [x, y, z] = outer.apply(inner.apply(size.map((side, axis) => voxel[axis] + 0.5 - (side >> 1))));
        return [Math.floor(x), Math.floor(z), -Math.floor(y), ['#ee0000', '#00ee00', '#0000ee'][index]];
      });
      expect(await read(file)).toEqual(cropped([...placed, [0, 90, 0, '#ffffff']]));
    }
  });

  test('leaves out what a transform, an ancestor or a layer hides', async () => {
    const file = vox.file(
      dot(RED),
      dot(GREEN),
      vox.transform(0, 1),
      vox.group(1, [2, 3, 4, 7]),
      vox.transform(2, 8, [{ _t: '1 0 0' }], { _hidden: 1 }),
      vox.transform(3, 8, [{ _t: '2 0 0' }], {}, 5),
      vox.transform(4, 5, [{}], { _hidden: 1 }),
      vox.group(5, [6]),
      vox.transform(6, 8, [{ _t: '3 0 0' }]),
      vox.transform(7, 9, [{}], { _hidden: 0 }, 4),
      vox.shape(8, 0),
      vox.shape(9, 1),
      voxChunk('LAYR', 4, { _hidden: 0 }, -1),
      voxChunk('LAYR', 5, { _hidden: 1 }, -1),
    );
    expect(await read(file)).toEqual({ '0,0,0': '#00ee00' });
  });

  test('shows one frame of an old animation', async () => {
    const file = vox.file(voxChunk('PACK', 2), dot(RED), dot(GREEN));
    expect((await readModel(file)).frames).toBe(2);
    expect(await read(file)).toEqual({ '0,0,0': '#ee0000' });
    expect(await read(file, { frame: 1 })).toEqual({ '0,0,0': '#00ee00' });
    await expect(read(file, { frame: 2 })).rejects.toThrow('It has no frame 2: its frames are 0 to 1.');
  });

  test('follows the keyframes of shapes and transforms', async () => {
    const file = vox.file(
      ...[WHITE, RED, GREEN].map(dot),
      vox.transform(0, 1),
      vox.group(1, [2, 4]),
      vox.transform(2, 3),
      vox.shape(3, 0),
      vox.transform(4, 5, [
        { _f: 0, _t: '2 0 0' },
        { _f: 4, _t: '10 0 0' },
      ]),
      voxChunk('nSHP', 5, {}, 2, 1, { _f: 0 }, 2, { _f: 3 }),
    );
    expect((await readModel(file)).frames).toBe(5);
    expect(await read(file, { frame: 1 })).toEqual({ '0,0,0': '#ffffff', '4,0,0': '#ee0000' });
    expect(await read(file, { frame: 4 })).toEqual({ '0,0,0': '#ffffff', '10,0,0': '#00ee00' });
  });

  test('gives glass and lights blocks of their own', async () => {
    const rgba = new Uint8Array(1024).map((_, index) => [255, 85, 0, 255][index % 4]);
    const file = vox.file(
      vox.model(
        [5, 1, 1],
        [1, 2, 3, 4, 5].map((color) => [color - 1, 0, 0, color]),
      ),
      voxChunk('RGBA', rgba),
      voxChunk('MATL', 1, { _type: '_metal', _weight: 1 }),
      voxChunk('MATL', 2, { _type: '_glass', _trans: 0.6 }),
      voxChunk('MATL', 3, { _type: '_emit', _emit: 0.4, _flux: 1 }),
      voxChunk('MATL', 4, { _type: '_glass', _weight: 1 }),
      voxChunk('MATT', 5, 3, new Uint8Array(Float32Array.of(1).buffer), 0),
    );
    expect((await readModel(file)).model.palette).toEqual([
      { name: '#ff5500', color: '#ff5500' },
      { name: '#ff550066 glass', color: '#ff550066' },
      { name: '#ff5500 glow 12', color: '#ff5500', light: [12, 4, 0] },
      { name: '#ff550018 glass', color: '#ff550018' },
      { name: '#ff5500 glow 15', color: '#ff5500', light: [15, 5, 0] },
    ]);
  });

  test('loads a sparse scene 2,000 wide', async () => {
    const file = vox.file(
      dot(RED),
      vox.transform(0, 1),
      vox.group(1, [2, 3]),
      vox.transform(2, 4, [{ _t: '-1000 -1000 0' }]),
      vox.transform(3, 4, [{ _t: '999 999 999' }]),
      vox.shape(4, 0),
    );
    expect(await read(file)).toEqual({ '0,0,1999': '#ee0000', '1999,999,0': '#ee0000' });
  });

  test('loads a full 256³ model, with progress', async () => {
    const header = vox.file(voxChunk('SIZE', 256, 256, 256), voxChunk('XYZI', 2 ** 24));
    const words = new Uint32Array(header.length / 4 + 2 ** 24);
    new Uint8Array(words.buffer).set(header);
    for (let cell = 0, word = header.length / 4; cell < 2 ** 24; cell++) words[word++] = cell | (RED << 24);
    for (const sizeWord of [4, 12]) words[sizeWord] += 2 ** 26;
    const progress = [];
    const { model } = await readModel(words.buffer, { onProgress: (fraction) => progress.push(fraction) });
    expect([model.size, model.voxelCount]).toEqual([[256, 256, 256], 2 ** 24]);
    expect(progress.length).toBeGreaterThan(10);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  });

  const doubling = Array.from({ length: 40 }, (_, id) => vox.group(id, [id + 1, id + 1]));
  const chain = Array.from({ length: 600 }, (_, id) => vox.group(id, [id + 1]));
  const lattice = Array.from({ length: 4096 }, (_, cell) => [
    (cell & 15) * 16,
    cell & 240,
    (cell >> 8) * 16,
    RED,
  ]);
  const copies = Array.from({ length: 17 }, (_, copy) =>
    vox.transform(2 + copy, 1, [{ _t: `${copy * 256} 0 0` }]),
  );
  test.each([
    ['a truncated file', vox.file(dot(RED)).subarray(0, 50), /truncated/],
    ['no model', vox.file(), /holds no model/],
    [
      'a false voxel count',
      vox.file(voxChunk('SIZE', 1, 1, 1), voxChunk('XYZI', 2e9)),
      /XYZI chunk .* false size/,
    ],
    ['a huge size', vox.file(vox.model([1e9, 1, 1], [])), /1000000000 × 1 × 1, but a side is at most 256/],
    [
      'voxels outside the size',
      vox.file(vox.model([2, 2, 2], [[0, 7, 0, 1]])),
      /2 × 2 × 2, but its voxels reach/,
    ],
    ['a cycle', vox.file(dot(1), vox.transform(0, 1), vox.group(1, [0])), /cycle: node 0 contains itself/],
    ['a missing node', vox.file(dot(1), vox.transform(0, 9)), /node 9, which is missing/],
    ['a missing model', vox.file(dot(1), vox.shape(0, 3)), /model 3, which is missing/],
    ['an impossible rotation', vox.file(dot(1), vox.transform(0, 1, [{ _r: 0 }])), /rotation 0/],
    ['instances that multiply', vox.file(dot(1), ...doubling, vox.group(40, [])), /250,000 scene nodes/],
    ['a very deep graph', vox.file(dot(1), ...chain), /512 levels/],
    [
      'voxels scattered to take all memory',
      vox.file(
        vox.model([256, 256, 256], lattice),
        vox.group(
          0,
          copies.map((_, copy) => 2 + copy),
        ),
        vox.shape(1, 0),
        ...copies,
      ),
      /65,536 cubes/,
    ],
    [
      'parts too far apart',
      vox.file(dot(1), vox.group(0, [1, 2]), vox.transform(1, 2, [{ _t: '900000000 0 0' }]), vox.shape(2, 0)),
      /spans 900000001 × 1 × 1/,
    ],
  ])('refuses %s', async (_, file, cause) => {
    const error = await readModel(file, { name: 'bad.vox' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(FormatError);
    expect(error.message).toMatch(/^bad\.vox: /);
    expect(error.message).toMatch(cause);
  });
});

describe('writing', () => {
  test.each([[[5, 3, 4]], [[257, 2, 3]], [[3, 600, 2]], [[2, 3, 513]]])(
    'round-trips a model of %j',
    async (size) => {
      const random = seededRandom(size[0]);
      const blocks = [
        { name: '#102030', color: '#102030' },
        { name: '#a0b0c080 glass', color: '#a0b0c080' },
        { name: '#ff5500 glow 7', color: '#ff5500', light: [7, 2, 0] },
      ];
      const model = modelOf(size, (x, y, z) => blocks[random.int(x + y + z === 0 || x * y * z > 0 ? 3 : 6)]);
      const { data, warnings } = writeVox(model);
      const { model: copy } = await readModel(data);
      expect([copy.size, voxelsOf(copy), warnings]).toEqual([size, voxelsOf(model), []]);
      expect(copy.palette).toEqual(expect.arrayContaining(blocks));
    },
  );

  test("three.js's reader finds the same voxels, in models of at most 256", () => {
    const model = modelOf([300, 2, 3], (x, y, z) =>
      x === 299 && y === 1 && z === 0 ? '#123456' : x < 2 && '#ffffff',
    );
    const { chunks } = new VOXLoader().parse(writeVox(model).data.buffer);
    expect(chunks.map(({ size, data }) => [size.x, size.y, size.z, data.length / 4])).toEqual([
      [256, 3, 2, 12],
      [44, 3, 2, 1],
    ]);
    const [x, y, z, color] = chunks[1].data;
    expect([x, y, z, chunks[1].palette[color] & 0xffffff]).toEqual([43, 2, 1, 0x563412]);
  });

  test('reduces more than 255 colours to near ones, says so, and keeps glass and lights apart', async () => {
    const special = [
      { name: 'pane', color: '#40404088' },
      { name: 'lamp', color: '#404040', light: [9, 9, 9] },
    ];
    const model = modelOf(
      [10, 10, 10],
      (x, y, z) => (y + z === 0 && special[x]) || hex(x * 25, y * 25, z * 25),
    );
    const { data, warnings } = writeVox(model);
    expect(warnings).toEqual(["A .vox file holds 255 colours, so the model's 1,000 were reduced."]);
    const { '0,0,0': pane, '1,0,0': lamp, ...rest } = await read(data);
    expect([pane, lamp]).toEqual(['#40404088 glass', '#404040 glow 9']);
    const errors = Object.entries(rest).flatMap(([place, name]) =>
      place
        .split(',')
        .map((step, channel) => Math.abs(step * 25 - parseInt(name.substr(1 + channel * 2, 2), 16))),
    );
    expect(errors).toHaveLength(998 * 3);
    expect(Math.max(...errors)).toBeLessThan(30);
  });

  test('a textured block takes its mean colour, and shapes are reported', async () => {
    const textures = { width: 2, height: 1, data: Uint8Array.of(255, 0, 0, 255, 0, 0, 255, 255) };
    const { data, warnings } = writeVox(
      modelOf([1, 1, 1], () => ({ name: 'step', shape: 'slab', textures })),
    );
    expect(await read(data)).toEqual({ '0,0,0': '#bc00bc' });
    expect(warnings).toEqual([expect.stringContaining('became cubes')]);
  });

  test('an empty model stays empty', async () => {
    expect(await read(writeVox(new VoxelModel([0, 0, 0])).data)).toEqual({});
  });
});

// Files that are unusual or partly flawed: each is read rightly, or says what it cost.
import { Document, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, EXTMeshGPUInstancing, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { readImage, readModel } from 'chunkwright/formats';
import draco from 'draco3dgltf';
import { describe, expect, test } from 'vitest';
import { png, QUARTERS_WEBP, vox, voxChunk, voxelsOf } from '../../support/model-files.ts';

const [RED, GREEN] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
];
// One colour at half alpha, written by libwebp.
const LOSSY_WEBP = Buffer.from(
  'UklGRloAAABXRUJQVlA4WAoAAAAQAAAAAQAAAQAAQUxQSAUAAAAAgICAgABWUDggLgAAAHABAJ0BKgIAAgAAAAAloAJ0AXUAAP7+pXRB8XL//1c5//9XOf//Vzn/1ZoAAAA=',
  'base64',
);
const colorsOf = ({ model }) => model.palette.map(({ name }) => name).sort();
const bottomRow = ({ model }) => Array.from({ length: model.size[0] }, (_, x) => voxelsOf(model)[`${x},0,0`]);

describe('glTF', () => {
  /** A unit square, which `build` may change before it is written and `edit` afterwards. */
  async function square(build = () => {}, edit = () => {}, resolution = 8) {
    const document = new Document();
    const buffer = document.createBuffer();
    const list = (type, values, Type = Float32Array) =>
      document.createAccessor('', buffer).setType(type).setArray(Type.from(values));
    const primitive = document
      .createPrimitive()
      .setAttribute('POSITION', list('VEC3', [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]))
      .setAttribute('TEXCOORD_0', list('VEC2', [0, 1, 1, 1, 1, 0, 0, 0]))
      .setIndices(list('SCALAR', [0, 1, 2, 0, 2, 3], Uint16Array))
      .setMaterial(document.createMaterial());
    const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
    document.createScene().addChild(node);
    const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);
    await build({ document, node, primitive, list, io });
    const { json, resources } = await io.writeJSON(document);
    edit(json, resources);
    return readModel(Buffer.from(JSON.stringify(json)), { resolution, sideFile: (path) => resources[path] });
  }
  const textured =
    (image, texture = { source: 0 }, material = {}) =>
    (json, resources) => {
      resources.image = image;
      Object.assign(json, { images: [{ uri: 'image' }], textures: [texture] });
      json.materials = [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, ...material }];
    };

  test('Draco is decoded', async () => {
    const { model, warnings } = await square(
      async ({ document, io }) => {
        io.registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule() });
        document.createExtension(KHRDracoMeshCompression).setRequired(true);
      },
      (json) => expect(json.accessors[0].bufferView).toBeUndefined(),
    );
    expect([model.size, model.voxelCount, warnings]).toEqual([[8, 8, 1], 64, []]);
  });

  test('every set of joints counts', async () => {
    const { model } = await square(({ document, node, primitive, list }) => {
      const joints = [1, 3].map((height) => document.createNode().setScale([1, height, 1]));
      node.setSkin(document.createSkin().addJoint(joints[0]).addJoint(joints[1]));
      for (const set of [0, 1]) {
        primitive.setAttribute(`JOINTS_${set}`, list('VEC4', Array(16).fill(set), Uint8Array));
        primitive.setAttribute(`WEIGHTS_${set}`, list('VEC4', Array(16).fill(1 / 8)));
      }
    });
    expect(model.size).toEqual([4, 8, 1]);
  });

  test.each([
    [[], 4],
    [[3], 2],
  ])("morph targets have the mesh's weights, or the node's %j", async (weights, width) => {
    const { model } = await square(({ document, node, primitive, list }) => {
      primitive.addTarget(
        document
          .createPrimitiveTarget()
          .setAttribute('POSITION', list('VEC3', [0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0])),
      );
      node.setWeights(weights).getMesh().setWeights([1]);
    });
    expect(model.size).toEqual([width, 8, 1]);
  });

  test('instances are moved, turned and scaled', async () => {
    const { model } = await square(
      ({ document, node, list }) => {
        const copies = document
          .createExtension(EXTMeshGPUInstancing)
          .setRequired(true)
          .createInstancedMesh()
          .setAttribute('TRANSLATION', list('VEC3', [0, 0, 0, 4, 0, 0]))
          .setAttribute('ROTATION', list('VEC4', [0, 0, 0, 1, 0, 0, Math.SQRT1_2, Math.SQRT1_2]))
          .setAttribute('SCALE', list('VEC3', [1, 1, 1, 2, 1, 1]));
        node.setExtension('EXT_mesh_gpu_instancing', copies);
      },
      undefined,
      4,
    );
    expect(Object.keys(voxelsOf(model)).sort()).toEqual(['0,0,0', '3,0,0', '3,1,0']);
  });

  test('glass is translucent, by transmission or by its texture', async () => {
    const glass = { extensions: { KHR_materials_transmission: { transmissionFactor: 1 } } };
    expect(colorsOf(await square(undefined, (json) => (json.materials = [glass])))).toEqual([
      expect.stringMatching(/^#ffffff4[cd]$/),
    ]);
    const tinted = textured(png([[[255, 0, 0, 102]]]), undefined, { alphaMode: 'BLEND' });
    expect(colorsOf(await square(undefined, tinted))).toEqual(['#ff000066']);
  });

  test('a WebP texture is read, and a KTX2 one is named', async () => {
    const webp = await square(
      undefined,
      textured(QUARTERS_WEBP, { extensions: { EXT_texture_webp: { source: 0 } } }),
    );
    expect([colorsOf(webp), webp.warnings]).toEqual([['#0000ff', '#00ff00', '#ff0000', '#ffff00'], []]);
    const ktx = textured(Buffer.from('\xabKTX 20\xbb', 'latin1'), {
      extensions: { KHR_texture_basisu: { source: 0 } },
    });
    expect((await square(undefined, ktx)).warnings).toEqual([
      expect.stringContaining('It is a KTX2 texture'),
    ]);
  });

  test.each([
    [10497, 'rgrg'],
    [33071, 'rggg'],
    [33648, 'rggr'],
  ])('the sampler mode %i gives %s', async (wrapS, row) => {
    const result = await square(
      ({ primitive, list }) => primitive.setAttribute('TEXCOORD_0', list('VEC2', [0, 1, 2, 1, 2, 0, 0, 0])),
      (json, resources) => {
        textured(png([[RED, GREEN]]), { source: 0, sampler: 0 })(json, resources);
        json.samplers = [{ wrapS }];
      },
      4,
    );
    expect(
      bottomRow(result)
        .map((color) => (color === '#ff0000' ? 'r' : 'g'))
        .join(''),
    ).toBe(row);
  });

  test.each([
    ['a position', ({ primitive }) => primitive.getAttribute('POSITION').setElement(3, [NaN, 0, 0])],
    ['an index', ({ primitive }) => primitive.getIndices().setScalar(5, 99)],
  ])('%s that is flawed costs its triangle', async (_, build) => {
    const { model, warnings } = await square(build);
    expect([model.voxelCount, warnings]).toEqual([
      36,
      [expect.stringContaining('Flawed triangles were left out: 1.')],
    ]);
  });

  test('what is not read is named', async () => {
    const { warnings } = await square(undefined, (json) =>
      Object.assign(json, {
        extensionsUsed: ['KHR_materials_sheen'],
        materials: [{ emissiveFactor: [1, 0, 0] }],
        animations: [{}],
      }),
    );
    expect(warnings.join()).toMatch(/KHR_materials_sheen.*Emission.*Animations/);
    const hide = (json) => (json.nodes[0].extensions = { KHR_node_visibility: { visible: false } });
    await expect(square(undefined, hide)).rejects.toThrow('It has no triangles. Hidden parts were left out.');
  });
});

describe('OBJ', () => {
  const CORNERS = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';
  function textured(library, map, path, image = png([[RED]])) {
    const files = { [library]: Buffer.from(`newmtl m\nmap_Kd ${map}`), [path]: image };
    const obj = `mtllib ${library}\n${CORNERS}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4`;
    return readModel(Buffer.from(obj), { resolution: 4, sideFile: (asked) => files[asked] });
  }

  test.each([
    ['materials/m.mtl', 'red.png', 'materials/red.png'],
    ['materials/m.mtl', '..\\art\\red.png', 'art/red.png'],
    ['m.mtl', '-colorspace sRGB -imfchan r -mm 0 1 -bm 1e-1 red.png', 'red.png'],
    ['m.mtl', '-clamp off 2 red.png', '2 red.png'],
    ['m.mtl', 'C:\\Users\\someone\\ship\\art\\wood\\red.png', 'art/wood/red.png'],
    ['m.mtl', '/home/someone/red.png', 'textures/red.png'],
  ])('%s finds %j at %s', async (...names) => {
    const result = await textured(...names);
    expect([colorsOf(result), result.warnings]).toEqual([['#ff0000'], []]);
  });

  test('a texture is scaled and shifted by its options', async () => {
    const result = await textured('m.mtl', '-s 2 1 1 -o 0.5 0 0 a.png', 'a.png', png([[RED, GREEN]]));
    expect(bottomRow(result)).toEqual(['#00ff00', '#ff0000', '#00ff00', '#ff0000']);
  });

  test('a texture outside the folder is not asked for, and the warning says so', async () => {
    const { warnings } = await textured('m.mtl', '../art/red.png', '../art/red.png');
    expect(warnings).toEqual([expect.stringContaining("lies outside the model's folder")]);
  });

  test('a wholly clear texture keeps its colours', async () => {
    const result = await textured('m.mtl', 'a.png', 'a.png', png([[[255, 0, 0, 0]]]));
    expect([result.model.voxelCount, colorsOf(result), result.warnings]).toEqual([
      16,
      ['#ff0000'],
      [expect.stringContaining('clear everywhere')],
    ]);
  });

  test.each([
    `${CORNERS}f 1 2\nf 1 2 3`,
    `${CORNERS}f 1 2 9\nf 1 2 3`,
    `${CORNERS}?!\nf 1 2 3`,
    `v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 1 1 0 nan nan nan\nf 1 2 3`,
    `v 5 inf 5\n${CORNERS}f 2 3 4\nf 1 2 3`,
    `vt -nan(ind) 0\n${CORNERS}f 1/1 2/1 3/1`,
  ])('a flawed line costs only itself: %j', async (obj) => {
    const { model, warnings } = await readModel(Buffer.from(obj));
    expect([model.voxelCount, warnings]).toEqual([
      2080,
      [expect.stringMatching(/^Flawed lines were left out: \d\. Line \d/)],
    ]);
  });
});

describe('.vox', () => {
  const dot = (color) => vox.model([1, 1, 1], [[0, 0, 0, color]]);

  test.each([
    [150, '#0000ee'],
    [200, '#ee0000'],
  ])('where parts overlap in version %i, %s wins', async (version, color) => {
    const file = vox.file(dot(216), dot(236), vox.group(0, [1, 2]), vox.shape(1, 0), vox.shape(2, 1));
    file.writeInt32LE(version, 4);
    expect(voxelsOf((await readModel(file)).model)).toEqual({ '0,0,0': color });
  });

  test('a palette may be short', async () => {
    const file = vox.file(
      vox.model(
        [2, 1, 1],
        [
          [0, 0, 0, 1],
          [1, 0, 0, 236],
        ],
      ),
      voxChunk('RGBA', Uint8Array.from(RED)),
    );
    expect(colorsOf(await readModel(file))).toEqual(['#0000ee', '#ff0000']);
  });

  test.each([
    [0, /hidden parts/, [dot(1), vox.transform(0, 1, [{}], { _hidden: 1 }), vox.shape(1, 0)]],
    [0, /hold no voxels/, [vox.model([1, 1, 1], [])]],
    [
      1,
      /Flawed voxels were left out: 1/,
      [
        vox.model(
          [1, 1, 1],
          [
            [0, 0, 0, 1],
            [0, 7, 0, 1],
          ],
        ),
      ],
    ],
    [1, /Flawed parts were left out: 2/, [dot(1), vox.group(0, [1, 2, 9]), vox.shape(1, 0), vox.shape(2, 5)]],
  ])('%i voxels come with the warning %s', async (voxels, cause, chunks) => {
    const { model, warnings } = await readModel(vox.file(...chunks));
    expect([model.voxelCount, warnings]).toEqual([voxels, [expect.stringMatching(cause)]]);
  });

  test("Teardown's chunk is named", async () => {
    await expect(readModel(vox.file(voxChunk('SIZE', 1, 1, 1), voxChunk('TDCZ', 1, 1, 1)))).rejects.toThrow(
      "Teardown's compressed TDCZ chunk",
    );
  });
});

describe('images', () => {
  const METRES = [100, 120, 140, 160, 180];
  const bytes = (value) => [value >> 16, (value >> 8) & 255, value & 255];
  async function heights(row, depth, options) {
    const { model, warnings } = await readModel(png([row], depth), { height: 9, ...options });
    const tops = row.map(() => 0);
    model.forEach((x) => tops[x]++);
    return [tops.join(''), warnings.join()];
  }

  test('metres in 16 bits make a slope, and the range can be chosen', async () => {
    expect(await heights(METRES, 16)).toEqual([
      '13579',
      expect.stringMatching(/100 to 180 of 65,535.*range option/),
    ]);
    expect(await heights(METRES, 16, { range: [120, 200] })).toEqual(['11357', '']);
    expect(await heights([0, 4, 8], 8)).toEqual(['111', expect.stringContaining('nearly flat')]);
    expect(await heights([0, 4, 8], 8, { range: 'auto' })).toEqual(['159', '']);
    await expect(heights(METRES, 16, { range: [5, 5] })).rejects.toThrow('range must be');
  });

  test("map services' encodings make an even ramp", async () => {
    const mapbox = METRES.map((metres) => bytes((metres + 10_000) * 10));
    expect(await heights(mapbox, 8)).toEqual(['13579', expect.stringContaining('Terrain-RGB')]);
    expect(await heights(mapbox, 8, { encoding: 'terrain-rgb' })).toEqual(['13579', '']);
    const terrarium = METRES.map((metres) => bytes((metres + 32_768) * 256));
    expect(await heights(terrarium, 8, { encoding: 'terrarium', range: [100, 260] })).toEqual(['12345', '']);
  });

  test('a tall strip is read frame by frame', async () => {
    const strip = png(Array.from({ length: 16_384 }, (_, y) => Array(2).fill((y >> 1) & 255)));
    expect(await readImage(strip)).toMatchObject({ width: 2, height: 2 });
    expect((await readImage(strip, { frame: 7 })).data[0]).toBe(7);
    await expect(readImage(strip, { frame: 8192 })).rejects.toThrow('its frames are 0 to 8191');
  });

  test('lossy WebP keeps its alpha, and a cut or oversized one is refused', async () => {
    const { data } = await readImage(LOSSY_WEBP);
    [200, 40, 90, 128].forEach((value, channel) => expect(Math.abs(data[channel] - value)).toBeLessThan(3));
    await expect(readImage(LOSSY_WEBP.subarray(0, 70))).rejects.toThrow('truncated');
    const hugeFrame = Buffer.from(LOSSY_WEBP).fill(
      0x3f,
      LOSSY_WEBP.indexOf('VP8 ') + 14,
      LOSSY_WEBP.indexOf('VP8 ') + 18,
    );
    await expect(readImage(hugeFrame)).rejects.toThrow('It is 16191 × 16191 pixels');
  });
});

import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { addDefaultBlocks, VoxelModel } from 'chunkwright';
import { modelToMesh, readModel, writeGlb } from 'chunkwright/formats';
import { decode } from 'fast-png';
import { validateBytes } from 'gltf-validator';
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { Triangle, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { modelBlockOf } from '../../../src/voxels/voxel-model.ts';
import { modelOf, voxelsOf } from '../../support/model-files.ts';
import { seededRandom } from '../../support/random.ts';

async function parse(data) {
  await MeshoptDecoder.ready;
  const io = new NodeIO()
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({ 'meshopt.decoder': MeshoptDecoder });
  return (await io.readBinary(data)).getRoot();
}

async function measure(data) {
  const [node] = (await parse(data)).listNodes();
  const totals = { triangles: 0, area: 0, volume: 0 };
  for (const primitive of node.getMesh().listPrimitives()) {
    const corners = Array.from(primitive.getIndices().getArray(), (index) =>
      new Vector3(...primitive.getAttribute('POSITION').getElement(index, [])).multiplyScalar(
        node.getScale()[0],
      ),
    );
    for (let first = 0; first < corners.length; first += 3) {
      const [a, b, c] = corners.slice(first, first + 3);
      totals.triangles++;
      totals.area += new Triangle(a, b, c).getArea();
      totals.volume += a.dot(b.clone().cross(c)) / 6;
    }
  }
  return totals;
}

const random = seededRandom(3);
const noisy = modelOf([37, 5, 4], () => ['#ff0000', '#030201', '#80c0ff'][random.int(5)]);
const blocks = addDefaultBlocks();
const everyBlock = modelOf([blocks.count, 1, 1], (x) => x > 0 && modelBlockOf(blocks, x));

describe.each([false, true])('with compress: %s', (compress) => {
  const write = async (model) => (await writeGlb(model, { compress })).data;

  test('the surface has the area of the open faces, and encloses the voxels', async () => {
    let faces = 0;
    noisy.forEach((...cell) => {
      for (let face = 0; face < 6; face++) {
        if (
          !noisy.get(...[0, 1, 2].map((axis) => cell[axis] + (axis === face >> 1 ? 1 - 2 * (face & 1) : 0)))
        )
          faces++;
      }
    });
    const { area, volume } = await measure(await write(noisy));
    expect(area).toBe(faces);
    expect(volume).toBeCloseTo(noisy.voxelCount);
  });

  test('faces are merged, and shapes keep their size', async () => {
    expect(await measure(await write(modelOf([9, 7, 5], () => '#123456')))).toMatchObject({
      triangles: 12,
      area: 286,
    });
    expect(
      await measure(await write(modelOf([1, 1, 1], () => ({ name: 'step', shape: 'slab' })))),
    ).toMatchObject({ area: 4 });
  });

  test('the Khronos validator finds no error or warning', async () => {
    for (const model of [noisy, everyBlock, new VoxelModel([1, 1, 1])]) {
      const { issues } = await validateBytes(await write(model));
      expect(issues.messages.filter(({ severity }) => severity < 2)).toEqual([]);
    }
  });

  test('it reads back as the same voxels', async () => {
    const { model } = await readModel(await write(noisy), { resolution: 37, fill: 'solid' });
    const [copy, original] = [model, noisy].map(voxelsOf);
    expect(Object.keys(copy).sort()).toEqual(Object.keys(original).sort());
    expect(
      Object.keys(copy).filter((place) => place.includes(',0,') && copy[place] !== original[place]),
    ).toEqual([]);
  });
});

test('compression makes the file smaller', async () => {
  const [plain, small] = await Promise.all([false, true].map((compress) => writeGlb(noisy, { compress })));
  expect(small.data.length).toBeLessThan(plain.data.length / 3);
  await expect(readModel(plain.data.subarray(0, -9), { name: 'cut.glb' })).rejects.toThrow(
    /^cut.glb: .*truncated/,
  );
});

test('textures are embedded once with sharp pixels, and glass and lights keep their kind', async () => {
  const pixels = { width: 2, height: 1, data: Uint8Array.of(1, 2, 3, 255, 4, 5, 6, 255) };
  const row = [
    { name: 'mine', textures: pixels },
    { name: 'lamp', textures: pixels, light: [15, 0, 0] },
    { name: 'pane', color: '#ffffff33' },
    { name: 'remote', textures: 'images/wall.png' },
  ];
  const { data, warnings } = await writeGlb(modelOf([4, 1, 1], (x) => row[x]));
  const root = await parse(data);
  expect(root.listTextures().map((texture) => decode(texture.getImage()).data)).toEqual([pixels.data]);
  const material = (name) => root.listMaterials().find((other) => other.getName().startsWith(name));
  expect(material('mine').getBaseColorTextureInfo().getMagFilter()).toBe(9728);
  expect(material('lamp').getEmissiveFactor()).toEqual([1, 1, 1]);
  expect([material('translucent').getAlphaMode(), material('translucent').getAlpha()]).toEqual([
    'BLEND',
    0.2,
  ]);
  expect(warnings).toEqual([expect.stringMatching(/URLs .*images\/wall.png/)]);
});

test('a model becomes a mesh with a texture for each part', async () => {
  const grass = modelBlockOf(blocks, blocks.id('grass'));
  const { mesh, texture } = await modelToMesh(modelOf([3, 2, 1], () => grass));
  expect(mesh.validate().bounds).toEqual({ min: [0, 0, 0], max: [3, 2, 1] });
  const counts = Object.fromEntries(mesh.subMeshes.map(({ count }, index) => [texture[index], count]));
  expect(counts).toEqual({ grass_top: 6, dirt: 6, grass_side: 24 });
});

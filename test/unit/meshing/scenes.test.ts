import { expect, test } from 'vitest';
import { buildScene, cutIntoChunks, sceneBlocks } from '../../../bench/scenes.ts';
import { createMesher } from '../../../src/meshing/index.ts';

const blocks = sceneBlocks();

function countFaces({ data }) {
  let faces = 0;
  for (let at = 0; at < data.length; at += 2)
    faces += (((data[at] >> 15) & 31) + 1) * (((data[at] >> 20) & 31) + 1);
  return faces;
}

function countSolid(volume) {
  let solid = 0;
  for (let index = 0; index < volume.length; index++) if (volume[index] !== 0) solid++;
  return solid;
}

// The quads are those of binary-greedy-meshing without ambient occlusion, and of ao-mesher with it.
test.each([
  ['hills', 3_717_443, 227_742, 50_702, 87_338],
  ['caves', 3_022_313, 551_088, 186_527, 331_681],
  ['spheres', 2_941_152, 470_208, 201_600, 348_900],
  ['static', 952_608, 2_898_830, 2_575_956, 2_867_096],
  ['checker', 953_312, 5_719_872, 5_719_872, 5_719_872],
])('%s has %i blocks and %i faces', async (name, solid, faces, peerQuads, peerQuadsWithAo) => {
  const volume = buildScene(name);
  expect(countSolid(volume)).toBe(solid);

  const chunks = cutIntoChunks(volume);
  for (const [kind, ambientOcclusion, mostQuads] of [
    ['greedy', false, peerQuads * 1.05],
    ['greedy', true, peerQuadsWithAo * 1.05],
    ['culled', false, faces],
  ]) {
    const mesher = await createMesher(kind, { blocks, ambientOcclusion });
    const total = { faces: 0, quads: 0 };
    for (const chunk of chunks) {
      const mesh = mesher.mesh(chunk);
      total.faces += countFaces(mesh);
      total.quads += mesh.quadCount;
    }
    expect(total.faces).toBe(faces);
    expect(total.quads).toBeLessThanOrEqual(mostQuads);
  }
});

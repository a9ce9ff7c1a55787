import { expect, test } from 'vitest';
import { buildScene, countFaces, cutIntoChunks, sceneBlocks } from '../../../bench/scenes.ts';
import { createMesher } from '../../../src/meshing/index.ts';

const blocks = sceneBlocks();

// The quads are those of binary-greedy-meshing without ambient occlusion, and of ao-mesher with it.
test.each([
  ['hills', 3_717_443, 227_742, 50_702, 87_338],
  ['caves', 3_022_313, 551_088, 186_527, 331_681],
  ['spheres', 2_941_152, 470_208, 201_600, 348_900],
  ['static', 952_608, 2_898_830, 2_575_956, 2_867_096],
  ['checker', 953_312, 5_719_872, 5_719_872, 5_719_872],
])('%s has %i blocks and %i faces', async (name, solid, faces, peerQuads, peerQuadsWithAo) => {
  const volume = buildScene(name);
  let filled = 0;
  for (let index = 0; index < volume.length; index++) filled += Math.sign(volume[index]);
  expect(filled).toBe(solid);

  const chunks = cutIntoChunks(volume);
  for (const [kind, ambientOcclusion, mostQuads] of [
    ['greedy', false, peerQuads * 1.05],
    ['greedy', true, peerQuadsWithAo * 1.05],
    ['culled', false, faces],
  ]) {
    const mesher = await createMesher(kind, { blocks, ambientOcclusion });
    const meshes = chunks.map((chunk) => mesher.mesh(chunk));
    expect(countFaces(meshes)).toBe(faces);
    expect(meshes.reduce((sum, { quadCount }) => sum + quadCount, 0)).toBeLessThanOrEqual(mostQuads);
  }
});

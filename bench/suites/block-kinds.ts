// What light, plants, water and see-through blocks cost the meshers.
import { heightOf, widthOf } from '../../src/meshing/face-record.ts';
import { type ChunkMesh, createMesher, type PaddedChunk } from '../../src/meshing/index.ts';
import { addDefaultBlocks } from '../../src/blocks/default-blocks.ts';
import { buildLitTerrain } from '../lit-terrain.ts';
import type { Report } from '../report.ts';
import { buildLeavesAndGlass, cutIntoChunks, meshAll } from '../scenes.ts';
import { medianTimes } from '../timing.ts';

/** How many unit faces the quads cover. */
function countFaces(meshes: readonly ChunkMesh[]): number {
  let faces = 0;
  for (const { data, bytesPerQuad } of meshes) {
    for (let at = 0; at < data.length; at += bytesPerQuad / 4)
      faces += widthOf(data[at]) * heightOf(data[at]);
  }
  return faces;
}

export async function run(report: Report): Promise<void> {
  const blocks = addDefaultBlocks();
  const greedy = await createMesher('greedy', { blocks });
  const terrain = await buildLitTerrain(blocks);
  const shapes = buildLeavesAndGlass();
  const madeOf = (...names: string[]): PaddedChunk[] => {
    const ids = ['air', ...names].map((name) => blocks.id(name));
    return cutIntoChunks(shapes.map((material) => ids[material]));
  };

  const scenes = {
    'lit terrain': terrain,
    'the same without light': terrain.map(({ size, voxels }) => ({ size, voxels })),
    'leaves and glass': madeOf('leaves', 'pine_leaves', 'glass', 'blue_glass'),
    'the same in opaque blocks': madeOf('dirt', 'sand', 'stone', 'bricks'),
  };
  const times = await medianTimes(
    Object.fromEntries(
      Object.entries(scenes).map(([scene, chunks]) => [scene, () => meshAll(greedy, chunks)]),
    ),
    { rounds: 15, warmUps: 5 },
  );
  const rows = Object.entries(scenes).map(([scene, chunks]) => {
    const faces = countFaces(chunks.map((chunk) => greedy.mesh(chunk)));
    const ms = times[scene];
    return {
      scene,
      chunks: chunks.length,
      faces,
      quads: meshAll(greedy, chunks),
      ms,
      'µs a chunk': (ms * 1e3) / chunks.length,
      'ns a face': (ms * 1e6) / faces,
    };
  });

  report.table(rows);
  const [lit, unlit, seeThrough, opaque] = rows.map((row) => row['ns a face']);
  report.atMost('Time with light over the time without', lit / unlit, 1.4);
  report.atMost('Time for a see-through face over an opaque one', seeThrough / opaque, 2);
}

// The greedy mesher beside ao-mesher on the five opaque scenes: one thread, through the public API.
import { createMesher } from '../../src/meshing/index.ts';
import { loadAoMesher } from '../ao-mesher.ts';
import type { Report } from '../report.ts';
import { buildScene, cutIntoChunks, meshAll, SCENE_NAMES, sceneBlocks } from '../scenes.ts';
import { geometricMean, median, medianTimes } from '../timing.ts';

const TURNS = 3;
const SPEED_TARGETS: Readonly<Record<string, number>> = { hills: 85, caves: 45 };

export async function run(report: Report): Promise<void> {
  const blocks = sceneBlocks();
  const withAo = await createMesher('greedy', { blocks });
  const withoutAo = await createMesher('greedy', { blocks, ambientOcclusion: false });
  const aoMesher = loadAoMesher();

  const rows = [];
  for (const scene of SCENE_NAMES) {
    const chunks = cutIntoChunks(buildScene(scene));
    const peerTask = aoMesher(chunks);
    const tasks = { ours: () => meshAll(withAo, chunks), plain: () => meshAll(withoutAo, chunks) };
    const [peerQuads, quads, plainQuads] = [peerTask(), tasks.ours(), tasks.plain()];
    // Our passes are so short that one garbage collection would decide a single one, so a turn has several.
    const turns: Record<string, number>[] = [];
    for (let turn = 0; turn < TURNS; turn++) {
      const peerTime = await medianTimes({ peer: peerTask }, { rounds: 1, warmUps: 0 });
      turns.push({ ...peerTime, ...(await medianTimes(tasks, { rounds: 5 })) });
    }
    const [peer, ours, plain] = ['peer', 'ours', 'plain'].map((name) =>
      median(turns.map((times) => times[name])),
    );
    rows.push({
      scene,
      'ao-mesher ms': peer,
      'greedy ms': ours,
      'times as fast': peer / ours,
      'ao-mesher quads': peerQuads,
      quads,
      'AO off ms': plain,
      'AO off quads': plainQuads,
    });
  }

  report.table(rows);
  for (const { scene, 'times as fast': speed } of rows) {
    if (scene in SPEED_TARGETS)
      report.atLeast(`Speed over ao-mesher on ${scene}`, speed, SPEED_TARGETS[scene]);
  }
  report.atLeast(
    'Speed over ao-mesher, geometric mean',
    geometricMean(rows.map((row) => row['times as fast'])),
    55,
  );
  const mostQuads = Math.max(...rows.map((row) => row.quads / row['ao-mesher quads']));
  report.atMost('Quads over ao-mesher, on the worst scene', mostQuads, 1.01);
}

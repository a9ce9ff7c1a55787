import { addDefaultBlocks, openWorld } from 'chunkwright';
import { JobRunner } from '../../../src/engine/jobs/job-runner.ts';
import { Streamer } from '../../../src/engine/streaming/streamer.ts';
import {
  cellOf,
  faceOf,
  HEIGHT_AXIS,
  heightOf,
  WIDTH_AXIS,
  widthOf,
} from '../../../src/meshing/face-record.ts';
import { Emitter } from '../../../src/base/emitter.ts';
import { ViewSections } from '../../../src/engine/streaming/view-sections.ts';
import { seededRandom } from '../../support/random.ts';

export const blocks = addDefaultBlocks();
const runner = new JobRunner(blocks);
const OPTIONS = {
  chunkSize: 32,
  mesher: 'greedy',
  ambientOcclusion: true,
  viewDistance: 24,
  detailDistance: 192,
};

/** The real streamer, with jobs that finish in a seeded random order and a list in place of the GPU. */
export async function streamRig(generator, { seed = 1, centre = [0, 0, 0], world, ...options } = {}) {
  const random = seededRandom(seed);
  world ??= await openWorld({ generator, blocks, store: false });
  const store = new ViewSections(world.sections);
  const [jobs, chunks, notices, events] = [[], new Set(), [], new Emitter()];
  const pool = {
    capacity: 16,
    send() {},
    runHere: (kind, job) => runner.run(kind, job),
    run: (kind, job, _place, answer) => jobs.push({ kind, job, answer }),
  };
  const sink = {
    stats: { geometryBytes: 0 },
    addChunk(geometry, origin, step) {
      const chunk = { geometry, origin, step, faces: 0 };
      chunks.add(chunk);
      return chunk;
    },
    takeDropped: () => false,
    showChunk: (chunk, faces) => (chunk.faces = faces),
    removeChunk: (chunk) => chunks.delete(chunk),
  };
  const notify = (kind, message) => notices.push(message);
  const host = {
    blocks,
    store,
    pool,
    runner,
    events,
    notify,
    memoryBudget: Infinity,
    gpuTerrain: () => undefined,
  };
  const streamer = new Streamer(host, sink, { ...OPTIONS, ...options });
  world.attach({
    makeSection: (place) => streamer.loader.make(place),
    edited: (edit, cells) => streamer.updater.note(edit, cells),
    snapshot: () => ({}),
  });
  for (const name of ['Loaded', 'Unloaded']) {
    world.sections.events.on(name.toLowerCase(), ({ x, y, z }) =>
      events.emit(`chunk${name}`, { x: 32 * x, y: 32 * y, z: 32 * z }),
    );
  }

  const rig = {
    host,
    runner,
    store,
    streamer,
    chunks,
    notices,
    events,
    jobs,
    centre,
    world,
    configure: (changes) => streamer.configure({ ...OPTIONS, ...options, ...changes }),
    /** One frame, after which up to `count` jobs finish. */
    step(count = 8) {
      streamer.update(rig.centre);
      for (; count > 0 && jobs.length > 0; count--) {
        const [{ kind, job, answer }] = jobs.splice(random.int(jobs.length), 1);
        answer(runner.run(kind, job));
      }
    },
    settle(afterEachStep) {
      for (let steps = 0; steps === 0 || !streamer.isIdle || jobs.length > 0; steps++) {
        if (steps > 50_000) throw new Error('Streaming does not finish.');
        rig.step();
        afterEachStep?.();
      }
      return rig;
    },
    /** Visits each shown quad with its low corner and its sides, in blocks. */
    forEachQuad(visit) {
      for (const { geometry, origin, step, faces } of chunks) {
        const words = geometry.bytesPerQuad / 4;
        for (let at = 0; at < geometry.records.length; at += words) {
          const place = geometry.records[at];
          const face = faceOf(place);
          if (!(faces & (1 << face))) continue;
          const sides = [step, step, step];
          if (face < 6)
            [sides[WIDTH_AXIS[face]], sides[HEIGHT_AXIS[face]]] = [
              widthOf(place) * step,
              heightOf(place) * step,
            ];
          const low = origin.map((part, axis) => part + cellOf(place, axis) * step);
          visit({ face, low, sides, step, look: geometry.records.subarray(at + 1, at + words) });
        }
      }
    },
    /** A checksum of the unit faces shown, with block, shade and light, however they are merged or cut. */
    picture() {
      let [count, sum] = [0, 0];
      rig.forEachQuad(({ face, low, sides, look }) => {
        const seen = look.reduce(mix, face);
        for (let x = low[0]; x < low[0] + sides[0]; x++) {
          for (let y = low[1]; y < low[1] + sides[1]; y++) {
            for (let z = low[2]; z < low[2] + sides[2]; z++, count++) sum += mix(mix(mix(seen, x), y), z);
          }
        }
      });
      return { count, sum };
    },
  };
  return rig;
}

function mix(hash, value) {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return (product ^ (product >>> 15)) >>> 0;
}

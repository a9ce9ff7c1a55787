import { Engine, type EngineOptions } from 'chunkwright';
import { seededRandom } from '../test/support/random.ts';
import { medianTimes } from './timing.ts';

const EDITS_A_CHUNK = 20;
/** Chunks are built row by row from here, so the first ones are the same in a small world and a large one. */
const ROW_START = 256;
const ROW_LENGTH = 100;

function start(options: Partial<EngineOptions>): Promise<Engine> {
  const canvas = document.createElement('canvas');
  canvas.style.cssText = 'position: fixed; inset: 0; width: 100%; height: 100%';
  document.body.append(canvas);
  return Engine.create({ canvas, viewDistance: 32, animate: false, dayLength: 0, ...options });
}

function editChunks({ world }: Engine, chunks: number, edits: number, random): void {
  for (let chunk = 0; chunk < chunks; chunk++) {
    const [x, z] = [ROW_START + 32 * (chunk % ROW_LENGTH), ROW_START + 32 * Math.floor(chunk / ROW_LENGTH)];
    for (let edit = 0; edit < edits; edit++) {
      world.setBlock(x + random.int(32), 64 + random.int(32), z + random.int(32), 1 + random.int(8), {
        undoable: false,
      });
    }
  }
}

/** Every edit lies in a chunk of its own, which is the worst case. */
export async function exportScatteredEdits(count: number): Promise<number> {
  const { world, blocks, saves } = await start({ store: false });
  const random = seededRandom(1);
  const far = (): number => random.int(200_000) - 100_000;
  for (let edit = 0; edit < count; edit++)
    world.setBlock(far(), random.int(256), far(), random.int(blocks.count));
  return (await saves.export()).length;
}

export async function build(chunks: number): Promise<void> {
  const engine = await start({ world: `${chunks} chunks` });
  editChunks(engine, chunks, EDITS_A_CHUNK, seededRandom(2));
  await engine.flush();
}

export async function timeSaves(smallChunks: number, largeChunks: number): Promise<Record<string, number>> {
  const small = await start({ world: `${smallChunks} chunks` });
  await small.whenIdle();
  const large = await start({ world: `${largeChunks} chunks` });
  await large.whenIdle();
  const random = seededRandom(3);
  const saving = (engine: Engine, chunks: number) => (): Promise<void> => {
    editChunks(engine, chunks, 1, random);
    return engine.flush();
  };
  return medianTimes({
    fewOfSmall: saving(small, 100),
    fewOfLarge: saving(large, 100),
    manyOfLarge: saving(large, 1000),
  });
}

export async function timeFirstFrame(chunks: number): Promise<number> {
  const begin = performance.now();
  const engine = await start({ world: `${chunks} chunks` });
  await engine.nextFrame();
  const time = performance.now() - begin;
  if (engine.saves.current.editedChunks !== chunks) throw new Error('The world did not open whole.');
  return time;
}

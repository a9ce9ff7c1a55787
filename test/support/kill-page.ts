import { createFlatGenerator, openWorld } from 'chunkwright';

const SECTIONS = 16;
const STEPS_A_FLUSH = 5;

/** Every step puts one block in each of several sections, so a torn write leaves them at different steps. */
const placeOf = (section, step) => [32 * section + (step & 31), 64 + (step >> 10), (step >> 5) & 31];
const idOf = (section, step) => 1 + ((7 * step + section) % 11);

/** Runs in the page: a world without a renderer, which would make every launch slow. */
export async function openWithoutGpu() {
  const world = await openWorld({ generator: createFlatGenerator() });
  return { saves: world.saves, world, notices: world.notices };
}

/** How many steps each section holds. */
export function stepsIn({ world }) {
  return Array.from({ length: SECTIONS }, (_, section) => {
    let step = 0;
    while (world.getBlock(...placeOf(section, step)) === idOf(section, step)) step++;
    return step;
  });
}

/** Edits without end, with a write always under way, and logs the steps that each flush confirms. */
export async function editForever({ world, saves }, step) {
  for (;;) {
    for (const end = step + STEPS_A_FLUSH; step < end; step++) {
      for (let section = 0; section < SECTIONS; section++)
        world.setBlock(...placeOf(section, step), idOf(section, step));
    }
    await saves.flush();
    console.log(`confirmed ${step}`);
  }
}

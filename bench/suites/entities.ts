import { createFlatGenerator, type Entity, openWorld, type World } from 'chunkwright';
import type { Report } from '../report.ts';
import { medianTimes } from '../timing.ts';

const TICKS = 60;
const SPACING = 3;
const ROAM = 8;

/** Creatures on a field of blocks and slabs, equally dense at any count. Each picks a new goal as it arrives. */
async function herd(count: number): Promise<World> {
  const world = await openWorld({ generator: createFlatGenerator(), store: false });
  const side = Math.ceil(Math.sqrt(count));
  const end = side * SPACING;
  await world.loadRegion({ min: [-ROAM, -1, -ROAM], max: [end + ROAM, 8, end + ROAM] });
  let seed = 1;
  const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (let x = 0; x < end; x++) {
    for (let z = 0; z < end; z++) {
      if (random() < 0.08) world.setBlock(x, 0, z, world.blocks.id(random() < 0.5 ? 'stone' : 'stone_slab'));
    }
  }
  const roam = (creature: Entity): void => {
    const [x, z] = [creature.data.x, creature.data.z].map((home) =>
      Math.min(end, Math.max(0, home + (2 * random() - 1) * ROAM)),
    );
    creature.walkTo([x, 1, z]);
  };
  world.entities.define('creature', { onSpawn: roam, onArrive: roam });
  for (let index = 0; index < count; index++) {
    const [x, z] = [(index % side) * SPACING, Math.floor(index / side) * SPACING];
    world.entities.spawn('creature', { position: [x, 1, z], data: { x, z } });
  }
  return world;
}

export async function run(report: Report): Promise<void> {
  report.heading('Creatures that find paths, walk, jump and push');
  const worlds = { few: await herd(100), many: await herd(1000) };
  const second = (world: World) => () => {
    for (let tick = 0; tick < TICKS; tick++) world.tick();
  };
  const times = await medianTimes({ few: second(worlds.few), many: second(worlds.many) }, { warmUps: 4 });
  for (const name of ['few', 'many'] as const) {
    const { entities } = worlds[name];
    const moving = [...entities].filter(({ velocity }) => velocity.some(Boolean)).length;
    report.row(`A tick of ${entities.count}`, times[name] / TICKS, 'ms');
    report.row(`For each of ${entities.count}`, (1000 * times[name]) / TICKS / entities.count, 'µs');
    // Creatures that only wait for their searches would be cheap.
    report.atLeast(`In motion, of ${entities.count}`, (100 * moving) / entities.count, 90, '%');
    await worlds[name].close();
  }
  report.atMost('Time for ten times the creatures', times.many / times.few, 12);
}

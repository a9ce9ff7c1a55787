import { createTerrainGenerator, openWorld } from 'chunkwright';
import { Population } from '../../src/wildlife/population.ts';
import type { Report } from '../report.ts';
import { medianTimes } from '../timing.ts';

const TICKS = 600;

export async function run(report: Report): Promise<void> {
  report.heading('The animals around the default spawn, without their drawing');
  const generator = createTerrainGenerator();
  const { position, yaw } = generator.spawn!();
  const [x, y, z] = position.map(Math.round);
  const world = await openWorld({ generator, store: false });
  await world.loadRegion({ min: [x - 72, y - 32, z - 72], max: [x + 72, y + 32, z + 72] });
  const watcher = { position, yaw, isNight: false, isCalm: false };
  const population = new Population(world, watcher, { resize() {}, call() {} });
  const { time } = await medianTimes({
    time() {
      for (let tick = 0; tick < TICKS; tick++) {
        world.tick();
        population.tick();
      }
    },
  });
  report.row(`A tick of ${world.entities.count}`, time / TICKS, 'ms');
  await world.close();
}

// Edits the world in the given folder until it is killed. Its bulky userData makes the file compact often.
import { createFlatGenerator, FileStore, openWorld } from 'chunkwright';
import { editForever, stepsIn } from './kill-page.ts';

const world = await openWorld({
  store: new FileStore(process.argv[2]),
  id: 'home',
  generator: createFlatGenerator(),
});
world.on(
  'blockChanged',
  ({ x }) => x === 0 && (world.saves.userData.filler = String(Math.random()).padEnd(300_000)),
);
await editForever({ world, saves: world.saves }, stepsIn({ world })[0]);

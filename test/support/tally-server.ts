// A server that counts edits in the world itself. It takes each stone away, and stacks a glass over its
// place. So an edit that is lost leaves no glass, and one that is applied twice leaves two.
import { once } from 'node:events';
import { createFlatGenerator } from 'chunkwright';
import { createServer } from 'chunkwright/server';

function setup(world) {
  const [stone, glass] = ['stone', 'glass'].map((name) => world.blocks.id(name));
  world.on('blockChanged', ({ x, y, z, id }) => {
    if (id !== stone) return;
    world.setBlock(x, y, z, 0);
    world.setBlock(x, y + (world.sections.blockAt(x, y + 1, z) === glass ? 2 : 1), z, glass);
  });
}

// It is started ahead of its turn, and loads its code while it waits for its options.
await import('../../src/server/start-server.ts');
const options = JSON.parse((await once(process.stdin, 'data'))[0]);
const server = await createServer({ ...options, game: { generator: createFlatGenerator(), setup } });
process.once('SIGTERM', () => server.close().then(() => process.exit(0)));
console.log(JSON.stringify(server));

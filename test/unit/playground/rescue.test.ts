import { addDefaultBlocks, Character, createIslandsGenerator, raycast } from 'chunkwright';
import { expect, test } from 'vitest';
import { rescueFromFalls } from '../../../src/playground/rescue.ts';
import { STONE_GROUND } from '../world/support.ts';

/** A player in a world that is loaded everywhere, and is stone where `isStone` says. */
function fallIn(generator, isStone) {
  const blocks = addDefaultBlocks();
  const world = {
    blocks,
    isLoaded: () => true,
    getBlock: (...cell) => (isStone(...cell) ? blocks.id('stone') : 0),
  };
  const character = new Character(world);
  let tick;
  const engine = {
    blocks,
    generator,
    raycast: (...ray) => raycast(world, ...ray),
    on: (_, listener) => (tick = listener),
  };
  rescueFromFalls({ engine, player: { character, enabled: true }, notify() {} });
  return (from, seconds) => {
    character.moveTo(from);
    for (let step = 0; step < seconds * 60; step++) {
      character.step(1 / 60, { x: 0, z: 0 });
      tick({ seconds: 1 / 60 });
    }
    return [character.flying, ...character.position.map(Math.round)];
  };
}

test('a fall that will end is left to end, however long', () => {
  expect(fallIn(STONE_GROUND, (_x, y) => y < 0)([0, 330, 0], 30)).toEqual([false, 0, 0, 0]);
  expect(fallIn(STONE_GROUND, (_x, y) => y < -1500)([0, 0, 0], 60), 'a shaft').toEqual([false, 0, -1500, 0]);
  expect(fallIn(createIslandsGenerator(), (_x, y) => y === -400)([0, 0, 0], 30), 'a net').toEqual([
    false,
    0,
    -399,
    0,
  ]);
});

test('a fall into the void after a teleport leads back to where it began', () => {
  const fall = fallIn(createIslandsGenerator(), (x, y) => x < 5 && y === 0);
  expect(fall([0, 3, 0], 2)).toEqual([false, 0, 1, 0]);
  expect(fall([90_000, 100, 0], 15)).toEqual([true, 90_000, 100, 0]);
});

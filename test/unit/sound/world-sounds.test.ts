import { Character, createFlatGenerator, openWorld } from 'chunkwright';
import { expect, test } from 'vitest';
import { guessMaterial } from '../../../src/sound/built-in.ts';
import { WorldSounds } from '../../../src/sound/world-sounds.ts';

async function listen() {
  const world = await openWorld({ generator: createFlatGenerator(), store: false });
  await world.loadRegion({ min: [-31, -8, -31], max: [31, 30, 31] });
  const [ears, heard] = [{ position: [0.5, 1.6, 0.5], yaw: 0 }, []];
  const play = (name, { position }) => heard.push({ name, position: [...position] });
  const sounds = new WorldSounds(world, ears, play, ({ definition }) => guessMaterial(definition.name));
  world.on('blockChanged', (change) => sounds.noteChange(change));
  const after = (ticks, each = () => {}) => {
    for (let tick = 0; tick < ticks; tick++) {
      each();
      world.tick();
      sounds.tick();
    }
    return heard.splice(0);
  };
  const fill = (min, max, name) => world.fill({ min, max }, world.blocks.id(name));
  return { world, sounds, after, fill, names: (...given) => after(...given).map(({ name }) => name) };
}

test('blocks are of the material that their names tell', () => {
  const expected = {
    grass: 'grass',
    snowy_grass: 'snow',
    tall_grass: 'leaves',
    sand: 'sand',
    red_sandstone: 'stone',
    iron_ore: 'stone',
    ice: 'glass',
    'minecraft:packed_ice': 'glass',
    dice: 'stone',
    plank_stairs: 'wood',
    red_carpet: 'cloth',
  };
  for (const [name, material] of Object.entries(expected)) expect(guessMaterial(name), name).toBe(material);
});

test('edits sound once, by material, and flowing water does not', async () => {
  const { world, after, names } = await listen();
  world.placeBlock(2, 0, 0, world.blocks.id('door'));
  expect(names(1)).toEqual(['place/wood']);
  world.useBlock(2, 0, 0);
  expect(names(1)).toEqual(['open']);
  world.history.undo();
  expect(names(1)).toEqual(['close']);
  for (let x = -20; x < 0; x++) world.breakBlock(x, -1, 4);
  expect(after(1)).toEqual([{ name: 'break/grass', position: [-0.5, -0.5, 4.5] }]);
  world.setBlock(10, 0, -10, world.blocks.id('water'));
  expect(names(200)).toEqual(['splash']);
});

test('feet sound by the ground and the way walked, and a fall lands or splashes', async () => {
  const { world, sounds, names, fill } = await listen();
  fill([7, -1, -2], [30, 0, 2], 'planks');
  fill([-9, -4, -9], [-5, 0, -5], 'water');
  const body = new Character(world);
  body.moveTo([0.5, 0, 0.5]);
  sounds.survey(body);
  const step = (intent) => () => body.step(1 / 60, intent);
  expect(names(60, step({}))).toEqual([]);
  const steps = names(180, step({ x: 1 }));
  expect(steps).toEqual([...Array(3).fill('step/grass'), ...Array(4).fill('step/wood')]);
  body.moveTo([0.5, 4, 0.5]);
  expect(names(90, step({}))).toEqual(['step/grass']);
  body.moveTo([-7, 4, -7]);
  expect(names(90, step({}))).toEqual(['splash']);
  body.flying = true;
  body.moveTo([0, 3, 0]);
  expect(names(60, step({ x: 1 }))).toEqual([]);

  world.entities.define('walker');
  world.entities.spawn('walker', { position: [0.5, 0, 5.5] }).walkTo([4.5, 0, 5.5]);
  sounds.survey();
  expect(names(120)).toEqual(['step/grass', 'step/grass']);
});

test('the survey finds the nearest open water and lava, and a roof', async () => {
  const { sounds, fill } = await listen();
  expect(sounds.survey()).toEqual({ openness: 1, water: undefined, lava: undefined });
  fill([6, -2, -3], [11, 0, 3], 'water');
  fill([-3, -6, -3], [3, -4, 3], 'water');
  fill([-2, -1, -10], [2, 0, -7], 'lava');
  fill([-9, 4, -9], [9, 5, 9], 'glass');
  expect(sounds.survey()).toEqual({ openness: 0, water: [6.5, 0, 0.5], lava: [0.5, 0, -7.5] });
});

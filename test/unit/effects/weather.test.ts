import { createFlatGenerator, openWorld } from 'chunkwright';
import { expect, test } from 'vitest';
import { Forecast } from '../../../src/effects/forecast.ts';
import { Roofs } from '../../../src/effects/roofs.ts';
import { daylightAt } from '../../../src/render/scene/daylight.ts';
import { seededRandom } from '../../support/random.ts';

test.each([0, -999_000_000])('rain lands on the highest thing in its way, at %d', async (shift) => {
  const world = await openWorld({ generator: createFlatGenerator(), store: false });
  await world.loadRegion({ min: [shift - 32, -32, -32], max: [shift + 64, 96, 64] });
  const tops = { glass: 1, leaves: 1, stone: 1, stone_slab: 0.5, water: 14 / 16, tall_grass: undefined };
  const [random, roofs, expected] = [seededRandom(2), new Roofs(world), new Map()];
  const pick = (count) => Math.floor(random() * count);
  for (let round = 0; round < 12; round++) {
    for (let edit = 0; edit < (round === 0 ? 400 : 2); edit++) {
      const [x, y, z] = [shift - 32 + 5 * pick(20), round * 4 + edit / 100, -32 + 5 * pick(20)].map(
        Math.floor,
      );
      const name = Object.keys(tops)[pick(6)];
      if (world.getBlock(x, y, z) !== 0) continue;
      world.setBlock(x, y, z, world.blocks.id(name));
      roofs.noteChange({ min: [x, y, z], max: [x + 1, y + 1, z + 1] });
      if (tops[name]) expected.set(`${x} ${z}`, y + tops[name]);
    }
    roofs.update([shift + 3, 5, 30]);
    const wrong = [];
    for (let x = shift - 32; x < shift + 64; x++)
      for (let z = -32; z < 64; z++)
        if (roofs.heightAt(x, z) !== (expected.get(`${x} ${z}`) ?? 0)) wrong.push([x, z]);
    expect(wrong).toEqual([]);
  }
});

test('no rain falls below a roof that has yet to load', async () => {
  const world = await openWorld({ generator: createFlatGenerator(), store: false });
  world.setBlock(4, 500, 4, world.blocks.id('stone'));
  await world.loadRegion({ min: [0, -32, 0], max: [32, 32, 32] });
  const roofs = new Roofs(world);
  roofs.update([4, 2, 4]);
  expect(roofs.heightAt(4, 4)).toBeGreaterThan(500);
  await world.loadRegion({ min: [0, 480, 0], max: [32, 512, 32] });
  roofs.noteLoaded();
  roofs.update([4, 2, 4]);
  expect([roofs.heightAt(4, 4), roofs.heightAt(5, 4)]).toEqual([501, 0]);
});

test('snowy land is cold, also under its trees, and the open sea changes nothing', async () => {
  const world = await openWorld({ generator: createFlatGenerator(), store: false });
  await world.loadRegion({ min: [-32, -32, -32], max: [64, 32, 64] });
  const roofs = new Roofs(world);
  const coldAfter = (name, y, right) => {
    world.fill({ min: [-32, y, -32], max: [right, y + 1, 64] }, world.blocks.id(name));
    roofs.noteChange();
    roofs.update([0, 2, 0]);
    return roofs.isCold;
  };
  expect(coldAfter('snow', 0, -28)).toBe(false);
  expect(coldAfter('snowy_grass', 0, 64)).toBe(true);
  expect(coldAfter('pine_leaves', 5, 56)).toBe(true);
  expect(coldAfter('water', 8, 64)).toBe(true);
  expect(coldAfter('sand', 9, 64)).toBe(false);
});

test('left to itself the weather starts clear, is mostly dry, brings all kinds, and never jumps', () => {
  const forecast = new Forecast(seededRandom(1));
  const [spells, strikes] = [[], []];
  let largestStep = 0;
  for (let second = 0; second < 36_000; second++) {
    const before = forecast.precipitation;
    forecast.age(1);
    if (forecast.approach(1, false)) strikes.push({ second, precipitation: forecast.precipitation });
    largestStep = Math.max(largestStep, Math.abs(forecast.precipitation - before));
    spells.push(forecast.spell);
  }
  expect(spells.indexOf('rain')).toBeGreaterThan(300);
  expect(new Set(spells)).toEqual(new Set(['clear', 'rain', 'storm']));
  expect(spells.filter((spell) => spell === 'clear').length / spells.length).toBeGreaterThan(0.7);
  expect(largestStep).toBeLessThan(0.12);
  expect(strikes.length).toBeGreaterThan(20);
  expect(strikes.filter(({ precipitation }) => precipitation < 0.7)).toEqual([]);
  expect(strikes.filter(({ second }, index) => second - strikes[index - 1]?.second < 5)).toEqual([]);
});

test('a storm is darker than rain, and rain than a clear day; a clear sky is left as it is', () => {
  const lightIn = (mode, timeOfDay) => {
    const forecast = Object.assign(new Forecast(), { mode });
    forecast.approach(Infinity, false);
    const sky = forecast.skyAt(timeOfDay, 0);
    expect(sky === undefined).toBe(mode === 'clear');
    const [direct, , , , , ambient] = (sky?.daylight ?? daylightAt(timeOfDay)).colors;
    return direct[1] + ambient[1];
  };
  for (const timeOfDay of [0.3, 0.5, 0.7]) {
    expect(lightIn('storm', timeOfDay)).toBeLessThan(lightIn('rain', timeOfDay));
    expect(lightIn('rain', timeOfDay)).toBeLessThan(lightIn('clear', timeOfDay));
  }
  expect(lightIn('storm', 0)).toBeGreaterThan(0.04);
});

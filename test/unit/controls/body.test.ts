import { expect, test } from 'vitest';
import { Body } from '../../../src/controls/body.ts';
import { CameraRig } from '../../../src/controls/camera-rig.ts';
import { Character } from '../../../src/physics/character.ts';
import { Camera } from '../../../src/render/scene/camera.ts';
import { smallWorld } from '../physics/small-world.ts';

function embodied(terrain) {
  const camera = Object.assign(new Camera(), { position: [0.5, 1.62, 0.5] });
  const world = smallWorld(terrain);
  const body = new Body(new Character(world), camera);
  const run = (ticks, intent = {}) =>
    Array.from({ length: ticks }, () => {
      body.tick(1 / 60, intent);
      body.show(1);
      return camera.position;
    });
  return { world, camera, body, run };
}

test('the camera lies between the last two ticks', () => {
  const { camera, body, run } = embodied();
  const [before] = run(60, { x: 1 }).at(-1);
  body.tick(1 / 60, { x: 1 });
  body.show(0.25);
  expect(camera.position[0]).toBeCloseTo(before + (4.6 / 60) * 0.25, 9);
});

test('the eyes glide up a step, and then rest', () => {
  const { run } = embodied((x, y) => (y < 0 ? 'stone' : x >= 1 && y === 0 && 'stone_slab'));
  const heights = run(60, { x: 1 }).map(([, y]) => y);
  expect(Math.max(...heights.slice(1).map((y, tick) => y - heights[tick]))).toBeLessThan(0.13);
  expect(heights.at(-1)).toBeCloseTo(2.12, 9);
});

test('a camera that a program has moved stays exactly there until the player moves', () => {
  const { camera, run } = embodied();
  camera.position = [10_000_000.1, 30.3, -7.7];
  expect(run(30).at(-1)).toEqual([10_000_000.1, 30.3, -7.7]);
  run(1, { z: 1 });
  expect(run(120).at(-1)[1]).toBeCloseTo(1.62, 9);
});

test('after a teleport onto the ground, the player falls when it is taken away', () => {
  const { world, camera, run } = embodied();
  camera.position = [5.5, 1.62, 5.5];
  run(1);
  world.put([5, -1, 5], 'air');
  expect(run(60).at(-1)[1]).toBeCloseTo(0.62, 9);
});

test('the orbit comes in front of a wall but not of leaves, and goes back out', () => {
  const { world, camera } = embodied((x, y, z) => (z === 2 ? 'leaves' : z === 4 && 'stone'));
  const rig = new CameraRig(camera, world);
  Object.assign(camera, { mode: 'orbit', distance: 9 });
  rig.avoidWalls();
  expect(camera.eye()[2]).toBeCloseTo(3.65, 9);
  camera.yaw = Math.PI;
  rig.avoidWalls();
  expect(camera.distance).toBe(9);
});

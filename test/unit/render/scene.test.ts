import { expect, test } from 'vitest';
import { Mesh } from '../../../src/geometry/mesh.ts';
import { Scene } from '../../../src/render/scene/scene.ts';

const triangle = () =>
  new Mesh({ attributes: { position: [0, 0, 0, 1, 0, 0, 0, 1, 0] }, indices: [0, 1, 2] });

test('a refused change names its cause and leaves the object as it was', () => {
  const object = new Scene().addMesh(triangle(), { position: [1, 2, 3], texture: 'stone' });
  const before = object.settings;
  expect(() => object.set({ position: [9, 9, 9], rotation: [0, 0, 0, 0] })).toThrow(
    'rotation must be a quaternion',
  );
  expect(() => object.set({ position: [0, NaN, 0] })).toThrow('position[1]');
  expect(() => object.set({ texture: ['stone', 'dirt'] })).toThrow(
    '2 textures, but the mesh has 1 sub-meshes',
  );
  expect(() => object.set({ colour: '#fff' })).toThrow('no option "colour"');
  expect(() => (object.mesh = {})).toThrow('must be a Mesh');
  expect(object.settings).toBe(before);
});

test('set keeps what it is not given, and an undefined texture takes it off', () => {
  const object = new Scene().addMesh(triangle(), { position: [1, 2, 3], texture: 'stone' });
  object.set({ scale: 2 });
  expect(object.settings).toMatchObject({ position: [1, 2, 3], scale: [2, 2, 2], texture: 'stone' });
  object.set({ texture: undefined });
  expect(object.settings.texture).toBeUndefined();
});

test('an outline changes only when its boxes do', () => {
  const outline = new Scene().addOutline([{ min: [0, 0, 0], max: [1, 1, 1] }]);
  const { boxes } = outline;
  outline.set([{ min: [0, 0, 0], max: [1, 1, 1] }]);
  expect(outline.boxes).toBe(boxes);
  outline.set([{ min: [0, 0, 0], max: [1, 2, 1] }]);
  expect(outline.boxes[0].max).toEqual([1, 2, 1]);
});

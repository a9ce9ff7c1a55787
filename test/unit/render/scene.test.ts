import { Object3D, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { Mesh } from '../../../src/geometry/mesh.ts';
import { CELL, RADIUS, RECORD_WORDS } from '../../../src/render/scene/placements.ts';
import { Scene } from '../../../src/render/scene/scene.ts';
import { gap } from '../../support/posed.ts';
import { seededRandom } from '../../support/random.ts';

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

test('objects stand where the scene graph of three.js puts them, inside their bounds, also far from home', () => {
  const random = seededRandom(2);
  const list = (length, span) => Array.from({ length }, () => (random() - 0.5) * span);
  const scene = new Scene();
  const pairs = [];
  for (let depth = 0; depth < 3; depth++) {
    const [object, twin] = [scene.addMesh(triangle(), { parent: pairs.at(-1)?.object }), new Object3D()];
    pairs.at(-1)?.twin.add(twin);
    pairs.push({ object, twin });
  }
  for (let round = 0; round < 300; round++) {
    const moved = pairs[random.int(3)];
    const [position, rotation, scale] = [list(3, moved === pairs[0] ? 1e9 : 9), list(4, 9), list(3, 4)];
    const [yaw, pitch] = round % 5 ? list(2, 100) : [Math.PI, -Math.PI / 2];
    moved.object.set({ position, rotation, yaw, pitch, scale });
    moved.twin.position.set(...position);
    moved.twin.scale.set(...scale);
    moved.twin.rotation.set(pitch, yaw, 0, 'YXZ');
    moved.twin.quaternion.multiply(new Quaternion(...rotation).normalize());
    for (const { object, twin } of pairs) {
      const corners = [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ];
      const expected = corners.map((corner) => twin.localToWorld(new Vector3(...corner)).toArray());
      expect(
        gap(
          corners.map((corner) => object.pointAt(corner)),
          expected,
        ),
      ).toBeLessThan(2e-5);
      const { words, floats } = scene.placements;
      const at = object.record * RECORD_WORDS;
      const centre = [0, 1, 2].map((axis) => words[at + CELL + axis] + 0.5);
      expect(gap(expected, [centre, centre, centre])).toBeLessThan(floats[at + RADIUS] + 1e-4);
    }
  }
});

test('children go with their parent, and a parent must be another object of the scene', () => {
  const scene = new Scene();
  const parent = scene.addMesh(triangle(), { position: [5, 0, 0] });
  const [child, freed] = [0, 1].map(() => scene.addMesh(triangle(), { parent }));
  for (const other of [child, parent, new Scene().addMesh(triangle()), {}, null])
    expect(() => parent.set({ parent: other })).toThrow('parent must be another object');
  freed.set({ parent: undefined });
  parent.remove();
  expect([...scene.meshes]).toEqual([freed]);
  expect(() => freed.set({ parent })).toThrow('parent must be another object');

  // It takes over a record of theirs, which they must leave alone.
  const heir = scene.addMesh(triangle());
  for (const gone of [parent, child]) gone.set({ position: [9, 9, 9], color: '#f00' });
  for (const gone of [parent, child]) gone.remove();
  expect([heir, freed].flatMap((object) => object.pointAt([0, 0, 0]))).toEqual(Array(6).fill(0));
  expect(scene.meshes.size).toBe(2);
});

test('an outline changes only when its boxes do', () => {
  const outline = new Scene().addOutline([{ min: [0, 0, 0], max: [1, 1, 1] }]);
  const { boxes } = outline;
  outline.set([{ min: [0, 0, 0], max: [1, 1, 1] }]);
  expect(outline.boxes).toBe(boxes);
  outline.set([{ min: [0, 0, 0], max: [1, 2, 1] }]);
  expect(outline.boxes[0].max).toEqual([1, 2, 1]);
});

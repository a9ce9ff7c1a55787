import { expect, test } from 'vitest';
import { Camera, CAMERA_MODES } from '../../../src/render/scene/camera.ts';
import { daylightAt } from '../../../src/render/scene/daylight.ts';
import { Cascade, Cascades } from '../../../src/render/scene/cascades.ts';
import { projectCamera } from '../../../src/render/scene/projection.ts';
import { seededRandom } from '../../support/random.ts';

function toClip(matrix, point) {
  const row = (index) =>
    point.reduce((sum, part, axis) => sum + part * matrix[axis * 4 + index], matrix[12 + index]);
  return [0, 1, 2].map((index) => row(index) / row(3));
}

const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test.each(CAMERA_MODES)(
  '%s: a picking ray runs through the pixel that the GPU draws, at every zoom',
  (mode) => {
    const random = seededRandom(1);
    for (const distance of [0.5, 4, 32, 500, 4000]) {
      const camera = Object.assign(new Camera(), {
        mode,
        distance,
        aspect: 1.7,
        yaw: random() * 7,
        pitch: random() * 3 - 1.5,
      });
      camera.position = [1e7 + random(), 70, -1e7];
      const pixel = [random() * 2 - 1, random() * 2 - 1];
      const { origin, direction } = camera.ray(...pixel);
      const projection = projectCamera(camera, 1000);
      const [near, far] = [5, 60].map((beyond) => {
        const point = origin.map((part, axis) => part + direction[axis] * (camera.standoff + beyond));
        expect(camera.project(point)).toEqual(closeTo(pixel, 5));
        return toClip(
          projection.matrix,
          point.map((part, axis) => part - projection.origin[axis]),
        );
      });
      expect(near.slice(0, 2)).toEqual(closeTo(pixel, 3));
      expect([far[2] > 0, near[2] > far[2], near[2] < 1]).toEqual([true, true, true]);
    }
  },
);

test('yaw turns left from −z, and lookAt centres its target', () => {
  const camera = new Camera();
  camera.yaw = Math.PI / 2;
  expect(camera.forward()).toEqual(closeTo([-1, 0, 0], 9));
  camera.lookAt([3, -4, 12]);
  expect(camera.forward()).toEqual(closeTo([3 / 13, -4 / 13, 12 / 13], 9));
  expect(camera.project([-3, 4, -12])).toBeUndefined();
});

test('a field of view in degrees and an unknown mode are refused', () => {
  expect(() => (new Camera().fov = 70)).toThrow('camera.fov (in radians) must be a number from 0.01 to 3');
  expect(() => (new Camera().mode = 'top')).toThrow('camera.mode must be one of');
});

test('shadow texels stay where they are as the camera moves, and barely slide as the sun does, far from the origin', () => {
  const cascade = new Cascade();
  const spot = [1e7 + 3.3, 40, -1e7 + 1.7];
  const texelOf = (eye, time) => {
    const { matrix } = cascade.project(eye, eye, daylightAt(time).light, 20, 2048);
    return toClip(
      matrix,
      spot.map((part, axis) => part - eye[axis]),
    )
      .slice(0, 2)
      .map((part) => part * 1024);
  };
  const start = texelOf([1e7, 42, -1e7], 0.4);
  for (let step = 1; step < 20; step++) {
    const moved = texelOf([1e7 + step * 0.137, 42 + step * 0.011, -1e7 - step * 0.291], 0.4);
    expect(moved.map((part, axis) => part - start[axis] - Math.round(part - start[axis]))).toEqual(
      closeTo([0, 0], 2),
    );
  }
  const oneFrame = 1 / 60 / 1200;
  expect(texelOf([1e7, 42, -1e7], 0.4 + oneFrame)).toEqual(closeTo(start, 1));
});

test('the wide shadow maps are drawn only after a change, one at a time, and none waits long', () => {
  const [cascades, camera, { light }] = [new Cascades(), new Camera(), daylightAt(0.4)];
  const preset = { cascades: [20, 900, Infinity], shadowSize: 1024 };
  let seconds = 0;
  const due = (revision, isUrgent = false) =>
    cascades
      .place({ camera, viewDistance: 4096, seconds: (seconds += 1 / 60) }, preset, camera.position, light, {
        revision,
        isUrgent,
      })
      .flatMap(({ isDue }, index) => (isDue ? index : []))
      .join('');
  const halfASecond = (revision) =>
    Array.from({ length: 30 }, () => due(revision))
      .filter((maps) => maps !== '0')
      .sort();
  expect(due(0)).toBe('012');
  expect(halfASecond(0)).toEqual([]);
  expect(halfASecond(1)).toEqual(['01', '02']);
  camera.position = [100, 0, 0];
  expect(halfASecond(1)).toEqual(['01']);
  expect(due(2, true)).toBe('012');
});

test('the light of the day changes without a jump, and always comes from above', () => {
  const valuesAt = (time) => {
    const { colors, light } = daylightAt(time);
    expect(light[1]).toBeGreaterThan(0.05);
    return [...colors.flat(), ...light.map((part) => part * colors[0][0])];
  };
  let last = valuesAt(0);
  for (let step = 1; step <= 1000; step++) {
    const values = valuesAt(step / 1000);
    expect(Math.max(...values.map((value, index) => Math.abs(value - last[index])))).toBeLessThan(0.15);
    last = values;
  }
});

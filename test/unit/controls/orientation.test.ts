import { expect, test } from 'vitest';
import { mat3d, vec3d } from 'wgpu-matrix';
import { deviceHeading } from '../../../src/controls/orientation.ts';
import { seededRandom } from '../../support/random.ts';

const DEGREES = 180 / Math.PI;

/** The sensor's angles for a device that is aimed with this yaw and pitch, and turned by `roll` in the hand. */
function sensorAngles(yaw, pitch, roll) {
  const turns = [mat3d.rotationZ(yaw), mat3d.rotationX(Math.PI / 2 + pitch), mat3d.rotationZ(roll)];
  const matrix = turns.reduce((product, turn) => mat3d.multiply(product, turn));
  const [x, y, z] = [0, 1, 2].map((axis) =>
    vec3d.transformMat3(
      [0, 1, 2].map((i) => +(i === axis)),
      matrix,
    ),
  );
  return [Math.atan2(-y[0], y[1]), Math.asin(y[2]), Math.atan2(-x[2], z[2])].map((angle) => angle * DEGREES);
}

test.each([0, 90, 180, 270])(
  'the heading is recovered with the screen turned by %i degrees',
  (screenAngle) => {
    const random = seededRandom(screenAngle);
    for (const pitch of [
      -Math.PI / 2,
      Math.PI / 2,
      ...Array.from({ length: 50 }, () => random() * 3 - 1.5),
    ]) {
      const yaw = random() * 6 - 3;
      const heading = deviceHeading(...sensorAngles(yaw, pitch, screenAngle / DEGREES), screenAngle);
      expect(heading).toEqual({ yaw: expect.closeTo(yaw, 5), pitch: expect.closeTo(pitch, 5) });
    }
  },
);

test('tilting the device sideways does not turn a level view', () => {
  expect(deviceHeading(...sensorAngles(1, 0, 0.6), 0).yaw).toBeCloseTo(1, 5);
});

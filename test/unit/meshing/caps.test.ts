import { expect, test } from 'vitest';
import { meshCaps } from '../../../src/meshing/caps.ts';
import { add, BruteForce, firstDifference, NORMALS, unitFaces } from './brute-force.ts';
import { everyKind, padded, randomChunk, statesOf } from './volumes.ts';

const blocks = everyKind();

test.each([8, 16])('caps are the opaque faces that opaque padding hides, at size %i', (size) => {
  const chunk = randomChunk({
    seed: size,
    size,
    ids: statesOf(blocks, 'stone', 'log', 'ice'),
    speckShare: 0.3,
  });
  const truth = new BruteForce(chunk, blocks);
  const expected = [];
  truth.forEachBlock((cell, state) =>
    NORMALS.forEach((normal, face) => {
      const front = add(cell, normal);
      const inPadding = front.includes(-1) || front.includes(size);
      if (inPadding && truth.covers(state, face) && truth.covers(truth.stateAt(front), face)) {
        expected.push(`${cell} face ${face} block ${state.id} ao 3,3,3,3 drops undefined light undefined`);
      }
    }),
  );
  expect(expected.length).toBeGreaterThan(0);
  expect(firstDifference(unitFaces(meshCaps(chunk, blocks)), expected.sort())).toBeUndefined();
});

test('solid rock has one cap in each face group', () => {
  const { groupEnds } = meshCaps({ size: 32, voxels: padded(32, () => 1) }, blocks);
  expect(groupEnds).toEqual([1, 2, 3, 4, 5, ...Array(16).fill(6)]);
});

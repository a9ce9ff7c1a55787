import { describe, expect, test } from 'vitest';
import { createMesher } from '../../../src/meshing/index.ts';
import { shapeQuads } from '../../../src/meshing/shape-quads.ts';
import { BlockRegistry } from '../../../src/index.ts';
import { seededRandom } from '../../support/random.ts';
import {
  add,
  AXES,
  BruteForce,
  contains,
  decode,
  firstDifference,
  moved,
  NORMALS,
  QUARTERS,
} from './brute-force.ts';
import { chunkOf, everyKind, randomChunk, statesOf } from './volumes.ts';

const SEED = Number(process.env.SEED ?? 1) * 1000;
const blocks = everyKind();
const POINTS = QUARTERS.flatMap((x) => QUARTERS.flatMap((y) => QUARTERS.map((z) => [x, y, z])));

/** The centres of the quarter-cells just behind a quad. */
function pointsBehind({ face, corners: [low, , , high] }) {
  const depth = low[face >> 1] - NORMALS[face][face >> 1] / 8;
  return POINTS.filter(
    (point) =>
      point[face >> 1] === depth &&
      AXES[face].every((axis) => point[axis] > low[axis] && point[axis] < high[axis]),
  );
}

test('the quads of random boxes are the outside of their union, once over', () => {
  const random = seededRandom(SEED);
  const registry = new BlockRegistry();
  for (let round = 0; round < 60; round++) {
    const shape = Array.from({ length: 1 + random.int(6) }, () => {
      const min = [0, 1, 2].map(() => random.int(4) / 4);
      return { min, max: min.map((low) => low + (1 + random.int(4 - low * 4)) / 4) };
    });
    const state = registry.get(
      registry.add({ name: `shape${round}`, shape, orientation: 'facing' }) + random.int(8),
    );
    const outside = POINTS.filter((point) => contains(state, point)).flatMap((point) =>
      NORMALS.flatMap((normal, face) =>
        contains(state, moved(point, face >> 1, normal[face >> 1] / 4)) ? [] : `${point} ${face}`,
      ),
    );
    const covered = shapeQuads(state).flatMap((quad) =>
      pointsBehind(quad).map((point) => `${point} ${quad.face}`),
    );
    expect(covered.sort()).toEqual(outside.sort());
  }
});

test('a lattice of 32 boxes keeps within the 255 parts of a record', () => {
  const shape = Array.from({ length: 32 }, (_, index) => {
    const [low, high] = [(index >> 1) / 16, (index >> 1) / 16 + 1 / 32];
    return index & 1 ? { min: [low, 0, 0], max: [high, 1, 1] } : { min: [0, 0, low], max: [1, 1, high] };
  });
  const registry = new BlockRegistry();
  expect(shapeQuads(registry.get(registry.add({ name: 'lattice', shape })))).toHaveLength(192);
});

describe.each(['greedy', 'culled', 'naive'])('%s', async (kind) => {
  const mesher = await createMesher(kind, { blocks });

  test('draws exactly those quads of a shape that have a point in view', () => {
    const ids = statesOf(
      blocks,
      'stone',
      'glass',
      'water',
      'flower',
      'slab',
      'stairs',
      'glass_stairs',
      'fence',
    );
    const chunk = randomChunk({ seed: SEED, size: 8, ids, speckShare: 1 });
    const truth = new BruteForce(chunk, blocks);
    const isInView = (cell, state, quad) => {
      if (kind === 'naive' || quad.face === 6) return true;
      const axis = quad.face >> 1;
      if (quad.corners[0][axis] !== 1 - (quad.face & 1)) return true;
      const other = truth.stateAt(add(cell, NORMALS[quad.face]));
      if (other.transparency !== 'opaque' && other.baseId !== state.baseId) return true;
      return pointsBehind(quad).some((point) => !contains(other, point.with(axis, 1 - point[axis])));
    };
    const expected = [];
    truth.forEachBlock((cell, state) =>
      shapeQuads(state).forEach((quad, index) => {
        if (isInView(cell, state, quad)) expected.push(`${cell} ${state.id} ${quad.face} ${index + 1} 1×1`);
      }),
    );
    const actual = decode(mesher.mesh(chunk))
      .filter(({ part }) => part > 0)
      .map(
        ({ cell, block, face, part, width, height }) => `${cell} ${block} ${face} ${part} ${width}×${height}`,
      );
    expect(expected.length).toBeGreaterThan(500);
    expect(firstDifference(actual.sort(), expected.sort())).toBeUndefined();
  });

  test("shades a shape's corners between those of the whole face", () => {
    const chunk = randomChunk({
      seed: SEED,
      size: 8,
      ids: [...statesOf(blocks, 'slab', 'flower'), 1, 1],
      lit: true,
      speckShare: 1,
    });
    const truth = new BruteForce(chunk, blocks);
    const quads = decode(mesher.mesh(chunk)).filter(({ part }) => part > 0);
    expect(new Set(quads.map(({ face }) => face)).size).toBe(7);
    for (const { cell, block, face, part, ao, light } of quads) {
      const state = blocks.get(block);
      const { corners } = shapeQuads(state)[part - 1];
      const actual = `${ao.map((level, corner) => [level, light[corner]])}`;
      if (face === 6) {
        const own = [12, 8, 4, 0].map((shift) => (truth.lightAt(cell) >> shift) & 15);
        expect(actual).toBe(`${Array(4).fill(`3,${own}`)}`);
        continue;
      }
      const front = corners[0][face >> 1] === 0.5 ? cell : add(cell, NORMALS[face]);
      const whole = [0, 1, 2, 3].map((corner) => [
        truth.ao(front, face, corner),
        ...truth.light(state, front, face, corner),
      ]);
      const expected = corners.map((point) => {
        const [u, v] = AXES[face].map((axis) => point[axis]);
        const weights = [(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v];
        return whole[0].map((_, field) =>
          Math.round(whole.reduce((sum, values, corner) => sum + values[field] * weights[corner], 0)),
        );
      });
      expect(actual).toBe(`${expected}`);
    }
  });

  test('gives stairs eleven quads and a plant two', () => {
    expect(mesher.mesh(chunkOf(blocks, [[1, 1, 1, 'stairs']])).quadCount).toBe(11);
    expect(mesher.mesh(chunkOf(blocks, [[1, 1, 1, 'flower']])).quadCount).toBe(2);
  });
});

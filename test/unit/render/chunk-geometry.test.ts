import { expect, test } from 'vitest';
import { chunkToMesh } from '../../../src/geometry/chunk-to-mesh.ts';
import { faceOf, heightOf, widthOf } from '../../../src/meshing/face-record.ts';
import { createMesher } from '../../../src/meshing/mesher.ts';
import { prepareGeometry, SKY_LIT_BIT, TRANSLUCENT } from '../../../src/render/chunks/chunk-geometry.ts';
import {
  compareFarToNear,
  TranslucentFaces,
  TranslucentOrder,
} from '../../../src/render/chunks/translucent-order.ts';
import { addDefaultBlocks } from '../../../src/blocks/default-blocks.ts';
import { seededRandom } from '../../support/random.ts';

const blocks = addDefaultBlocks();
const greedy = await createMesher('greedy', { blocks });
const culled = await createMesher('culled', { blocks });

function padded(size, valueAt) {
  const side = size + 2;
  return new Uint16Array(side ** 3).map((_, at) =>
    valueAt((at % side) - 1, Math.floor(at / side ** 2) - 1, (Math.floor(at / side) % side) - 1),
  );
}

/** Lumps of three cells a side, so that faces merge; the lower half is dark. */
function lumpyChunk(size, names) {
  const random = seededRandom(size);
  const lumps = Array.from({ length: 1331 }, () =>
    random() < 0.5 ? 0 : blocks.id(names[random.int(names.length)]),
  );
  const third = (value) => Math.floor((value + 1) / 3) % 11;
  const voxels = padded(size, (x, y, z) => lumps[third(x) + 11 * third(y) + 121 * third(z)]);
  return { size, voxels, light: padded(size, (_, y) => (y < size / 2 ? 0x0345 : 0xf000)) };
}

const recordsOf = (words) =>
  Array.from({ length: words.length / 4 }, (_, quad) => words.slice(quad * 4, quad * 4 + 4));
const sorted = (records) => records.map(String).sort();

test.each([8, 16])('clusters of a chunk of %i hold every record once, inside their bounds', (size) => {
  const mesh = greedy.mesh(lumpyChunk(size, ['stone', 'leaves', 'tall_grass', 'plank_stairs']));
  const { records, clusters, quadCount, groupEnds } = prepareGeometry(mesh);
  expect(sorted(recordsOf(records))).toEqual(sorted(recordsOf(mesh.data)));

  let next = 0;
  for (let at = 0; at < clusters.length; at += 3) {
    const [first, low, high] = clusters.subarray(at, at + 3);
    const count = low >> 24;
    const group = ((high >> 27) & 3) * 7 + ((high >> 24) & 7);
    expect([
      first,
      count <= 64,
      first >= (groupEnds[group - 1] ?? 0),
      first + count <= groupEnds[group],
    ]).toEqual([next, true, true, true]);
    next += count;

    const data = records.slice(first * 4, next * 4);
    const ends = groupEnds.map((_, other) => (other < group ? 0 : count));
    const { min, max } = chunkToMesh({ ...mesh, data, quadCount: count, groupEnds: ends }, blocks).bounds;
    const slack = [0, 1, 2].flatMap((axis) => [
      min[axis] - ((low >> (axis * 8)) & 255),
      ((high >> (axis * 8)) & 255) - max[axis],
    ]);
    expect(slack.every((gap) => gap >= 0 && gap <= 1)).toBe(true);
    const isLit = (record) => ((record[2] | record[3]) & 0xf000f000) !== 0;
    expect(new Set(recordsOf(data).map(isLit))).toEqual(new Set([(high & SKY_LIT_BIT) !== 0]));
  }
  expect(next).toBe(quadCount);
});

test('translucent faces are split into just what an unmerging mesher gives along x, and into strips along z', () => {
  const chunk = lumpyChunk(16, ['stone', 'water', 'red_glass']);
  const mesh = greedy.mesh(chunk);
  const geometry = prepareGeometry(mesh);
  const translucent = (words, ends) => recordsOf(words).slice(ends[TRANSLUCENT * 7 - 1]);
  const pieces = translucent(geometry.records, geometry.groupEnds);
  const plain = culled.mesh(chunk);
  const cells = translucent(plain.data, plain.groupEnds);
  const along = (records, axis) => records.filter(([place]) => faceOf(place) >> 1 === axis);

  expect(geometry.quadCount).toBeGreaterThan(mesh.quadCount);
  expect(sorted(along(pieces, 0))).toEqual(sorted(along(cells, 0)));
  expect(along(pieces, 2).every(([place]) => heightOf(place) === 1)).toBe(true);
  expect(pieces.reduce((area, [place]) => area + widthOf(place) * heightOf(place), 0)).toBe(cells.length);
});

test('a chunk is sorted again only when the eye enters another cell near its faces, and the open sea never', () => {
  const place = { origin: [0, 0, 0], step: 1 };
  const facesOf = (block) =>
    TranslucentFaces.of(prepareGeometry(greedy.mesh({ size: 16, voxels: padded(16, block) })));
  const sortsFor = (faces, eyes) => eyes.map((eye) => faces.sort(eye, place, 127) !== undefined);
  const eyes = [
    [40, 40, 40],
    [90, 41, 77],
    [5, 40, 40],
    [5, 90, 60],
    [6, 90, 60],
  ];
  const pane = facesOf((x, y, z) => (x > 2 && x < 9 && y === 3 && z === 3 ? blocks.id('red_glass') : 0));
  expect(sortsFor(pane, eyes)).toEqual([true, false, true, false, true]);
  expect(
    sortsFor(
      facesOf((_, y) => (y < 9 ? blocks.id('water') : 0)),
      eyes,
    ),
  ).toEqual([true, false, false, false, false]);
});

test('a ray meets octree nodes of mixed sizes in the reverse of their drawing order', () => {
  const random = seededRandom(4);
  const nodesOf = (origin, size) =>
    size === 8 || (size < 128 && random() < 0.4)
      ? [{ origin, size }]
      : [0, 1, 2, 3, 4, 5, 6, 7].flatMap((child) =>
          nodesOf(
            origin.map((part, axis) => part + (((child >> axis) & 1) * size) / 2),
            size / 2,
          ),
        );
  const nodes = nodesOf([-64, -64, -64], 128);
  const holds = ({ origin, size }, point) =>
    origin.every((low, axis) => point[axis] >= low && point[axis] < low + size);
  for (let trial = 0; trial < 30; trial++) {
    const [eye, target] = [200, 120].map((span) => [0, 1, 2].map(() => (random() - 0.5) * span));
    const order = nodes.toSorted((a, b) => compareFarToNear(a.origin, b.origin, eye.map(Math.floor)));
    const ranks = Array.from({ length: 40 }, (_, step) => {
      const point = eye.map((part, axis) => part + ((target[axis] - part) * (step + 1)) / 40);
      return order.findIndex((node) => holds(node, point));
    }).filter((rank) => rank >= 0);
    expect(ranks).toEqual(ranks.toSorted((a, b) => b - a));
  }
});

test('ordering does no work while the eye stays in its cell', () => {
  const order = new TranslucentOrder();
  const chunks = [0, 32, 64].map((x) => ({ origin: [x, 0, 0], step: 1 }));
  chunks.forEach((chunk) => order.show(chunk));
  const visited = [];
  order.update([5, 5, 5], (chunk) => visited.push(chunk));
  const first = order.chunks;
  order.update([5, 5, 5], (chunk) => visited.push(chunk));
  expect(visited).toEqual(chunks);
  expect(order.chunks).toBe(first);
  expect(first).toEqual(chunks.toReversed());
  order.hide(chunks[1]);
  order.update([100, 5, 5], () => {});
  expect(order.chunks).toEqual([chunks[0], chunks[2]]);
});

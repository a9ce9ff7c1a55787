import {
  BlockRegistry,
  chunkToMesh,
  createBox,
  createColumns,
  createHouse,
  createIcosphere,
  createMesher,
  createPolygon,
  Mesh,
  voxelize,
} from 'chunkwright';
import { Box3, Triangle, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { randomRotation, sum, trianglesOf } from './measure.ts';

function cellsOf(model) {
  const cells = [];
  model.forEach((x, y, z) => cells.push(`${x},${y},${z}`));
  return cells.sort();
}

/** The number of cells that a flood from outside does not reach, though it also passes diagonally. */
function countEnclosed(model) {
  const [width, height, depth] = model.size.map((side) => side + 4);
  const blocked = new Uint8Array(width * height * depth);
  model.forEach((x, y, z) => (blocked[x + 2 + width * (z + 2 + depth * (y + 2))] = 1));
  const steps = [-1, 0, 1].flatMap((x) =>
    [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z) => x + width * (z + depth * y))),
  );
  const queue = [0];
  blocked[0] = 1;
  for (const cell of queue) {
    for (const step of steps) {
      if (blocked[cell + step] !== 0) continue;
      blocked[cell + step] = 1;
      queue.push(cell + step);
    }
  }
  return blocked.length - queue.length;
}

const colorAt = (model, ...cell) => model.palette[model.get(...cell) - 1]?.name;
const sheet = (side) =>
  createPolygon({
    paths: [
      [
        [0, 0],
        [side, 0],
        [side, side],
        [0, side],
      ],
    ],
    textureSize: side,
  });

describe('surface', () => {
  test("fills the cells that three.js's box test finds", () => {
    const random = seededRandom(9);
    for (let round = 0; round < 40; round++) {
      const position = Array.from({ length: 9 }, () => (random.int(80) + 0.01 + random() * 0.08) / 10);
      // A collapsed triangle pins the grid to whole numbers.
      const mesh = new Mesh({ attributes: { position: [...position, 0, 0, 0, 8, 8, 8, 8, 8, 8] } });
      const triangle = new Triangle(...trianglesOf(mesh)[0].map((corner) => new Vector3(...corner)));
      const expected = Array.from(
        { length: 512 },
        (_, index) => new Vector3(index & 7, (index >> 3) & 7, index >> 6),
      )
        .filter((cell) => new Box3(cell, cell.clone().addScalar(1)).intersectsTriangle(triangle))
        .map((cell) => String(cell.toArray()));
      expect(cellsOf(voxelize(mesh))).toEqual(expected.sort());
    }
  });

  test('a long thin face leaves no gap', () => {
    const model = voxelize(
      new Mesh({ attributes: { position: [0, 0, 0, 400, 310, 270, 400, 310.01, 270] } }),
    );
    const slices = [new Set(), new Set(), new Set()];
    model.forEach((...cell) => slices.forEach((slice, axis) => slice.add(cell[axis])));
    expect(slices.map((slice) => slice.size)).toEqual(model.size);
    expect(model.voxelCount).toBeLessThan(1100);
  });

  test.each([
    [
      [0, 0, 0, 100, 0, 0, 100, 5e-4, 0],
      [100, 1, 1],
    ],
    [
      [0, 0, 0, 100, 100, 100, 100, 100.0001, 100],
      [100, 100, 100],
    ],
    [
      [0, 0, 0, 1e-4, 0, 0, 0, 1e-4, 0],
      [1, 1, 1],
    ],
  ])('a face far thinner than a voxel is not lost: %j', (position, size) => {
    const model = voxelize(new Mesh({ attributes: { position } }));
    const columns = new Set(cellsOf(model).map((cell) => parseInt(cell)));
    expect([model.size, columns.size]).toEqual([size, size[0]]);
  });

  test.each([1, 0.1, 1 / 3, 7])('faces on the grid stay exact with voxels of %d', (voxelSize) => {
    const box = createBox({ size: [4, 5, 6].map((side) => side * voxelSize) });
    const [surface, solid] = ['surface', 'solid'].map((fill) => voxelize(box, { voxelSize, fill }));
    expect([surface.size, surface.voxelCount, solid.voxelCount]).toEqual([[4, 5, 6], 120 - 24, 120]);
    expect([solid.origin, solid.voxelSize]).toEqual([box.bounds.min, voxelSize]);
  });

  test("the grid can line up with the mesh's origin", () => {
    const box = createBox({ size: [4, 4, 4] }).transform({ position: [0.5, -7, 0] });
    const { origin, size, voxelCount } = voxelize(box, { voxelSize: 2, align: 'origin', fill: 'solid' });
    expect([origin, size, voxelCount]).toEqual([[-2, -10, -2], [3, 3, 2], 18]);
  });

  test('resolution sets the longest side, and progress runs up to 1', () => {
    const seen = [];
    const model = voxelize(createBox({ size: [0.7, 0.35, 0.1] }), {
      resolution: 14,
      onProgress: (share) => seen.push(share),
    });
    expect(model.size).toEqual([14, 7, 2]);
    expect([seen.toSorted(), seen.at(-1)]).toEqual([seen, 1]);
  });
});

describe('closed meshes', () => {
  const star = Array.from({ length: 10 }, (_, index) =>
    [Math.cos, Math.sin].map((part) => part((index * Math.PI) / 5) * (index % 2 ? 4 : 8)),
  );
  const shapes = {
    box: () => createBox({ size: [6, 9, 13] }),
    sphere: () => createIcosphere({ radius: 6, subdivisions: 1 }),
    star: () => createPolygon({ paths: [star] }).extrude(6),
  };

  test.each(Object.keys(shapes))('a flood cannot leak into a %s at any rotation', (name) => {
    const random = seededRandom(10);
    const eighth = [Math.sin(Math.PI / 8), Math.cos(Math.PI / 8)];
    const rotations = [
      [0, 0, 0, 1],
      [0, 0, ...eighth],
      [1, 1, 1, 1],
      ...Array.from({ length: Number(process.env.ROUNDS ?? 15) }, () => randomRotation(random)),
    ];
    for (const rotation of rotations) {
      const mesh = shapes[name]().transform({ rotation });
      const [surface, solid] = ['surface', 'solid'].map((fill) => voxelize(mesh, { fill }));
      expect(solid.voxelCount).toBeGreaterThan(surface.voxelCount);
      expect(countEnclosed(surface)).toBe(solid.voxelCount);
    }
  });

  test('a solid sphere holds every cell inside it and none clear of it', () => {
    const model = voxelize(createIcosphere({ radius: 10, subdivisions: 3 }), { fill: 'solid' });
    const wrong = Array.from({ length: 8000 }, (_, index) => [
      index % 20,
      Math.floor(index / 20) % 20,
      Math.floor(index / 400),
    ]).filter((cell) => {
      const nearest = Math.hypot(...cell.map((part) => Math.max(part - 10, 9 - part)));
      return model.get(...cell) ? nearest > 10 : nearest < 9.9;
    });
    expect(wrong).toEqual([]);
  });

  test('cavities stay empty, overlaps fill, and the winding may be wrong', () => {
    const cube = (side, x = 0) => createBox({ size: [side, side, side] }).transform({ position: [x, 0, 0] });
    const count = (...parts) => voxelize(Mesh.merge(parts), { fill: 'solid' }).voxelCount;
    expect(count(cube(10), cube(4).flipWinding())).toBe(1000 - 64);
    expect(count(cube(8), cube(8, 3))).toBe(11 * 64);
    expect(count(cube(8).flipWinding())).toBe(512);
    const mixed = cube(8);
    mixed.indices.subarray(12, 18).reverse();
    expect(count(mixed)).toBe(512);
    expect(
      voxelize(createHouse({ openings: [], roofHeight: 0, overhang: 0 }), { fill: 'solid' }).voxelCount,
    ).toBe(9 * 6 * 7 - 7 * 4 * 5);
  });

  test('T-junctions count as closed: a greedy mesh gives back its voxels', async () => {
    const random = seededRandom(11);
    const blocks = new BlockRegistry();
    blocks.add({ name: 'stone' });
    const voxels = new Uint16Array(1000);
    const expected = [];
    for (let index = 0; index < 512; index++) {
      const [x, y, z] = [index & 7, (index >> 3) & 7, index >> 6];
      if (random() < 0.1) continue;
      voxels[x + 1 + 10 * (z + 1 + 10 * (y + 1))] = 1;
      expected.push(`${x},${y},${z}`);
    }
    const mesh = chunkToMesh((await createMesher('greedy', { blocks })).mesh({ size: 8, voxels }), blocks);
    expect(cellsOf(voxelize(mesh, { fill: 'solid' }))).toEqual(expected.sort());
    expect(
      voxelize(mesh.transform({ rotation: randomRotation(random) }), { fill: 'solid' }).voxelCount,
    ).toBeGreaterThan(512);

    const heights = Array.from({ length: 36 }, () => 1 + random.int(9));
    expect(
      voxelize(createColumns({ heights, bottom: true, dropHiddenSides: true }), { fill: 'solid' }).voxelCount,
    ).toBe(sum(heights));
  });

  test('solid fill of an open mesh is refused, however small the hole', () => {
    const { layout, streams, indices } = createIcosphere({ subdivisions: 4 });
    for (const mesh of [
      new Mesh({ layout, streams, indices: indices.slice(3) }),
      sheet(4),
      createColumns({ heights: [2] }).transform({ position: [1e6, 0, 0] }),
    ]) {
      expect(() => voxelize(mesh, { fill: 'solid' })).toThrow(
        /needs a closed mesh, but this one is open at vertex \d+ \(/,
      );
    }
  });
});

describe('colours', () => {
  test('each sub-mesh has its material, and the inside takes a colour from the skin', () => {
    const colors = ['#ff0000', '#00ff00', '#0000ff', '#ffff00', '#00ffff', '#ff00ff80'];
    const model = voxelize(createBox({ size: [3, 3, 3] }), {
      fill: 'solid',
      materials: colors.map((color) => ({ color })),
    });
    const middles = [
      [2, 1, 1],
      [0, 1, 1],
      [1, 2, 1],
      [1, 0, 1],
      [1, 1, 2],
      [1, 1, 0],
      [1, 1, 1],
    ];
    expect(middles.map((cell) => colorAt(model, ...cell))).toEqual([...colors, '#ffff00']);
    expect(model.palette[0].color).toBe(model.palette[0].name);
  });

  test('a face that covers a cell keeps it, however it is cut into triangles', () => {
    const model = voxelize(createColumns({ heights: [5] }), {
      materials: [{ color: '#0f0' }, { color: '#888' }],
    });
    expect([colorAt(model, 0, 4, 0), colorAt(model, 0, 3, 0)]).toEqual(['#00ff00', '#888888']);
  });

  test('a material can be a block, beside others that are colours', () => {
    const materials = [
      { block: { name: 'bricks' } },
      { block: { name: 'log', state: 'axis=x' } },
      { color: '#00000000' },
    ];
    const model = voxelize(createHouse({ overhang: 0 }), { materials, maxColors: 1 });
    expect([1, 0, 5].map((y) => colorAt(model, 0, y, 0))).toEqual(['bricks', 'log', '#00000001']);
    expect(() => voxelize(sheet(1), { materials: [{ block: { name: 'a' }, color: '#fff' }] })).toThrow(
      /has a block, has no option "color"/,
    );
    expect(() => voxelize(sheet(1), { materials: [{ block: 3 }] })).toThrow(/block must be a definition/);
  });

  test('a texture lands upright, times the linear vertex colour, and can cut holes', () => {
    const texture = {
      width: 2,
      height: 2,
      data: new Uint8Array([255, 0, 0, 255, 0, 255, 0, 255, 1, 2, 3, 255, 255, 255, 255, 0]),
    };
    const corners = (model) =>
      [
        [0, 3],
        [3, 3],
        [0, 0],
        [3, 0],
      ].map(([x, y]) => colorAt(model, x, y, 0));
    expect(corners(voxelize(sheet(4), { materials: [{ texture, alphaCutoff: 0.5 }] }))).toEqual([
      '#ff0000',
      '#00ff00',
      '#010203',
      undefined,
    ]);
    const tinted = sheet(4).setAttribute('color', Array(4).fill([0.5, 1, 0]).flat());
    expect(corners(voxelize(tinted, { materials: [{ texture }] }))).toEqual([
      '#bc0000',
      '#00ff00',
      '#010200',
      '#bcff00',
    ]);
  });

  test('many colours are reduced to a bounded palette that stays close', () => {
    const mesh = sheet(64);
    mesh.setAttribute(
      'color',
      mesh.getAttribute('position').map((part) => part / 64),
    );
    const [full, reduced] = [4096, 64].map((maxColors) => voxelize(mesh, { maxColors }));
    expect([full.palette.length > 3000, reduced.palette.length]).toEqual([true, 64]);
    const bytes = (name) => name.match(/\w\w/g).map((pair) => parseInt(pair, 16));
    const errors = [];
    full.forEach((x, y, z) =>
      errors.push(
        Math.hypot(
          ...bytes(colorAt(full, x, y, z)).map((byte, part) => byte - bytes(colorAt(reduced, x, y, z))[part]),
        ),
      ),
    );
    expect(sum(errors) / errors.length).toBeLessThan(12);
  });
});

test.each([
  [
    { voxelSize: 0.001 },
    /grid would be 1000 × 1000 × 1000 voxels, but the limit is 4096 a side and 134217728/,
  ],
  [{ voxelSize: 0 }, /voxelSize must be/],
  [{ voxelSize: 1, resolution: 8 }, /not both/],
  [{ fill: 'full' }, /fill must be one of "surface", "solid"/],
  [{ materials: [{}] }, /materials must be a list of 6/],
  [{ size: 1 }, /no option "size"/],
])('refuses %j', (options, message) => {
  expect(() => voxelize(createBox(), options)).toThrow(message);
});

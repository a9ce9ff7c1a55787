import { expect, test } from 'vitest';
import { useStage } from '../support/render-page.ts';

const { run } = useStage();

test.each(['low', 'medium'])(
  'the seams of a blended sheet neither gape nor overlap at %s quality',
  async (quality) => {
    const flaws = await run(async (quality) => {
      const random = seededRandom(9);
      // Blocks that look alike but do not merge. Only their tops are shown.
      const alike = [0, 1].map((index) =>
        stage.blocks.add({ name: `sheet ${index} ${quality}`, color: '#ff000040', light: [15, 15, 15] }),
      );
      const black = stage.blocks.add({ name: `floor ${quality}`, color: '#000' });
      const pattern = Array.from({ length: 997 }, () => alike[Number(random() < 0.2)]);
      const block = (x, y, z) => (y < 7 ? black : y === 7 ? pattern[(x * 31 + z * 173 + 99_700) % 997] : 0);
      for (const chunk of stage.build(block, { from: [-1, 0, -1], to: [1, 1, 1], size: 32 }))
        stage.renderer.showChunk(chunk, 0b100);
      let flaws = 0;
      for (let trial = 0; trial < 6; trial++) {
        stage.look(
          [random() * 4 - 2, 16 + random() * 4, random() * 4 - 2],
          [random() * 4 - 2, 8, random() * 4 - 2],
        );
        const { count, at } = await stage.draw({ quality });
        flaws += count(([red]) => Math.abs(red - at(80, 60)[0]) > 6);
      }
      return flaws;
    }, quality);
    expect(flaws).toBe(0);
  },
);

test.each([
  ['packed', 'first-person'],
  ['packed', 'isometric'],
  ['vertices', 'first-person'],
])('translucent faces blend as a ray meets them, from every side (%s, %s)', async (format, mode) => {
  const { wrong, compared } = await run(
    async ([format, mode]) => {
      const { blocks, camera } = stage;
      const random = seededRandom(7);
      const idOf = (color) =>
        blocks.has(color) ? blocks.id(color) : blocks.add({ name: color, color, light: [15, 15, 15] });
      const glasses = ['#bc000080', '#00bc0080', '#0000bc80'].map(idOf);
      const black = idOf('#000000');
      const lumps = Array.from({ length: 64 }, () => (random() < 0.3 ? 0 : glasses[random.int(3)]));
      const inRange = (value) => value >= -3 && value < 5;
      const blockAt = (...cell) =>
        cell.every(inRange) ? lumps[cell.reduce((sum, part) => sum * 4 + ((part + 3) >> 1), 0)] : 0;
      const inWall = (...cell) => cell.some((part) => Math.abs(part) > 14);
      stage.clear(format);
      stage.build((...cell) => (inWall(...cell) ? black : blockAt(...cell)), {
        from: [-2, -2, -2],
        to: [2, 2, 2],
        size: 8,
      });

      // The faces that a ray enters, nearest first, by stepping from cell to cell.
      const facesAlong = ({ origin, direction }) => {
        const start = origin.map((part, axis) => part + direction[axis] * Math.max(camera.standoff - 10, 0));
        const cell = start.map(Math.floor);
        const faces = [];
        for (let step = 0, last = blockAt(...cell); step < 40; step++) {
          const times = cell.map(
            (part, axis) => (part + (direction[axis] > 0) - start[axis]) / direction[axis],
          );
          const axis = times.indexOf(Math.min(...times));
          cell[axis] += Math.sign(direction[axis]);
          const id = blockAt(...cell);
          if (id !== 0 && id !== last) faces.push(glasses.indexOf(id));
          last = id;
        }
        return faces;
      };

      Object.assign(camera, { mode, distance: 6 });
      let [wrong, compared] = [0, 0];
      for (let side = 0; side < 10; side++) {
        // Eight corners, then twice from among the blocks.
        const eye = [0, 1, 2].map((axis) =>
          side < 8 ? ((side >> axis) & 1 ? 1 : -1) * (3 + random() * 5) : random() * 3,
        );
        stage.look(eye, [0.9, 1.1, 1.2]);
        if (mode === 'isometric') camera.position = [0.9, 1.1, 1.2];
        const { at, rayThrough } = await stage.draw({ viewDistance: 16_000, skyExposure: 0 });
        for (let sample = 0; sample < 150; sample++) {
          const [x, y] = [40 + random.int(80), 20 + random.int(80)];
          const faces = facesAlong(rayThrough(x, y));
          const corners = [0, 1, 2, 3].map((corner) =>
            rayThrough(x + (corner & 1) / 2 - 0.25, y + (corner >> 1) / 2 - 0.25),
          );
          if (corners.some((ray) => facesAlong(ray).join() !== faces.join())) continue;
          const expected = [0, 0, 0];
          faces.forEach((channel, depth) => (expected[channel] += 0.754 * 0.502 * 0.498 ** depth));
          const light = at(x, y).map((byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4);
          if (light.some((value, part) => Math.abs(value - expected[part]) > 0.02)) wrong++;
          if (new Set(faces).size > 1) compared++;
        }
      }
      return { wrong, compared };
    },
    [format, mode],
  );
  expect(compared).toBeGreaterThan(500);
  // Blended vertices are not trimmed at their seams, so a rare pixel falls through.
  expect(wrong).toBeLessThanOrEqual(format === 'packed' ? 0 : 4);
});

test('water is seen from below, darkens with depth, and a coarse sea lies at the height of the near one', async () => {
  const result = await run(async () => {
    const { blocks, camera } = stage;
    const [water, sand] = [blocks.id('water'), blocks.id('sand')];
    stage.build((x, y) => (y < (x < 16 ? 13 : 2) ? sand : y < 14 ? water : 0), { size: 32 });
    stage.look([16, 26, 16.1], [16, 0, 16]);
    const above = await stage.draw();
    const [shallow, deep] = [above.colorOf([11, 14, 16]), above.colorOf([21, 14, 16])];
    stage.look([24, 10, 16], [24, 14, 15]);
    const below = await stage.draw();
    stage.clear();
    const surfaceShows = below.differences(await stage.draw(), 8);

    const outlines = [];
    for (const step of [1, 4]) {
      stage.clear();
      const isSea = (x, y, z) => y * step < 14 && x >= 0 && x * step < 16 && z >= 0 && z * step < 16;
      stage.build((...cell) => (isSea(...cell) ? water : 0), { step });
      stage.look([8, 17, 24], [8, 14, 8]);
      const { count } = await stage.draw({ view: 'normals', seaLevel: 14 });
      outlines.push(count(([red, green]) => green === 255 && Math.abs(red - 128) < 2));
    }
    camera.pitch = 0;
    return { shallow, deep, surfaceShows, outlines };
  });
  expect(result.shallow[1]).toBeGreaterThan(result.deep[1] + 30);
  expect(result.surfaceShows).toBeGreaterThan(160 * 120 * 0.8);
  expect(result.outlines[0]).toBeGreaterThan(1000);
  expect(Math.abs(result.outlines[1] - result.outlines[0])).toBeLessThan(20);
});

import { describe, expect, test } from 'vitest';
import { hueOf, useStage } from '../support/render-page.ts';

const { run, allow } = useStage();

describe.each(['low', 'medium'])('at %s quality', (quality) => {
  test('each of the six faces shows its own texture, upright and unmirrored', async () => {
    const seen = await run(async (quality) => {
      const { blocks, camera, paint } = stage;
      const textures = Object.fromEntries(
        ['px', 'nx', 'py', 'ny', 'pz', 'nz'].map((face, index) => [face, paint(`w${'rcgmby'[index]}`, 'kk')]),
      );
      const id = blocks.add({ name: `six ${quality}`, textures, light: [15, 15, 15] });
      stage.build((x, y, z) => (x === 4 && y === 4 && z === 4 ? id : 0));
      const quarter = Math.PI / 2;
      const poses = [
        [quarter, 0],
        [-quarter, 0],
        [0, -quarter],
        [0, quarter],
        [0, 0],
        [2 * quarter, 0],
      ];
      const seen = [];
      for (const [yaw, pitch] of poses) {
        Object.assign(camera, { yaw, pitch });
        camera.position = camera.forward().map((part) => 4.5 - part * 1.5);
        const { at } = await stage.draw({ quality });
        seen.push([at(60, 40), at(100, 40), at(60, 80), at(100, 80)]);
      }
      return seen;
    }, quality);
    expect(seen.map((colors) => colors.map(hueOf))).toEqual(
      ['r', 'gb', 'g', 'rb', 'b', 'rg'].map((hue) => ['rgb', hue, 'black', 'black']),
    );
  });

  test.each([1, 4])(
    'a texture repeats once a block on a merged face of step %i, and does not bleed',
    async (step) => {
      const result = await run(
        async ({ quality, step }) => {
          const { blocks, paint } = stage;
          const id = blocks.add({ name: `repeat ${quality} ${step}`, textures: paint('rg', 'bb') });
          blocks.add({ name: `next layer ${quality} ${step}`, textures: paint('w') });
          const side = 8 / step;
          stage.build((x, y, z) => (z === 0 && x >= 0 && x < side && y >= 0 && y < side ? id : 0), { step });
          stage.look([4.03, 4.02, step + 6.5], [4.03, 4.02, 0]);
          const picture = await stage.draw({ quality });
          const cells = Array.from({ length: 64 }, (_, cell) =>
            [
              [0.25, 0.75],
              [0.75, 0.75],
              [0.5, 0.25],
            ].map(([u, v]) => picture.colorOf([(cell & 7) + u, (cell >> 3) + v, step])),
          );
          const topRow = picture.colorOf([0.25, 7.93, step]);
          return { cells, topRow, quads: picture.stats.drawnQuads };
        },
        { quality, step },
      );
      expect(result.quads).toBeLessThanOrEqual(6);
      expect(new Set(result.cells.map((colors) => colors.map(hueOf).join()))).toEqual(new Set(['r,g,b']));
      expect(result.topRow[2]).toBeLessThan(30);
    },
  );

  test('packed records and ordinary vertices give the same picture', async () => {
    const result = await run(async (quality) => {
      const pictures = [];
      for (const format of ['packed', 'vertices']) {
        stage.clear(format);
        stage.landscape();
        stage.look([10.3, 30.2, 14.1], [0, 21, 0]);
        pictures.push(await stage.draw({ quality }));
      }
      const bytes = pictures.map(({ stats }) => stats.geometryBytes);
      return { differences: pictures[0].differences(pictures[1], 8), growth: bytes[1] / bytes[0] };
    }, quality);
    expect(result.growth).toBeGreaterThan(10);
    expect(result.differences).toBeLessThan(160 * 120 * 0.005);
  });

  test('the picture is the same ten million blocks out', async () => {
    const differences = await run(async (quality) => {
      const pictures = [];
      for (const shift of [
        [1e7, 0, -1e7],
        [0, 0, 0],
      ]) {
        stage.clear();
        stage.landscape(shift);
        stage.look([shift[0] + 10.25, 30.125, shift[2] + 14.0625], [shift[0], 21, shift[2]]);
        pictures.push(await stage.draw({ quality }));
      }
      return pictures[0].differences(pictures[1], 1);
    }, quality);
    expect(differences).toBe(0);
  });

  test('light is encoded as sRGB', async () => {
    const color = await run(async (quality) => {
      const id = stage.blocks.add({ name: `grey ${quality}`, color: '#808080', light: [15, 15, 15] });
      stage.build((x, y, z) => (z === 0 ? id : 0));
      stage.look([8, 8, 3], [8, 8, 0]);
      return (await stage.draw({ quality })).at(80, 60);
    }, quality);
    // A lamp shows its colour at 1.5 times the light: 0.216 × 1.5 is 154 in sRGB.
    for (const part of color) expect(Math.abs(part - 154)).toBeLessThan(quality === 'low' ? 3 : 25);
  });
});

test('no sky shows through the seams of merged faces, also where levels meet', async () => {
  const leaks = await run(async () => {
    const random = seededRandom(3);
    const reds = ['#f00', '#c00'].map((color) => stage.blocks.add({ name: color, color }));
    const pattern = Array.from({ length: 997 }, () => reds[Number(random() < 0.2)]);
    const floor = (x, y, z) => (y < 8 ? pattern[(x * 31 + z * 173 + 99_700) % 997] : 0);
    stage.build(floor, { from: [-1, 0, -2], to: [0, 1, 2], size: 32 });
    stage.build((x, y, z) => floor(x, y * 4, z), { from: [0, 0, -1], to: [1, 1, 1], step: 4 });
    let leaks = 0;
    for (let trial = 0; trial < 12; trial++) {
      stage.look(
        [random() * 4 - 2, 12 + random() * 6, random() * 4 - 2],
        [random() * 8 - 4, 8, random() * 8 - 4],
      );
      const { count, rayThrough } = await stage.draw();
      leaks += count(([red, , blue], x, y) => {
        const { origin, direction } = rayThrough(x, y);
        return blue > red && direction[1] < -(origin[1] - 8) / 28;
      });
    }
    return leaks;
  });
  expect(leaks).toBe(0);
});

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

test('a lamp has a halo, and a white block has none', async () => {
  const [lamp, white] = await run(async () => {
    const black = stage.blocks.add({ name: 'backing', color: '#000' });
    const things = { 3: stage.blocks.id('lamp'), 12: stage.blocks.id('snow') };
    stage.build((x, y, z) => (z === 0 ? (y === 8 && things[x]) || black : 0));
    stage.look([8, 8.5, 8], [8, 8.5, 0]);
    const { colorOf } = await stage.draw({ quality: 'medium' });
    return [4.25, 11.75].map((x) => colorOf([x, 8.5, 1])[0]);
  });
  expect(lamp).toBeGreaterThan(50);
  expect(white).toBeLessThan(10);
});

test('a pillar casts its shadow away from the sun, and caves stay dark', async () => {
  const [shaded, sunny, cave] = await run(async () => {
    const white = stage.blocks.add({ name: 'white', color: '#ccc' });
    const block = (x, y, z) => (y < 2 || (y < 8 && Math.abs(x - 8) < 2 && Math.abs(z - 8) < 3) ? white : 0);
    stage.build(block, { light: (x, y, z) => (z < 2 ? 0 : 0xf000) });
    stage.look([8.5, 18, 8.1], [8.5, 0, 8]);
    // The morning sun stands in +x.
    const { colorOf } = await stage.draw({ quality: 'medium', timeOfDay: 0.36 });
    return [
      [3.5, 2, 6],
      [13.5, 2, 6],
      [13.5, 2, 0.5],
    ].map((point) => colorOf(point)[0]);
  });
  expect(shaded).toBeLessThan(sunny - 40);
  expect(cave).toBeLessThan(40);
  expect(shaded).toBeGreaterThan(cave + 40);
});

test.each([16, 8192])(
  'fog hides the edge of the world at a view distance of %i, and leaves the middle clear',
  async (viewDistance) => {
    const { edge, near } = await run(async (viewDistance) => {
      const step = viewDistance / 16;
      const red = stage.blocks.add({ name: `red ${step}`, color: '#f00' });
      stage.look([0, 3 * step, 0], [0, 2 * step, -10 * step]);
      const empty = await stage.draw({ viewDistance });
      stage.build((x, y) => (y < 1 ? red : 0), { from: [-1, 0, -1], to: [1, 1, 0], step });
      const { colorOf } = await stage.draw({ viewDistance });
      const rim = [0, step, -15.9 * step];
      return {
        edge: colorOf(rim).map((part, index) => part - empty.colorOf(rim)[index]),
        near: colorOf([0, step, -5 * step]),
      };
    }, viewDistance);
    expect(Math.max(...edge.map(Math.abs))).toBeLessThan(12);
    expect(near[0]).toBeGreaterThan(near[2] + 50);
  },
);

test('blocks added later bring images, URLs and thousands of colours; a bad URL is reported', async () => {
  allow(/404|Failed to load resource/);
  const result = await run(async () => {
    const { blocks, renderer, notices, paint } = stage;
    await stage.draw();
    const image = new OffscreenCanvas(5, 3);
    Object.assign(image.getContext('2d'), { fillStyle: '#0f0' }).fillRect(0, 0, 5, 3);
    const url = URL.createObjectURL(await image.convertToBlob());
    for (let shade = 0; shade < 3000; shade++) blocks.add({ name: `shade ${shade}`, color: shade });
    const sources = [paint('r'.repeat(100)), url, '/no-such-texture.png', 'missing'];
    const ids = sources.map((textures, index) => blocks.add({ name: `late ${index}`, textures }));
    ids.push(blocks.add({ name: 'late blue', color: '#00f' }));
    stage.build((x, y, z) => (y === 0 && z === 0 ? (ids[x] ?? 0) : 0));
    stage.look([2.5, 0.5, 4], [2.5, 0.5, 0]);
    await stage.draw();
    await renderer.whenReady();
    const { colorOf } = await stage.draw();
    return {
      colors: ids.map((_, x) => colorOf([x + 0.3, 0.3, 1])),
      notices: notices.splice(0),
      needsFrame: renderer.needsFrame,
    };
  });
  const hues = result.colors.map(hueOf);
  expect(hues).toEqual(['r', 'g', hues[3], hues[3], 'b']);
  expect(result.notices).toEqual([expect.stringContaining('"/no-such-texture.png"')]);
  expect(result.needsFrame).toBe(false);
});

test('the debug views show normals, texture coordinates, quads and chunk borders', async () => {
  const result = await run(async () => {
    const stone = stage.blocks.id('stone');
    stage.build((x, y, z) => (z === 0 && x >= 0 && x < 2 && y === 0 ? stone : 0));
    stage.look([1, 0.5, 2.5], [1, 0.5, 0]);
    const [normals, uv, wires] = [
      await stage.draw({ view: 'normals' }),
      await stage.draw({ view: 'uv' }),
      await stage.draw({ view: 'wireframe' }),
    ];
    const borders = (await stage.draw({ chunkBorders: 8 })).differences(await stage.draw(), 30);
    const brightness = (x) => wires.colorOf([x, 0.5, 1])[1];
    return {
      normal: normals.at(80, 60),
      uv: uv.colorOf([1.25, 0.25, 1]),
      edge: brightness(0.008),
      middle: brightness(1),
      borders,
    };
  });
  expect(result.normal).toEqual([expect.closeTo(127.5, -0.5), expect.closeTo(127.5, -0.5), 255]);
  expect(result.uv).toEqual([expect.closeTo(64, -1), expect.closeTo(191, -1), 0]);
  expect(result.edge).toBeGreaterThan(result.middle + 80);
  expect(result.borders).toBeGreaterThan(200);
});

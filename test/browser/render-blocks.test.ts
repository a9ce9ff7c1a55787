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

  test('a strip of frames plays from the top down, in a loop', async () => {
    const seen = await run(async (quality) => {
      const look = { textures: stage.paint('r', 'g', 'b'), light: [15, 15, 15], frameSeconds: 0.5 };
      const id = stage.blocks.add({ name: `strip ${quality}`, ...look });
      stage.build((x, y, z) => (x === 4 && y === 4 && z === 4 ? id : 0));
      stage.look([4.5, 4.5, 7], [4.5, 4.5, 5]);
      const seen = [];
      for (const seconds of [0.1, 0.6, 1.1, 1.6])
        seen.push((await stage.draw({ quality, seconds })).colorOf([4.5, 4.5, 5]));
      return seen;
    }, quality);
    expect(seen.map(hueOf)).toEqual(['r', 'g', 'b', 'r']);
  });

  test('red glass is red under water', async () => {
    const [red, green, blue] = await run(async (quality) => {
      const [water, glass] = ['water', 'red_glass'].map((name) => stage.blocks.id(name));
      stage.build((x, y, z) => (x === 4 && y === 4 && z === 4 ? glass : water));
      stage.look([4.5, 4.5, 9], [4.5, 4.5, 5]);
      return (await stage.draw({ quality, fluid: stage.blocks.get(water) })).colorOf([4.5, 4.5, 5]);
    }, quality);
    expect(red).toBeGreaterThan(1.4 * Math.max(green, blue));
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

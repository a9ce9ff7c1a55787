import { expect, test } from 'vitest';
import { daylightAt } from '../../src/render/scene/daylight.ts';
import { useStage } from '../support/render-page.ts';

const { run } = useStage();

test('water shows a tower where a mirror would, and nowhere else', async () => {
  const { inside, outside } = await run(async () => {
    const red = stage.blocks.add({ name: 'beacon', color: '#f00', light: [15, 0, 0] });
    const [water, stone] = ['water', 'stone'].map((name) => stage.blocks.id(name));
    const tower = (x, y, z) => Math.abs(x + 0.5) < 4 && z >= -60 && z < -56 && y < 24;
    stage.build((x, y, z) => (tower(x, y, z) ? red : y < 1 ? stone : y < 12 ? water : 0), {
      from: [-1, 0, -2],
      to: [1, 1, 0],
      size: 32,
    });
    stage.look([3, 15, -2], [0, 12, -56]);
    const { colorOf } = await stage.draw({ quality: 'medium' });
    const surface = 12 - 2 / 16;
    const rednessOfImage = ([x, y]) => {
      const [red, green] = colorOf([x, 2 * surface - y, -56]);
      return red - green;
    };
    // prettier-ignore
    return {
      inside: [[0, 15], [-2, 19], [2, 19], [0, 22]].map(rednessOfImage),
      outside: [[0, 27], [-7, 17], [7, 17]].map(rednessOfImage),
    };
  });
  expect(Math.min(...inside)).toBeGreaterThan(20);
  expect(Math.max(...outside)).toBeLessThan(0);
});

test('a mountain casts its shadow where a ray says, far from the camera and at its feet', async () => {
  const timeOfDay = 0.28;
  const { light } = daylightAt(timeOfDay);
  const mountain = { min: [1024, 32, -256], max: [1152, 288, 256] };
  const meets = (point, margin) => {
    const spans = [0, 1, 2].map((axis) =>
      [mountain.min[axis] - margin, mountain.max[axis] + margin].map(
        (end) => (end - point[axis]) / light[axis],
      ),
    );
    return Math.max(...spans.map(([from]) => from)) < Math.min(...spans.map(([, to]) => to));
  };
  const ground = Array.from({ length: 180 }, (_, at) => [
    (at % 18) * 90 - 700,
    32,
    Math.floor(at / 18) * 110 - 500,
  ]);
  const [shaded, sunny] = [
    ground.filter((point) => meets(point, -50)),
    ground.filter((point) => !meets(point, 50)),
  ];
  const seen = await run(
    async ({ timeOfDay, mountain, groups }) => {
      const white = stage.blocks.add({ name: 'chalk', color: '#ccc' });
      const isRock = (...cell) =>
        cell[1] < 1 ||
        cell.every((part, axis) => part * 32 >= mountain.min[axis] && part * 32 < mountain.max[axis]);
      stage.build((x, y, z) => (isRock(x, y, z) ? white : 0), { from: [-2, 0, -2], to: [3, 1, 2], step: 32 });
      const frame = { quality: 'medium', viewDistance: 4096, timeOfDay };
      stage.look([100, 1200, 1], [100, 32, 0]);
      const { colorOf } = await stage.draw(frame);
      const far = groups.map((points) => points.map((point) => colorOf(point)[0]));
      const near = [];
      for (const [[x, y, z]] of groups) {
        stage.look([x, y + 2, z + 1], [x, y, z]);
        near.push((await stage.draw(frame)).at(80, 60)[0]);
      }
      return { far, near };
    },
    { timeOfDay, mountain, groups: [shaded, sunny] },
  );
  expect(Math.min(shaded.length, sunny.length)).toBeGreaterThan(20);
  expect(Math.max(...seen.far[0]) + 10).toBeLessThan(Math.min(...seen.far[1]));
  expect(seen.near[0] + 30).toBeLessThan(seen.near[1]);
});

test('the wind moves leaves and grass but no stone, and nothing without wind', async () => {
  const moved = await run(async () => {
    const moved = {};
    for (const name of ['leaves', 'tall_grass', 'stone']) {
      stage.clear();
      stage.build((x, y, z) => (x === 8 && y === 8 && z === 8 ? stage.blocks.id(name) : 0));
      stage.look([8.5, 11, 9.5], [8.5, 8.5, 8.5]);
      moved[name] = [];
      for (const wind of [0, 1]) {
        const [before, after] = [
          await stage.draw({ wind, seconds: 1 }),
          await stage.draw({ wind, seconds: 2 }),
        ];
        moved[name].push(before.differences(after, 8));
      }
    }
    return moved;
  });
  expect(moved.stone).toEqual([0, 0]);
  for (const [calm, windy] of [moved.leaves, moved.tall_grass]) {
    expect(calm).toBe(0);
    expect(windy).toBeGreaterThan(50);
  }
});

test('a gale opens no crack between the merged faces of a crown', async () => {
  const leaks = await run(async () => {
    const random = seededRandom(5);
    const reds = ['#f00', '#c00'].map((color) =>
      stage.blocks.add({ name: `${color}_leaves`, color, transparency: 'cutout' }),
    );
    const pattern = Array.from({ length: 997 }, () => reds[Number(random() < 0.15)]);
    const crown = (x, y, z) => (y === 7 ? pattern[(x * 31 + z * 173 + 99_700) % 997] : 0);
    // Where the wind's pattern wraps.
    stage.build(crown, { from: [-1, 0, -1], to: [1, 1, 1], size: 32, shift: [128, 0, 128] });
    let leaks = 0;
    for (let trial = 0; trial < 6; trial++) {
      const [x, z] = [126 + random() * 4, 126 + random() * 4];
      stage.look([x, 11 + random() * 8, z], [x + random(), 8, z + random()]);
      leaks += (await stage.draw({ wind: 1, seconds: random() * 100 })).count(([red, , blue]) => blue > red);
    }
    return leaks;
  });
  expect(leaks).toBe(0);
});

test('from afar a cliff of rock has beds, and a built wall stays even', async () => {
  const [rock, built] = await run(async () => {
    const ranges = [];
    for (const name of ['stone', 'cobblestone']) {
      stage.clear();
      stage.build((x, y, z) => (z === 0 ? stage.blocks.id(name) : 0), { size: 32, step: 4 });
      stage.look([64, 64, 120], [64, 64, 0]);
      const { at } = await stage.draw({ quality: 'medium' });
      const line = Array.from({ length: 80 }, (_, y) => at(80, 20 + y)[0]);
      ranges.push(Math.max(...line) - Math.min(...line));
    }
    return ranges;
  });
  expect(built).toBeLessThan(12);
  expect(rock).toBeGreaterThan(25);
});

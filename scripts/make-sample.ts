// Draws the playground's sample model: `node scripts/run-ts.mjs scripts/make-sample.ts`.
import { writeFileSync } from 'node:fs';
import { type ModelBlock, VoxelModel } from 'chunkwright';
import { writeVox } from 'chunkwright/formats';

const model = new VoxelModel([27, 33, 21]);
const paint = (color: string, rest?: Partial<ModelBlock>): number =>
  model.addBlock({ name: color, color, ...rest });
const rocks = ['#7d8490', '#6c7380', '#8d939c'].map((color) => paint(color));
const grasses = ['#6fb04a', '#62a544'].map((color) => paint(color));
const [white, red, slate, roof, wood, path] = [
  '#f4f0e6',
  '#d8433b',
  '#39404f',
  '#2f7f8f',
  '#7a4f2c',
  '#d9c48f',
].map((color) => paint(color));
const [leaves, blossom] = ['#3e8a46', '#f6a5c0'].map((color) => paint(color));
const glass = paint('#bfe8ff50');
const beacon = paint('#ffe38a', { light: [15, 13, 8] });
const candle = paint('#ffc860', { light: [10, 8, 4] });

const scatter = (x: number, y: number, z: number, choices: number): number =>
  ((x * 73 + y * 151 + z * 199) ** 2 % 251) % choices;

function box(
  left: number,
  bottom: number,
  back: number,
  right: number,
  top: number,
  front: number,
  value: number,
): void {
  for (let y = bottom; y <= top; y++) {
    for (let z = back; z <= front; z++) for (let x = left; x <= right; x++) model.set(x, y, z, value);
  }
}

/** One layer of the tower, hollow inside `innerRadius`. */
function disc(y: number, radius: number, value: number, innerRadius = -1): void {
  for (let z = -5; z <= 5; z++) {
    for (let x = -5; x <= 5; x++) {
      const distance = Math.hypot(x, z);
      if (distance <= radius && distance > innerRadius) model.set(9 + x, y, 9 + z, value);
    }
  }
}

function islet(): void {
  for (let z = 0; z < 21; z++) {
    for (let x = 0; x < 27; x++) {
      const angle = Math.atan2(z - 10, x - 13);
      const reach = Math.hypot((x - 13) / 13, (z - 10) / 10) + 0.04 * Math.sin(angle * 5);
      const height = Math.min(4, Math.floor((1.08 - reach) * 16));
      for (let y = 0; y < height; y++)
        model.set(x, y, z, y === 3 ? grasses[scatter(x, y, z, 2)] : rocks[scatter(x, y, z, 3)]);
    }
  }
  box(9, 3, 14, 9, 3, 16, path);
  box(10, 3, 16, 17, 3, 16, path);
  box(17, 3, 14, 17, 3, 15, path);
}

function tower(): void {
  for (let y = 4; y < 23; y++) disc(y, 4.3 - (y - 4) * 0.08, Math.floor((y - 4) / 4) % 2 ? red : white);
  box(9, 4, 13, 9, 6, 13, wood);
  for (const y of [12, 17]) box(9, y, 12, 9, y + 1, 12, candle);
  disc(23, 4.3, slate);
  disc(24, 4.3, white, 3.5);
  disc(24, 2.3, slate);
  for (let y = 25; y < 28; y++) {
    disc(y, 2.3, glass);
    disc(y, 1, beacon);
  }
  [3.3, 2.3, 1.5].forEach((radius, layer) => disc(28 + layer, radius, red));
  box(9, 31, 9, 9, 32, 9, slate);
}

function cottage(): void {
  box(14, 4, 7, 21, 7, 13, white);
  for (let step = 0; step < 5; step++) {
    box(14, 7 + step, 7 + step, 21, 7 + step, 13 - step, white);
    for (const z of [6 + step, 14 - step]) box(13, 7 + step, z, 22, 7 + step, z, roof);
  }
  box(20, 10, 8, 20, 13, 8, rocks[1]);
  box(17, 4, 13, 17, 6, 13, wood);
  for (const x of [15, 19, 20]) box(x, 5, 13, x, 5, 13, candle);
  box(21, 5, 9, 21, 6, 11, candle);
  box(19, 4, 14, 21, 4, 14, leaves);
  box(4, 4, 13, 5, 4, 14, leaves);
  for (const [x, z] of [
    [5, 14],
    [21, 14],
  ])
    model.set(x, 5, z, blossom);
}

islet();
cottage();
tower();
writeFileSync('public/samples/lighthouse.vox', writeVox(model).data);

import type { Rgba } from '../blocks/color.ts';

export const packColor = (r: number, g: number, b: number, a: number): number =>
  (r | (g << 8) | (b << 16) | (a << 24)) >>> 0;

const channelOf = (color: number, channel: number): number => (color >>> (channel * 8)) & 255;

export const unpackColor = (color: number): Rgba => [
  color & 255,
  channelOf(color, 1),
  channelOf(color, 2),
  color >>> 24,
];

/** The eye is keenest on green. Alpha counts most, since it decides how a block is drawn. */
const CHANNEL_WEIGHTS = [3, 4, 2, 1000];

interface Group {
  readonly colors: number[];
  readonly mean: number[];
  /** The channel in which the colours stray most from their mean, and by how much. */
  readonly channel: number;
  readonly error: number;
}

/**
 * Maps each packed colour to one of at most `maxColors`, by splitting the least uniform group at its
 * mean, over and over. `counts` says how often each is used. Colours stay exact if there are few enough.
 */
export function reduceColors(counts: ReadonlyMap<number, number>, maxColors: number): Map<number, number> {
  if (counts.size <= maxColors) return new Map([...counts.keys()].map((color) => [color, color]));
  const groups = [groupOf([...counts.keys()], counts)];
  while (groups.length < maxColors) {
    const worst = groups.reduce((best, group, index) => (group.error > groups[best].error ? index : best), 0);
    const { colors, mean, channel } = groups[worst];
    const isLow = (color: number): boolean => channelOf(color, channel) < mean[channel];
    groups[worst] = groupOf(colors.filter(isLow), counts);
    groups.push(
      groupOf(
        colors.filter((color) => !isLow(color)),
        counts,
      ),
    );
  }
  const reduced = new Map<number, number>();
  for (const { colors, mean } of groups) {
    const [r, g, b, a] = mean.map(Math.round);
    for (const color of colors) reduced.set(color, packColor(r, g, b, a));
  }
  return reduced;
}

function groupOf(colors: number[], counts: ReadonlyMap<number, number>): Group {
  const [sums, squares] = [
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ];
  let total = 0;
  for (const color of colors) {
    const count = counts.get(color)!;
    total += count;
    for (let channel = 0; channel < 4; channel++) {
      const value = channelOf(color, channel);
      sums[channel] += value * count;
      squares[channel] += value * value * count;
    }
  }
  const mean = sums.map((sum) => sum / total);
  const errors = CHANNEL_WEIGHTS.map(
    (weight, channel) => weight * (squares[channel] - sums[channel] * mean[channel]),
  );
  const error = Math.max(...errors);
  return { colors, mean, channel: errors.indexOf(error), error };
}

import type { Pixels } from '../block-definition.ts';
import { craftedPainters } from './crafted.ts';
import { furnishedPainters } from './furnished.ts';
import { groundPainters } from './ground.ts';
import { SIDE } from './paint.ts';
import { plantPainters } from './plants.ts';

/**
 * Paints one of the 32 × 32 textures of the default blocks, or gives nothing for another name.
 * Those that move, such as 'lava', go through their loop as `phase` goes from 0 to 1.
 *
 * @example
 * const { width, height, data } = builtInTexture('bricks')!;
 */
export function builtInTexture(name: string, phase = 0): Pixels | undefined {
  const painters = { ...groundPainters(), ...plantPainters(), ...craftedPainters(), ...furnishedPainters() };
  if (!Object.hasOwn(painters, name)) return undefined;
  const paint = painters[name];
  const data = new Uint8ClampedArray(SIDE * SIDE * 4);
  for (let y = 0; y < SIDE; y++) {
    for (let x = 0; x < SIDE; x++) {
      const color = paint(x, y, phase);
      for (let channel = 0; channel < 4; channel++) data[(x + y * SIDE) * 4 + channel] = color[channel];
    }
  }
  return { width: SIDE, height: SIDE, data };
}

import { parseColor, srgbToLinear } from '../../blocks/color.ts';
import type { Vec3 } from '../../base/space.ts';

/** The sun passes south of the zenith, so that walls still catch it at noon. */
const TILT = 0.55;
/** What the sun, the moon and the stars turn about. */
export const SUN_AXIS: Vec3 = [0, -Math.sin(TILT), Math.cos(TILT)];
/** Light never comes from lower than this angle, where shadows would be endless. */
const LOWEST_LIGHT = 0.12;

/** By the sine of the sun's angle over the horizon. The colours are in the order of `Frame` in shaders/frame.wgsl. */
// prettier-ignore
const PALETTES: readonly (readonly [height: number, strength: number, colors: string])[] = [
  //            light   zenith  middle  horizon glow    ambient cloud   cloud shade
  [-0.3,  0.15, '8fa8e8 050a1e 0b1634 18274a 18274a 3e4c7a 2c3858 121a30'],
  [-0.16, 0.12, '8fa8e8 0b1336 1d2554 2a3060 6a3c58 4c5888 45406a 1a1c3a'],
  [-0.07, 0,    'ff6a38 1a2a62 54488a 6e5888 e8583a 686694 c86070 3e3660'],
  [0,     1.3,  'ff8848 1e3678 74589c b87490 ff6414 80749c ff8a5c 584070'],
  [0.1,   1.9,  'ffa860 2650a4 7c84c0 e0a08c ff9430 8c8cb0 ffbc88 7c6c98'],
  [0.3,   1.35, 'ffe4b8 2f70d4 7cb0ec c6dcf0 f6e8cc 8e9ec0 fffaf0 aab6d0'],
  [0.7,   1,    'fff2d4 286ad6 6aaaf2 b8d8f6 d2e6f8 8a9cbe ffffff b4c4de'],
];

export interface Daylight {
  readonly sun: Vec3;
  /** Towards the sun by day and the moon by night. */
  readonly light: Vec3;
  /** From 0 at night to 1 in full day. */
  readonly day: number;
  readonly stars: number;
  /** In linear light: direct light, zenith, middle sky, horizon, glow under the sun, ambient, lit and shaded cloud. */
  readonly colors: readonly number[][];
}

const ramp = (value: number, from: number, to: number): number =>
  Math.min(Math.max((value - from) / (to - from), 0), 1);

function directionAt(angle: number): Vec3 {
  return [Math.cos(angle), Math.sin(angle) * Math.cos(TILT), Math.sin(angle) * Math.sin(TILT)];
}

const sunAngleAt = (timeOfDay: number): number => (timeOfDay - 0.25) * 2 * Math.PI;

/** How much of the stars shows, from 0 to 1. */
export const starsAt = (timeOfDay: number): number => ramp(Math.sin(sunAngleAt(timeOfDay)), 0.02, -0.2);

/** The sun rises at 0.25 in +x, and sets at 0.75 in −x. */
export function daylightAt(timeOfDay: number): Daylight {
  const angle = sunAngleAt(timeOfDay);
  const height = Math.sin(angle);
  const next = PALETTES.findIndex(([from], index) => index > 0 && from >= height);
  const [below, above] = next < 0 ? PALETTES.slice(-2) : PALETTES.slice(next - 1);
  const share = ramp(height, below[0], above[0]);
  const [from, to] = [below, above].map(([, , colors]) =>
    colors.split(' ').map((hex) => parseColor('A colour', `#${hex}`)),
  );
  const colors = from.map((color, index) => {
    const strength = index === 0 ? below[1] + (above[1] - below[1]) * share : 1;
    return [0, 1, 2].map(
      (part) => srgbToLinear((color[part] + (to[index][part] - color[part]) * share) / 255) * strength,
    );
  });

  // The moon takes over at the height where the direct light has faded to nothing.
  const sign = height > PALETTES[2][0] ? 1 : -1;
  const lightAngle = Math.atan2(Math.max(height * sign, LOWEST_LIGHT), Math.cos(angle) * sign);
  return {
    sun: directionAt(angle),
    light: directionAt(lightAngle),
    day: ramp(height, -0.05, 0.25),
    stars: starsAt(timeOfDay),
    colors,
  };
}

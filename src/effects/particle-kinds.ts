import { checkChoice, checkInteger, checkKeys, checkNumber, checkVec3 } from '../base/check.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { type Color, parseColor } from '../blocks/color.ts';

/**
 * How a burst of particles looks and moves. Lengths are in blocks.
 * @example
 * const confetti: ParticleOptions = { shape: 'flake', count: 60, color: '#f4c', speed: 5, drag: 2, flutter: 1 };
 */
export interface ParticleOptions {
  /** Up to 4,096. Default: 16. */
  readonly count?: number;
  /** A tumbling `cube`, a flat `flake`, or a soft `puff`, which a high speed draws out. Default: 'cube'. */
  readonly shape?: 'cube' | 'flake' | 'puff';
  /** It may have alpha. Default: white. */
  readonly color?: Color;
  /** The id or name of a block. Each cube or flake then shows a piece of its texture. */
  readonly block?: number | string;
  /** The width of the largest. Default: 0.12. */
  readonly size?: number;
  /** How many times its size a particle has at its end. Default: 1. */
  readonly growth?: number;
  /** How long the last one lives, up to 60. Default: 1. */
  readonly seconds?: number;
  /** How far from the position they start, along each axis. Default: 0. */
  readonly spread?: number;
  /** Of the fastest, in a direction of its own. Default: 3. */
  readonly speed?: number;
  /** Added to the velocity of all. */
  readonly velocity?: ReadonlyVec3;
  /** In blocks a second squared; below 0 they rise. Default: 0. */
  readonly gravity?: number;
  /** How fast the air brakes them: each second leaves e^−drag of the speed. Default: 0. */
  readonly drag?: number;
  /** The speed at which they wander, and drift with the wind. Default: 0. */
  readonly flutter?: number;
  /** From 0, lit by their place, to 1, shining by themselves. Default: 0. */
  readonly glow?: number;
  /** From 0 to 1: how deeply they pulse. Default: 0. */
  readonly blink?: number;
}

/** All options, checked. */
export type Style = Required<ParticleOptions> & { readonly block: number; readonly color: readonly number[] };

/** In the order of the constants in shaders/particle.wgsl. */
export const SHAPES = ['cube', 'flake', 'puff'] as const;

const RANGES = {
  size: [0.001, 64],
  growth: [0, 64],
  seconds: [0.01, 60],
  spread: [0, 256],
  speed: [0, 256],
  gravity: [-256, 256],
  drag: [0, 60],
  flutter: [0, 64],
  glow: [0, 1],
  blink: [0, 1],
} as const;

// prettier-ignore
export const PLAIN: Style = {
  count: 16, shape: 'cube', color: [255, 255, 255, 255], block: 0, size: 0.12, growth: 1, seconds: 1, spread: 0,
  speed: 3, velocity: [0, 0, 0], gravity: 0, drag: 0, flutter: 0, glow: 0, blink: 0,
};

// prettier-ignore
export const BUILT_IN_KINDS: Readonly<Record<string, ParticleOptions>> = {
  break: { count: 32, size: 0.17, seconds: 1.3, spread: 0.38, speed: 2.6, velocity: [0, 2.2, 0], gravity: 20, drag: 0.6 },
  splash: { count: 48, color: '#d8ecffd0', size: 0.09, seconds: 0.9, spread: 0.2, speed: 2.6, velocity: [0, 4.2, 0], gravity: 18 },
  bubble: { count: 12, shape: 'puff', color: '#e0f4ffb0', size: 0.13, seconds: 2.5, spread: 0.35, speed: 1, gravity: -9, flutter: 0.3 },
  spark: { count: 28, shape: 'puff', color: '#ffb347', size: 0.16, growth: 0.3, seconds: 0.9, speed: 7, velocity: [0, 2, 0], gravity: 12, drag: 1.5, glow: 1 },
  hit: { count: 14, color: '#ff4a3d', size: 0.13, seconds: 0.5, spread: 0.15, speed: 5, velocity: [0, 1.5, 0], gravity: 10, drag: 3, glow: 0.5 },
  smoke: { count: 12, shape: 'puff', color: '#a8a8a8a0', size: 0.6, growth: 3, seconds: 2.4, spread: 0.25, speed: 1.2, gravity: -2, drag: 1.8, flutter: 0.25 },
  leaf: { count: 1, shape: 'flake', color: '#6da83c', size: 0.2, seconds: 9, spread: 0.3, speed: 0.2, gravity: 2.4, drag: 2.2, flutter: 0.9 },
  firefly: { count: 1, shape: 'puff', color: '#d4ff5e', size: 0.34, seconds: 7, spread: 0.4, speed: 0.3, drag: 0.5, flutter: 0.55, glow: 1, blink: 0.9 },
};

/** `base` with the options that are given. A block brings its own colour, unless one is given with it. */
export function styleOf(base: Style, options: ParticleOptions, blocks: BlockRegistry): Style {
  checkKeys('A burst of particles', options, Object.keys(PLAIN));
  const { count = base.count, shape = base.shape, velocity = base.velocity, color, block } = options;
  const style = {
    ...base,
    count: checkInteger('count', count, 0, 4096),
    shape: checkChoice('shape', shape, SHAPES),
    velocity: checkVec3('velocity', velocity, -256, 256),
  };
  if (block !== undefined) {
    style.block = typeof block === 'string' ? blocks.id(block) : blocks.get(block).id;
    style.color = PLAIN.color;
  }
  if (color !== undefined) style.color = parseColor('color', color);
  for (const name of Object.keys(RANGES) as (keyof typeof RANGES)[]) {
    const [min, max] = RANGES[name];
    if (options[name] !== undefined) style[name] = checkNumber(name, options[name], min, max);
  }
  return style;
}

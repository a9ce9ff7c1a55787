/*
 * Gradient noise in 32-bit integers; shaders/terrain-noise.wgsl is its twin.
 *
 * Values are in 4096ths. Positions are in 65536ths of a noise cell and wrap seamlessly, so precision is
 * the same everywhere. JavaScript's `>>` wraps a product below 2⁵³ just as WGSL's i32 does.
 */

export const ONE = 4096;

const PRIME_X = 0x2c1b3c6d;
const PRIME_Y = 0x297a2d39;
const PRIME_Z = 0x68e31da5;

export function hash(x: number, y: number, z: number, salt: number): number {
  const bits = scramble(Math.imul(x, PRIME_X) + Math.imul(y, PRIME_Y) + Math.imul(z, PRIME_Z) + salt);
  const mixed = scramble(bits);
  return mixed ^ (mixed >>> 16);
}

/** Good in the upper bits only, which is all that a gradient needs. */
function scramble(bits: number): number {
  return Math.imul(bits ^ (bits >>> 15), 0x7feb352d);
}

function fade(t: number): number {
  const inner = ((t * (6 * t - 15 * ONE)) >> 12) + 10 * ONE;
  return (((((inner * t) >> 12) * t) >> 12) * t) >> 12;
}

export function mix(from: number, to: number, share: number): number {
  return from + (((to - from) * share) >> 12);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** Rises smoothly from 0 at `low` to `ONE` at `high`. */
export function ramp(value: number, low: number, high: number): number {
  const t = (((clamp(value, low, high) - low) << 12) / (high - low)) | 0;
  return (((t * t) >> 12) * (3 * ONE - 2 * t)) >> 12;
}

function slope2(corner: number, x: number, z: number): number {
  const bits = scramble(corner);
  return ((bits >> 24) * x + ((bits << 8) >> 24) * z) >> 6;
}

function slope3(corner: number, x: number, y: number, z: number): number {
  const bits = scramble(corner);
  return ((bits >> 24) * x + ((bits << 8) >> 24) * z + ((bits << 16) >> 24) * y) >> 6;
}

/** Within ±2 `ONE`, and mostly within ±0.8. */
export function noise2(u: number, v: number, salt: number): number {
  const x = (u >> 4) & 4095;
  const z = (v >> 4) & 4095;
  const left = Math.imul(u >> 16, PRIME_X);
  const right = Math.imul((u + 65536) >> 16, PRIME_X);
  const back = (Math.imul(v >> 16, PRIME_Z) + salt) | 0;
  const front = (Math.imul((v + 65536) >> 16, PRIME_Z) + salt) | 0;
  const across = fade(x);
  return mix(
    mix(slope2((left + back) | 0, x, z), slope2((right + back) | 0, x - ONE, z), across),
    mix(slope2((left + front) | 0, x, z - ONE), slope2((right + front) | 0, x - ONE, z - ONE), across),
    fade(z),
  );
}

export function noise3(u: number, height: number, v: number, salt: number): number {
  const x = (u >> 4) & 4095;
  const y = (height >> 4) & 4095;
  const z = (v >> 4) & 4095;
  const left = Math.imul(u >> 16, PRIME_X);
  const right = Math.imul((u + 65536) >> 16, PRIME_X);
  const across = fade(x);
  const along = fade(z);
  let lower = 0;
  let upper = 0;
  for (let layer = 0; layer < 2; layer++) {
    const level = Math.imul((height + layer * 65536) >> 16, PRIME_Y) + salt;
    const back = (Math.imul(v >> 16, PRIME_Z) + level) | 0;
    const front = (Math.imul((v + 65536) >> 16, PRIME_Z) + level) | 0;
    const up = y - layer * ONE;
    lower = upper;
    upper = mix(
      mix(slope3((left + back) | 0, x, up, z), slope3((right + back) | 0, x - ONE, up, z), across),
      mix(
        slope3((left + front) | 0, x, up, z - ONE),
        slope3((right + front) | 0, x - ONE, up, z - ONE),
        across,
      ),
      along,
    );
  }
  return mix(lower, upper, fade(y));
}

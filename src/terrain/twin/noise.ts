/*
 * Gradient noise in 32-bit integers; the twin of shaders/terrain-noise.wgsl.
 *
 * Positions are in 65536ths of a noise cell and wrap seamlessly, so precision is the same everywhere.
 */
import { ONE, PRIME_X, PRIME_Y, PRIME_Z } from '../constants.ts';
import {
  add,
  all,
  and,
  divide,
  type Int,
  type Lanes,
  least,
  most,
  mul,
  shl,
  shr,
  shrUnsigned,
  sub,
  xor,
} from './lanes.ts';

/** Good in the upper bits only, which is all that a gradient needs. */
// @inline
function scramble(bits: Lanes): Lanes {
  return mul(xor(bits, shrUnsigned(bits, 15)), 0x7feb352d);
}

// @inline
export function hash(x: Lanes, y: Int, z: Lanes, salt: Int): Lanes {
  const mixed = scramble(scramble(add(add(mul(x, PRIME_X), mul(z, PRIME_Z)), add(mul(y, PRIME_Y), salt))));
  return xor(mixed, shrUnsigned(mixed, 16));
}

/** A share, in 4096ths, of a value. */
// @inline
export function part(value: Lanes, share: Lanes): Lanes {
  return shr(mul(value, share), 12);
}

// @inline
export function blend(low: Lanes, high: Lanes, share: Lanes): Lanes {
  return add(low, part(sub(high, low), share));
}

// @inline
export function clamp(value: Lanes, low: Int, high: Int): Lanes {
  return least(most(value, low), high);
}

/** Rises smoothly from 0 to `ONE` as `value` goes from 0 to `span`. */
export function rise(value: Lanes, span: Lanes): Lanes {
  const t = divide(shl(least(most(value, 0), span), 12), span);
  return part(part(t, t), sub(3 * ONE, shl(t, 1)));
}

// @inline
export function ramp(value: Lanes, low: Int, high: Int): Lanes {
  return rise(sub(value, low), all(high - low));
}

// @inline
function fade(t: Lanes): Lanes {
  return part(part(part(add(part(t, sub(mul(t, 6), 15 * ONE)), 10 * ONE), t), t), t);
}

/** The place within a noise cell. */
// @inline
function within(position: Lanes): Lanes {
  return and(shr(position, 4), ONE - 1);
}

// @inline
function slope(corner: Lanes, x: Lanes, y: Lanes, z: Lanes, isFlat: boolean): Lanes {
  const bits = scramble(corner);
  const flat = add(mul(shr(bits, 24), x), mul(shr(shl(bits, 8), 24), z));
  return shr(isFlat ? flat : add(flat, mul(shr(shl(bits, 16), 24), y)), 6);
}

/** Noise in one level of a cell; `y` is the height above that level. */
// @inline
function noiseLayer(u: Lanes, v: Lanes, y: Lanes, salt: Lanes, isFlat: boolean): Lanes {
  const x = within(u);
  const z = within(v);
  const left = mul(shr(u, 16), PRIME_X);
  const right = mul(shr(add(u, 65536), 16), PRIME_X);
  const back = add(mul(shr(v, 16), PRIME_Z), salt);
  const front = add(mul(shr(add(v, 65536), 16), PRIME_Z), salt);
  const backLeft = slope(add(back, left), x, y, z, isFlat);
  const backRight = slope(add(back, right), sub(x, ONE), y, z, isFlat);
  const frontLeft = slope(add(front, left), x, y, sub(z, ONE), isFlat);
  const frontRight = slope(add(front, right), sub(x, ONE), y, sub(z, ONE), isFlat);
  const across = fade(x);
  return blend(blend(backLeft, backRight, across), blend(frontLeft, frontRight, across), fade(z));
}

/** Within ±2 `ONE`, and mostly within ±0.8. */
// @inline
export function noise2(u: Lanes, v: Lanes, salt: Int): Lanes {
  return noiseLayer(u, v, all(0), all(salt), true);
}

// @inline
export function noise3(u: Lanes, height: Lanes, v: Lanes, salt: Int): Lanes {
  const y = within(height);
  const lower = noiseLayer(u, v, y, add(mul(shr(height, 16), PRIME_Y), salt), false);
  const upper = noiseLayer(u, v, sub(y, ONE), add(mul(shr(add(height, 65536), 16), PRIME_Y), salt), false);
  return blend(lower, upper, fade(y));
}

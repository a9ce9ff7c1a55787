import type { Rgba } from '../color.ts';

export const SIDE = 32;

/** The colour of a pixel, counted from the top left. Every pattern here repeats after `SIDE` pixels, and in `phase` after 1. */
export type Painter = (x: number, y: number, phase?: number) => Rgba;

/** 0xrrggbb colours from shadow to highlight. */
export type Palette = readonly number[];

/** Few shades keep the look of drawn pixels. */
const SHADES = 10;

export function wrap(value: number, period = SIDE): number {
  return value - Math.floor(value / period) * period;
}

function randomBits(x: number, y: number, salt: number): number {
  let bits = Math.imul(x + 71, 0x2c1b3c6d) ^ Math.imul(y + 37, 0x297a2d39) ^ Math.imul(salt, 0x68e31da5);
  bits = Math.imul(bits ^ (bits >>> 15), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 13), 0x2c1b3c6d);
  return bits >>> 8;
}

/** From 0 up to 1. */
export function random(x: number, y: number, salt: number): number {
  return randomBits(x, y, salt) / 2 ** 24;
}

function lerp(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

function ease(t: number): number {
  return t * t * (3 - 2 * t);
}

/** Smooth noise from −0.5 to 0.5, with so many bumps across and down. */
export function clouds(x: number, y: number, across: number, down: number, salt: number): number {
  const u = (wrap(x) * across) / SIDE;
  const v = (wrap(y) * down) / SIDE;
  const left = Math.floor(u);
  const top = Math.floor(v);
  const right = (left + 1) % across;
  const bottom = (top + 1) % down;
  const upper = lerp(random(left, top, salt), random(right, top, salt), ease(u - left));
  const lower = lerp(random(left, bottom, salt), random(right, bottom, salt), ease(u - left));
  return lerp(upper, lower, ease(v - top)) - 0.5;
}

export interface Cell {
  /** The cell's own random number, from −0.5 to 0.5. */
  readonly tint: number;
  /** From the cell's centre, in pixels. */
  readonly dx: number;
  readonly dy: number;
  readonly distance: number;
  /** Roughly twice the pixels to the cell's border. */
  readonly edge: number;
}

/** The nearest of some scattered points: the pattern of pebbles, flakes and leaves. */
export function cellAt(x: number, y: number, across: number, down: number, salt: number): Cell {
  // Offset, so that the texture's sides do not run along the borders between cells.
  const u = (x * across) / SIDE + 0.4;
  const v = (y * down) / SIDE + 0.4;
  let nearest = Infinity;
  let second = Infinity;
  let tint = 0;
  let dx = 0;
  let dy = 0;
  for (let row = Math.floor(v) - 1; row <= v + 1; row++) {
    for (let column = Math.floor(u) - 1; column <= u + 1; column++) {
      const bits = randomBits((column + across) % across, (row + down) % down, salt);
      const du = u - column - 0.1 - (bits & 255) / 320;
      const dv = v - row - 0.1 - ((bits >> 8) & 255) / 320;
      const distance = (Math.sqrt(du * du + dv * dv) * SIDE) / across;
      second = Math.min(second, Math.max(distance, nearest));
      if (distance >= nearest) continue;
      nearest = distance;
      tint = (bits >> 16) / 255 - 0.5;
      dx = (du * SIDE) / across;
      dy = (dv * SIDE) / down;
    }
  }
  return { tint, dx, dy, distance: nearest, edge: second - nearest };
}

/** A palette's colour at a brightness from −0.5 to 0.5. */
export function tone(palette: Palette, brightness: number, alpha = 255): Rgba {
  const shade = Math.round(Math.min(Math.max(brightness + 0.5, 0), 1) * SHADES);
  const place = (shade * (palette.length - 1)) / SHADES;
  const from = palette[Math.floor(place)];
  const to = palette[Math.ceil(place)];
  const share = place - Math.floor(place);
  return [
    lerp(from >> 16, to >> 16, share),
    lerp((from >> 8) & 255, (to >> 8) & 255, share),
    lerp(from & 255, to & 255, share),
    alpha,
  ];
}

export function darkened(color: Rgba, factor: number): Rgba {
  return [color[0] * factor, color[1] * factor, color[2] * factor, color[3]];
}

/** A little unevenness for single pixels. */
export function grain(x: number, y: number, strength: number): number {
  return (random(x, y, 99) - 0.5) * strength;
}

/** Pixels to the nearest side of the texture. */
export function inset(x: number, y: number): number {
  return Math.min(x, y, SIDE - 1 - x, SIDE - 1 - y);
}

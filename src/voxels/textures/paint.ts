import type { Rgba } from '../color.ts';

export const SIDE = 32;

/** The colour of a pixel, counted from the top left. Every pattern here repeats after `SIDE` pixels. */
export type Painter = (x: number, y: number) => Rgba;

/** 0xrrggbb colours from shadow to highlight. */
export type Palette = readonly number[];

/** Few shades keep the look of drawn pixels. */
const SHADES = 10;

export function wrap(value: number, period = SIDE): number {
  return ((value % period) + period) % period;
}

/** From 0 up to 1. */
export function random(x: number, y: number, salt: number): number {
  let bits = Math.imul(x + 71, 0x2c1b3c6d) ^ Math.imul(y + 37, 0x297a2d39) ^ Math.imul(salt, 0x68e31da5);
  bits = Math.imul(bits ^ (bits >>> 15), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 13), 0x2c1b3c6d);
  return (bits >>> 8) / 2 ** 24;
}

/** Smooth noise from −0.5 to 0.5, with so many bumps across and down. */
export function clouds(x: number, y: number, across: number, down: number, salt: number): number {
  const [u, v] = [(x * across) / SIDE, (y * down) / SIDE];
  const [left, top] = [Math.floor(u), Math.floor(v)];
  const ease = (t: number): number => t * t * (3 - 2 * t);
  const row = (at: number): number => {
    const first = random(wrap(left, across), wrap(at, down), salt);
    return first + (random(wrap(left + 1, across), wrap(at, down), salt) - first) * ease(u - left);
  };
  const upper = row(top);
  return upper + (row(top + 1) - upper) * ease(v - top) - 0.5;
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
  const [width, height] = [SIDE / across, SIDE / down];
  let nearest = { tint: 0, dx: 0, dy: 0, distance: Infinity };
  let second = Infinity;
  for (let neighbor = 0; neighbor < 9; neighbor++) {
    const column = Math.floor(x / width) + (neighbor % 3) - 1;
    const row = Math.floor(y / height) + Math.floor(neighbor / 3) - 1;
    const key = wrap(column, across) + wrap(row, down) * across;
    const dx = x - (column + 0.1 + 0.8 * random(key, 0, salt)) * width;
    const dy = y - (row + 0.1 + 0.8 * random(key, 1, salt)) * height;
    const distance = Math.sqrt(dx * dx + (dy * dy * width * width) / (height * height));
    second = Math.min(second, Math.max(distance, nearest.distance));
    if (distance < nearest.distance) nearest = { tint: random(key, 2, salt) - 0.5, dx, dy, distance };
  }
  return { ...nearest, edge: second - nearest.distance };
}

/** A palette's colour at a brightness from −0.5 to 0.5. */
export function tone(palette: Palette, brightness: number, alpha = 255): Rgba {
  const share = Math.round(Math.min(Math.max(brightness + 0.5, 0), 1) * SHADES) / SHADES;
  const place = share * (palette.length - 1);
  const [from, to] = [palette[Math.floor(place)], palette[Math.ceil(place)]];
  const channel = (shift: number): number => {
    const start = (from >> shift) & 255;
    return Math.round(start + (((to >> shift) & 255) - start) * (place % 1));
  };
  return [channel(16), channel(8), channel(0), alpha];
}

export function darkened([r, g, b, a]: Rgba, factor: number): Rgba {
  return [r * factor, g * factor, b * factor, a];
}

/** A little unevenness for single pixels. */
export function grain(x: number, y: number, strength: number): number {
  return (random(x, y, 99) - 0.5) * strength;
}

/** Pixels to the nearest side of the texture. */
export function inset(x: number, y: number): number {
  return Math.min(x, y, SIDE - 1 - x, SIDE - 1 - y);
}

import { checkInteger, checkNumber, describe } from '../base/check.ts';

/**
 * An sRGB colour: '#rgb', '#rrggbb', '#rrggbbaa', 0xrrggbb, or three or four numbers from 0 to 1.
 *
 * @example
 * const reds: Color[] = ['#f00', '#ff000080', 0xff0000, [1, 0, 0]];
 */
export type Color = string | number | readonly number[];

/** sRGB bytes and alpha, each from 0 to 255. */
export type Rgba = readonly [r: number, g: number, b: number, a: number];

export function parseColor(name: string, color: Color): Rgba {
  if (typeof color === 'number') {
    checkInteger(name, color, 0, 0xffffff);
    return [color >> 16, (color >> 8) & 255, color & 255, 255];
  }
  if (Array.isArray(color) && (color.length === 3 || color.length === 4)) {
    const [r, g, b, a = 255] = color.map((part, i) =>
      Math.round(checkNumber(`${name}[${i}]`, part, 0, 1) * 255),
    );
    return [r, g, b, a];
  }
  if (typeof color === 'string' && /^#([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i.test(color)) {
    const digits = color.length === 4 ? color.replace(/\w/g, '$&$&') : color;
    const [r, g, b, a = 255] = digits.match(/\w\w/g)!.map((pair) => parseInt(pair, 16));
    return [r, g, b, a];
  }
  throw new TypeError(
    `${name} must be '#rrggbb', 0xrrggbb or [r, g, b] from 0 to 1, but is ${describe(color)}.`,
  );
}

/** '#rrggbb', with two more digits when the colour is see-through. */
export function formatColor([r, g, b, a]: Rgba): string {
  const bytes = a === 255 ? [r, g, b] : [r, g, b, a];
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

export function srgbToLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export function linearToSrgb(value: number): number {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055;
}

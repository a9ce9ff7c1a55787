import { clouds, grain, inset, type Painter, type Palette, random, SIDE, tone, wrap } from './paint.ts';

const planks: Painter = (x, y) => {
  const palette = [0x6d4a2a, 0xb58850, 0xddb97c];
  const board = y >> 3;
  const along = wrap(x + [3, 19, 10, 26][board]);
  if (y % 8 === 7 || along === 0) return tone(palette, -0.38);
  if ((along === 3 || along === 29) && y % 8 === 3) return tone(palette, -0.45);
  const figure = clouds(along + board * 9, y, 3, 32, 50) * 0.26;
  return tone(palette, figure + (random(board, 0, 51) - 0.5) * 0.18 + (y % 8 === 0 ? 0.16 : 0));
};

/** Bevelled blocks in staggered courses. */
function masonry(palette: Palette, mortar: Palette, width: number, height: number): Painter {
  return (x, y) => {
    const course = Math.floor(y / height);
    const along = wrap(x + ((course % 2) * width) / 2 + width / 4);
    const [u, v] = [along % width, y % height];
    if (u === width - 1 || v === height - 1) return tone(mortar, grain(x, y, 0.6));
    const bevel = u === 0 || v === 0 ? 0.18 : u === width - 2 || v === height - 2 ? -0.16 : 0;
    const own = (random(Math.floor(along / width), course, 52) - 0.5) * 0.3;
    return tone(palette, own + bevel + clouds(x, y, 8, 8, 53) * 0.16 + grain(x, y, 0.08));
  };
}

/** A glowing pane behind a metal frame with diamond leading. */
function lantern(glow: Palette): Painter {
  return (x, y) => {
    const [dx, dy] = [Math.abs(x - 15.5), Math.abs(y - 15.5)];
    if (inset(x, y) < 2 || dx + dy > 25) return tone([0x3a2d26, 0x8a6c48], inset(x, y) === 1 ? 0.2 : -0.15);
    return tone(glow, 0.62 - Math.hypot(dx, dy) * 0.05 - (dx + dy === 14 ? 0.3 : 0));
  };
}

function isGlint(x: number, y: number): boolean {
  const diagonal = x + y;
  const isNear = (diagonal === 13 || diagonal === 14 || diagonal === 18) && Math.min(x, y) > 3;
  return isNear || (diagonal === 49 && Math.max(x, y) < 28);
}

const glass: Painter = (x, y) => {
  const palette = [0x8fb7c9, 0xcde7f0, 0xffffff];
  if (inset(x, y) === 0) return tone(palette, x === 0 || y === 0 ? 0.15 : -0.25);
  const isCorner = Math.abs(x - 15.5) + Math.abs(y - 15.5) > 27;
  return tone(palette, 0.2, isCorner || isGlint(x, y) ? 255 : 0);
};

const stainedGlass: Painter = (x, y) => {
  const palette = [0xbdbdbd, 0xffffff];
  if (inset(x, y) < 2) return tone(palette, inset(x, y) === 0 ? -0.4 : 0.3, 225);
  return isGlint(x, y) ? tone(palette, 0.5, 190) : tone(palette, 0.2 + clouds(x, y, 3, 3, 54) * 0.4, 135);
};

/** Five pixels wide, a row a number. */
const GLYPHS: Readonly<Record<string, readonly number[]>> = {
  p: [0, 4, 4, 31, 4, 4, 0],
  n: [0, 0, 0, 31, 0, 0, 0],
  x: [17, 17, 10, 4, 10, 17, 17],
  y: [17, 17, 10, 4, 4, 4, 4],
  z: [31, 1, 2, 4, 8, 16, 31],
};

/** A face's name in white, with a white square in the top left corner and a dark bar along the bottom. */
function label(face: string, color: number): Painter {
  return (x, y) => {
    const column = (x - 5) >> 1;
    const row = GLYPHS[face[column < 6 ? 0 : 1]][(y - 10) >> 1] ?? 0;
    const isInk = column >= 0 && column < 11 && column !== 5 && (row >> (4 - (column % 6))) & 1;
    if (isInk || (x < 8 && y < 8)) return tone([0xffffff], 0);
    return tone([y >= SIDE - 4 ? 0x202020 : color], 0);
  };
}

export function craftedPainters(): Record<string, Painter> {
  return {
    planks,
    bricks: masonry([0x7d3428, 0xb3573f, 0xd98a66], [0xa89c8c, 0xcfc5b4], 16, 8),
    stone_bricks: masonry([0x5a5f69, 0x92959a, 0xc0c0bc], [0x41444d, 0x585b63], 32, 16),
    lamp: lantern([0xe08a2e, 0xffd27a, 0xfffbe6]),
    red_lamp: lantern([0xb01c22, 0xff5a48, 0xffd9c8]),
    green_lamp: lantern([0x178a3c, 0x5ce670, 0xe4ffdc]),
    blue_lamp: lantern([0x2145c0, 0x569cff, 0xdff2ff]),
    glass,
    stained_glass: stainedGlass,
    test_px: label('px', 0xdc3232),
    test_nx: label('nx', 0x1eb4be),
    test_py: label('py', 0x32b432),
    test_ny: label('ny', 0xc832c8),
    test_pz: label('pz', 0x3250dc),
    test_nz: label('nz', 0xdcb41e),
    missing: (x, y) => tone([(x ^ y) & 8 ? 0xe036d4 : 0x241a2b], 0),
  };
}

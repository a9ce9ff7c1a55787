/* A shape shows the part of a texture that lies behind it, so these are drawn to fit ../furnishings.ts. */
import { cellAt, clouds, grain, inset, type Painter, type Palette, random, tone, wrap } from './paint.ts';

const TIMBER = [0x5c3d22, 0x9a7042, 0xc9a26a];
const DOOR = [0x46281a, 0x85502c, 0xbd8450];
const CHEST = [0x53301a, 0x9c6430, 0xd29c55];
const IRON = [0x1c1b20, 0x37353c, 0x6a666c];
const BRASS = [0x8a5e1c, 0xd9a83c, 0xffeb9e];
const FIRE = [0xd9480f, 0xffa526, 0xfff3b8];

/** Pixels from the upright line through the middle. */
const aside = (x: number): number => Math.abs(x - 15.5);

/** Upright grain; swap x and y for a rail. */
function wood(palette: Palette, x: number, y: number, brightness = 0): ReturnType<Painter> {
  return tone(palette, brightness + clouds(x, y, 32, 3, 60) * 0.24 + clouds(x, y, 6, 2, 61) * 0.12);
}

function boards(
  palette: Palette,
  across: number,
  along: number,
  width: number,
  brightness = 0,
): ReturnType<Painter> {
  const own = (random(Math.floor(across / width), 0, 62) - 0.5) * 0.14;
  return wood(palette, across, along, brightness + (across % width === 0 ? -0.26 : own));
}

const doorTop: Painter = (x, y) => {
  if (aside(x) > 10) return wood(DOOR, x, y, aside(x) > 15 ? -0.16 : 0.08);
  return wood(DOOR, y, x, inset(x, y) > 5 ? 0.3 : aside(x) > 9 ? -0.14 : 0.04);
};

/** The band across the top carries the knob, on whichever side that is. */
const door: Painter = (x, y) => {
  if (y > 0 && y < 5) return tone(BRASS, (y === 1 ? 0.15 : y === 4 ? -0.35 : -0.1) + grain(x, y, 0.1));
  return inset(x, y) > 5 ? boards(DOOR, x - 1, y, 5, inset(x, y) === 6 ? -0.22 : -0.04) : doorTop(x, y);
};

const trapdoor: Painter = (x, y) => {
  const fromStrap = Math.abs(aside(y) - 9.5);
  if (inset(x, y) === 0) return tone(TIMBER, -0.3);
  if (fromStrap < 1.5 && aside(x) < 14)
    return tone(IRON, fromStrap === 0 && x % 8 === 4 ? 0.5 : 0.1 + grain(x, y, 0.2));
  return Math.abs(Math.hypot(x - 15.5, y - 15.5) - 2.6) < 0.7
    ? tone(IRON, (16 - y) * 0.08)
    : boards(TIMBER, x, y, 8, 0.04);
};

const strap = (x: number, y: number): ReturnType<Painter> =>
  tone(IRON, y % 6 === 3 && aside(x) === 9.5 ? 0.5 : 0.12 + grain(x, y, 0.15));
const chestTop: Painter = (x, y) =>
  Math.abs(aside(x) - 9.5) < 1.5 ? strap(x, y) : boards(CHEST, y + 2, x, 6, 0.08);
const chest: Painter = (x, y) => {
  if (y === 13 || y === 15 || y > 29) return tone(IRON, 0.2 + grain(x, y, 0.15));
  return y === 14 ? tone(IRON, -0.4) : chestTop(x, y);
};
const chestFront: Painter = (x, y) => {
  if (aside(x) > 2 || y < 11 || y > 18) return chest(x, y);
  return aside(x) < 1 && y > 14 && y < 18 ? tone(IRON, -0.3) : tone(BRASS, (15 - y) * 0.06);
};

const flame: Painter = (x, y, phase = 0) =>
  tone(
    FIRE,
    0.3 - Math.abs(y - 13) * 0.055 + clouds(x, y + phase * 32, 16, 6, 63) * 0.6 + (y > 14 ? -0.2 : 0),
  );

const torch: Painter = (x, y, phase) => {
  if (y < 14) return flame(x, y, phase);
  return y < 16 || (y > 22 && y < 26)
    ? tone(IRON, grain(x, y, 0.3))
    : wood(DOOR, x, y, (20 - y) * 0.012 - 0.08);
};

const lantern: Painter = (x, y) => {
  if (y < 16 || y > 29 || aside(x) > 5)
    return tone(IRON, (y === 14 || y === 30 ? 0.2 : -0.1) + grain(x, y, 0.15));
  return tone(FIRE, 0.62 - Math.hypot(x - 15.5, (y - 23.5) * 0.7) * 0.11);
};

/** Plates of crust that sway on the melt. */
const lava: Painter = (x, y, phase = 0) => {
  const turn = phase * 2 * Math.PI;
  const [u, v] = [
    x + Math.sin(turn + (y * Math.PI) / 16) * 1.4,
    y + Math.cos(turn + (x * Math.PI) / 16) * 1.4,
  ];
  const { edge, tint } = cellAt(wrap(u), wrap(v), 3, 3, 64);
  const crust = Math.min(Math.max(edge - 0.6 + clouds(u, v, 4, 4, 68) * 5, 0), 4) * (0.13 + tint * 0.1);
  const heat = 0.2 - crust + Math.sin(turn + tint * 12) * 0.05 + clouds(u, v, 10, 10, 65) * 0.3;
  return tone([0x38100c, 0x86200a, 0xc8440a, 0xf07f16, 0xffc850], heat);
};

const pane: Painter = (x, y) => {
  if (inset(x, y) === 0 || aside(x) < 1 || aside(y) < 1) return wood(TIMBER, x, y, -0.1);
  return tone([0xffffff], 0, (x + y === 9 || x + y === 10) && Math.min(x, y) > 2 ? 255 : 0);
};

/** Nearly white, to be tinted. */
const concrete: Painter = (x, y) =>
  tone(
    [0xd8d8d8, 0xffffff],
    0.1 + clouds(x, y, 4, 4, 66) * 0.3 + grain(x, y, 0.25) - (random(x, y, 67) < 0.02 ? 0.35 : 0),
  );

const carpet: Painter = (x, y) => {
  const diamond = (aside(x) + aside(y)) % 16;
  return tone(
    [0xb4b4b4, 0xffffff],
    (diamond === 0 || diamond === 5 ? 0.45 : diamond === 14 ? -0.2 : 0.08) +
      ((x + y) & 1) * 0.1 +
      grain(x, y, 0.14),
  );
};

export function furnishedPainters(): Record<string, Painter> {
  return {
    timber: (x, y) => wood(TIMBER, x, y, 0.06),
    iron: (x, y) => tone(IRON, grain(x, y, 0.2)),
    door,
    door_top: doorTop,
    trapdoor,
    chest,
    chest_top: chestTop,
    chest_front: chestFront,
    chest_inside: (x, y) =>
      aside(x) < 11 && aside(y) < 9 ? tone([0x4a1018, 0x8f2230], grain(x, y, 0.4)) : wood(CHEST, y, x, 0.1),
    flame: (x, y, phase) => flame(x, 12 + (y & 1), phase),
    torch,
    lantern,
    lava,
    pane,
    concrete,
    carpet,
  };
}

import { cellAt, clouds, darkened, grain, type Painter, type Palette, random, tone, wrap } from './paint.ts';

const GRASS = [0x467a34, 0x71a344, 0xa8c862];
const FOREST_GRASS = [0x3a6c32, 0x609640, 0x91b957];
const DIRT = [0x5e422e, 0x8e6c47, 0xb79565];
const STONE = [0x5d5f68, 0x8f8f90, 0xbebbb3];
const SNOW = [0xc2d3ea, 0xeaf1f9, 0xffffff];

/** Short blades with bright tips, over soft patches. */
function turf(palette: Palette): Painter {
  return (x, y) => {
    let brightness = clouds(x, y, 4, 4, 1) * 0.16 + clouds(x, y, 16, 8, 2) * 0.2;
    for (let down = 0; down < 4; down++) {
      if (random(x, wrap(y - down), 3) < 0.055) brightness += [0.24, 0.14, 0.04, -0.17][down];
    }
    return tone(palette, brightness);
  };
}

const dirt: Painter = (x, y) => {
  const { tint, dy, distance, edge } = cellAt(x, y, 6, 7, 4);
  if (tint > 0.36 && distance < 1.7) return tone([0x6f6256, 0xb3a48e], -dy * 0.25);
  const clod = tint * 0.16 - dy * 0.03 - (edge < 0.7 ? 0.08 : 0);
  return tone(DIRT, clod + clouds(x, y, 8, 8, 5) * 0.2 + grain(x, y, 0.1));
};

/** Dirt with a ragged fringe of its cover, which casts a shadow. */
function fringed(cover: Painter, raggedness: number): Painter {
  return (x, y) => {
    const hem = Math.round(19 + clouds(x, 0, 5, 1, 6) * 5 + clouds(x, 0, 16, 1, 7) * raggedness);
    if (y < hem) return darkened(cover(x, y), y >= hem - 2 ? 0.88 : 1);
    return darkened(dirt(x, y), Math.min(0.74 + (y - hem) * 0.1, 1));
  };
}

const stone: Painter = (x, y) => {
  const { tint, dy, edge } = cellAt(x, y, 3, 5, 8);
  const seam = edge < 1.3 && clouds(x, y, 5, 5, 9) > -0.08 ? (dy > 0 ? -0.17 : 0.1) : 0;
  return tone(STONE, tint * 0.17 - dy * 0.012 + seam + clouds(x, y, 8, 16, 10) * 0.14 + grain(x, y, 0.05));
};

const snow: Painter = (x, y) => {
  const drift = clouds(x, y, 4, 6, 11) * 0.3 + clouds(x, y, 8, 12, 12) * 0.16;
  return tone(SNOW, random(x, y, 13) < 0.02 ? 0.5 : drift + 0.05);
};

const sand: Painter = (x, y) => {
  const ripple = Math.abs(wrap(y + clouds(x, y, 3, 2, 14) * 9, 8) - 4) / 4 - 0.5;
  return tone([0xc4a56c, 0xe2cb93, 0xf6e8bd], ripple * 0.16 + grain(x, y, 0.2));
};

function pebbles(palette: Palette, count: number, gap: number): Painter {
  return (x, y) => {
    const { tint, dx, dy, edge } = cellAt(x, y, count, count, 15);
    if (edge < gap) return tone(palette, -0.36 + grain(x, y, 0.15));
    const rounding = -(dx * 0.5 + dy) * count * (edge < gap + 1.6 ? 0.011 : 0.003);
    return tone(palette, 0.04 + tint * 0.36 + rounding + grain(x, y, 0.09));
  };
}

/** Flat slabs, weathered along their beds. */
function bedded(palette: Palette): Painter {
  return (x, y) => {
    const { tint, dy, edge } = cellAt(x, y, 2, 4, 16);
    const ledge = edge < 2 ? (dy > 0 ? -0.2 : 0.13) : 0;
    return tone(palette, tint * 0.2 + ledge + clouds(x, y, 6, 8, 17) * 0.16 + grain(x, y, 0.14));
  };
}

/** Faceted nuggets, sunk into stone. */
function ore(palette: Palette, salt: number, radius = 3.4): Painter {
  return (x, y) => {
    const { tint, dx, dy } = cellAt(x, y, 3, 3, salt);
    const beyond = Math.abs(dx) * 0.75 + Math.abs(dy) * 0.9 - radius - tint * 2 + clouds(x, y, 16, 16, salt);
    if (beyond > 0) return darkened(stone(x, y), beyond < 1 && dy > -1 ? 0.7 : 1);
    return tone(palette, (dx < 0 ? 0.12 : -0.08) + (dy < 0 ? 0.2 : -0.18) + (beyond < -2 ? 0.2 : 0));
  };
}

const water: Painter = (x, y) => {
  const { edge } = cellAt(wrap(x + clouds(x, y, 4, 4, 18) * 5), y, 3, 4, 19);
  return tone([0x1f68a8, 0x2f8ac4, 0x62b9dd], clouds(x, y, 3, 5, 20) * 0.2 + (edge < 1 ? 0.1 : 0), 170);
};

const ice: Painter = (x, y) => {
  const { tint, edge } = cellAt(x, y, 2, 2, 21);
  const streak = clouds(wrap(x + y), 0, 8, 1, 22) * 0.25;
  return tone([0x86b8e8, 0xb1d9f5, 0xf0fbff], edge < 0.9 ? 0.4 : tint * 0.3 + streak, edge < 0.9 ? 225 : 185);
};

export function groundPainters(): Record<string, Painter> {
  return {
    grass_top: turf(GRASS),
    grass_side: fringed(turf(GRASS), 7),
    forest_grass_top: turf(FOREST_GRASS),
    forest_grass_side: fringed(turf(FOREST_GRASS), 7),
    snowy_grass_side: fringed(snow, 2),
    dirt,
    stone,
    snow,
    sand,
    water,
    ice,
    gravel: pebbles([0x57524f, 0x8d8680, 0xc0b7aa], 7, 0.6),
    cobblestone: pebbles([0x41454e, 0x83868b, 0xb6b6b1], 4, 1),
    sandstone: bedded([0xb48a55, 0xdcb97e, 0xf2dba6]),
    red_sandstone: bedded([0x93472c, 0xc56f41, 0xe39d63]),
    coal_ore: ore([0x121318, 0x262830, 0x555a68], 23),
    iron_ore: ore([0x8a5236, 0xc98f68, 0xf2d2b3], 24),
    gold_ore: ore([0xa86a12, 0xf0bd32, 0xfff3a6], 25),
    crystal_ore: ore([0x1d6fc4, 0x48d5f2, 0xe6ffff], 26, 4.4),
  };
}

import {
  cellAt,
  clouds,
  grain,
  inset,
  type Painter,
  type Palette,
  random,
  SIDE,
  tone,
  wrap,
} from './paint.ts';

const BARK = [0x493523, 0x7a5a39, 0xa58255];
const BIRCH_BARK = [0xaaa79c, 0xe0ddd0, 0xfaf8ef];
const PINE_BARK = [0x3a2820, 0x654533, 0x8f6645];
const STEM = [0x3e7231, 0x6ca142, 0xb0cf68];
const CACTUS = [0x2b6238, 0x4d9448, 0x86c063];

function bark(palette: Palette, plates: number): Painter {
  return (x, y) => {
    const { tint, dx, edge } = cellAt(x, y, 6, plates, 30);
    const ridge = edge < 0.8 ? -0.3 : 0.06 + tint * 0.22 - dx * 0.05;
    return tone(palette, ridge + clouds(x, y, 16, 4, 31) * 0.22);
  };
}

const birchBark: Painter = (x, y) => {
  const { tint, dx, dy } = cellAt(x, y, 2, 5, 32);
  if (Math.abs(dx) * 0.22 + Math.abs(dy) < 1.25 + tint) return tone([0x2f2b2a, 0x615a52], grain(x, y, 0.8));
  return tone(BIRCH_BARK, 0.08 + clouds(x, y, 4, 16, 33) * 0.4);
};

function rings(wood: Palette, rind: Painter): Painter {
  return (x, y) => {
    if (inset(x, y) < 2) return rind(x, y);
    const radius = ((x - 15.5) ** 4 + (y - 15.5) ** 4) ** 0.25 + clouds(x, y, 4, 4, 34) * 1.4;
    return tone(wood, (radius % 3.6 < 1.1 ? -0.24 : 0.1) + grain(x, y, 0.12));
  };
}

/** Overlapping leaves, lit from above. The gaps keep a leaf colour, so that mipmaps do not darken. */
function foliage(palette: Palette, salt: number): Painter {
  return (x, y) => {
    const { tint, dx, dy, distance, edge } = cellAt(x, y, 7, 7, salt);
    if (distance > 2.75 && clouds(x, y, 6, 6, salt) > -0.1) return tone(palette, -0.1, 0);
    const lit = edge < 0.7 && dy > 0 ? -0.22 : -(dy + dx * 0.4) * 0.06;
    return tone(palette, tint * 0.36 + lit + clouds(x, y, 3, 3, salt) * 0.18);
  };
}

const needles: Painter = (x, y) => {
  const palette = [0x1a4236, 0x2f6b48, 0x5c9a62];
  const { tint, dx, dy, distance, edge } = cellAt(x, y, 4, 5, 35);
  const isNeedle = wrap(Math.round(dy - Math.abs(dx)), 3) !== 0;
  if (!isNeedle && distance > 3 && edge < 3) return tone(palette, -0.1, 0);
  return tone(palette, tint * 0.24 + (isNeedle ? 0.06 + dy * 0.04 : -0.24));
};

/** Curved strokes that fan out from the ground. */
function tuft(palette: Palette, blades: number, height: number, spread: number, salt: number): Painter {
  return (x, y) => {
    const up = SIDE - 1 - y;
    for (let blade = 0; blade < blades; blade++) {
      const side = ((blade * 7) % blades) / (blades - 1) - 0.5;
      const length = height * (1 - Math.abs(side) * 0.6) * (0.65 + 0.35 * random(blade, 0, salt));
      const along = up / length;
      if (along > 1) continue;
      const center =
        15.5 + side * (spread + (28 - spread) * along * along) + (random(blade, 1, salt) - 0.5) * 4 * along;
      if (Math.abs(x - center) < 1.15 - along * 0.6) {
        return tone(palette, along * 0.55 - 0.22 + (random(blade, 2, salt) - 0.5) * 0.25);
      }
    }
    return tone(palette, 0, 0);
  };
}

const BLOOMS = [
  { centerX: 14, centerY: 11, radius: 4.6 },
  { centerX: 23, centerY: 17, radius: 4 },
  { centerX: 7, centerY: 20, radius: 3.6 },
];

function flower(petals: Palette, heart: number, lobes: number): Painter {
  const leaves = tuft(STEM, 5, 10, 6, 36);
  return (x, y) => {
    for (const { centerX, centerY, radius } of BLOOMS) {
      const distance = Math.hypot(x - centerX, y - centerY);
      if (distance > radius * 1.1) continue;
      const reach = radius * (0.9 + 0.2 * Math.cos(Math.atan2(x - centerX, centerY - y) * lobes));
      if (distance < radius * 0.3) return tone([heart], 0);
      if (distance < reach) return tone(petals, (distance / radius - 0.55) * 0.5 + (centerY - y) * 0.06);
    }
    for (const { centerX, centerY } of BLOOMS) {
      const down = (y - centerY) / (SIDE - centerY);
      if (down > 0 && Math.abs(x - centerX - (15.5 - centerX) * down * down * 0.8) < 0.75)
        return tone(STEM, -0.15);
    }
    return y < 22 ? tone(petals, 0, 0) : leaves(x, y);
  };
}

const cactus: Painter = (x, y) => {
  const rib = wrap(x - 4, 6);
  if (rib === 2 && wrap(y + Math.floor((x + 2) / 6) * 4, 8) === 0) return tone([0xf3ecc0], 0);
  return tone(CACTUS, [-0.1, 0.12, 0.22, 0.05, -0.1, -0.3][rib] + clouds(x, y, 8, 4, 37) * 0.15);
};

const cactusTop: Painter = (x, y) => {
  const distance = Math.hypot(x - 15.5, y - 15.5);
  if (distance < 3.2) return tone([0xf7d774, 0xe8608c], distance / 3 - 0.5);
  return tone(CACTUS, Math.cos(Math.atan2(x - 15.5, y - 15.5) * 8) * 0.17 + 0.2 - distance * 0.018);
};

export function plantPainters(): Record<string, Painter> {
  return {
    log: bark(BARK, 2),
    log_top: rings([0x946b3d, 0xc39a5e, 0xe0bf86], bark(BARK, 2)),
    birch_log: birchBark,
    birch_log_top: rings([0xb79d6b, 0xdcc794, 0xf1e3b9], birchBark),
    pine_log: bark(PINE_BARK, 3),
    pine_log_top: rings([0x81532f, 0xb07e4b, 0xd1a56d], bark(PINE_BARK, 3)),
    leaves: foliage([0x2a5a2d, 0x4f8a38, 0x8dba52], 38),
    birch_leaves: foliage([0x4b7c2c, 0x82b040, 0xc0d968], 39),
    autumn_leaves: foliage([0xa63c1c, 0xe27d26, 0xf9c24a], 40),
    blossom_leaves: foliage([0xc9779a, 0xeeb0c6, 0xfde8ec], 41),
    pine_leaves: needles,
    tall_grass: tuft(STEM, 11, 24, 16, 42),
    dry_bush: tuft([0x6b4a2a, 0xa17c48, 0xd3b377], 9, 25, 2, 43),
    red_flower: flower([0xa81f2b, 0xe63e38, 0xff8467], 0x3a2026, 4),
    yellow_flower: flower([0xe09a1c, 0xfad23c, 0xfff3a0], 0xb5651d, 6),
    blue_flower: flower([0x4549bd, 0x6c87f0, 0xb9ccff], 0xfff0b0, 5),
    cactus,
    cactus_top: cactusTop,
  };
}

import type { PlainLook } from '../block-looks.ts';
import type { Attributes, VoxFile } from './vox-file.ts';

const CUBE_LEVELS = [0xff, 0xcc, 0x99, 0x66, 0x33, 0x00];
const RAMP_LEVELS = [0xee, 0xdd, 0xbb, 0xaa, 0x88, 0x77, 0x55, 0x44, 0x22, 0x11];
const CUBE_COLORS = 215;

/** Fully clear glass shows only by refraction, which blocks do not have. */
const FAINTEST_GLASS = 24;

/** The default palette is a 6³ colour cube without black, and then ramps of red, green, blue and grey. */
function defaultColor(entry: number): number[] {
  if (entry < CUBE_COLORS) return [36, 6, 1].map((period) => CUBE_LEVELS[Math.floor(entry / period) % 6]);
  const ramp = Math.floor((entry - CUBE_COLORS) / 10);
  const level = RAMP_LEVELS[(entry - CUBE_COLORS) % 10];
  return [0, 1, 2].map((channel) => (ramp === 3 || ramp === channel ? level : 0));
}

/** The first of the keys that holds a number. MagicaVoxel has renamed them over the years. */
function amount(material: Attributes, keys: readonly string[], fallback: number): number {
  const values = keys.map((key) => parseFloat(material.get(key) ?? ''));
  return Math.max(0, values.find(Number.isFinite) ?? fallback);
}

function alphaOf(material: Attributes): number {
  const type = material.get('_type');
  let clearness = 0;
  if (type === '_glass') clearness = amount(material, ['_trans', '_alpha', '_weight'], 0.5);
  if (type === '_blend') clearness = amount(material, ['_trans', '_alpha'], 0);
  return Math.max(FAINTEST_GLASS, Math.round(255 * (1 - clearness)));
}

function glowOf(material: Attributes): number {
  if (material.get('_type') !== '_emit') return 0;
  const power = amount(material, ['_emit', '_weight'], 1) * (1 + amount(material, ['_flux'], 0));
  return power > 0 ? Math.min(15, Math.max(1, Math.round(15 * power))) : 0;
}

/** The look of a colour index from 1 to 255. The palette's own alpha means nothing in MagicaVoxel, and a short palette ends in the default one. */
export function lookOfIndex({ rgba, materials }: VoxFile, index: number): PlainLook {
  const [r, g, b] =
    rgba && rgba.length >= index * 4 ? rgba.subarray((index - 1) * 4) : defaultColor(index - 1);
  const material = materials.get(index) ?? new Map();
  return { color: [r, g, b, alphaOf(material)], glow: glowOf(material) };
}

/** The MATL attributes that `lookOfIndex` reads back as this look; none for a matte colour. */
export function materialOf({ color, glow }: PlainLook): Record<string, string> | undefined {
  if (glow > 0) return { _type: '_emit', _emit: (glow / 15).toFixed(4), _flux: '0' };
  if (color[3] === 255) return undefined;
  const clearness = (1 - color[3] / 255).toFixed(4);
  return { _type: '_glass', _trans: clearness, _alpha: clearness, _rough: '0.1', _ior: '0.3', _ri: '1.3' };
}

import { MESHER_KINDS, type MesherKind } from '../meshing/mesher.ts';
import { QUALITIES, VIEWS } from '../render/frame.ts';
import { checkChoice, checkKeys, checkNumber } from '../base/check.ts';
import { CHUNK_SIZES, type ChunkSize } from '../base/space.ts';

/** All that can be changed while the engine runs, with `engine.configure`. */
export interface Settings {
  readonly chunkSize: ChunkSize;
  /** In blocks. */
  readonly viewDistance: number;
  /** Beyond this many blocks, the view goes on in coarser levels of detail. */
  readonly detailDistance: number;
  readonly mesher: MesherKind;
  readonly ambientOcclusion: boolean;
  /** Whether chunks are drawn from face records, or from the ordinary vertices of `chunkToMesh`. */
  readonly vertexFormat: 'packed' | 'vertices';
  readonly quality: (typeof QUALITIES)[number];
  /** The most pixels that are drawn. A canvas with more is stretched. */
  readonly maxPixels: number;
  /**
   * Below this many frames a second, the engine lowers the resolution, then the quality, then the
   * view, but none that was chosen. 0 turns that off.
   */
  readonly targetFrameRate: number;
  readonly view: (typeof VIEWS)[number];
  readonly chunkBorders: boolean;
  readonly occlusionCulling: boolean;
  /** Whether the built-in terrain comes from the compute shader, or from its twin in the workers. */
  readonly generation: 'gpu' | 'cpu';
  /** Sets the clock: 0 is midnight, 0.25 sunrise and 0.5 noon. */
  readonly timeOfDay: number;
  /** In seconds; 0 stops the clock. */
  readonly dayLength: number;
  /** When false, the clock, the waves and the clouds stand still, and a frame is drawn only after a change. */
  readonly animate: boolean;
  /** Keeps plants still, and particles and weather calm. Default: whether the user's system asks for that. */
  readonly reducedMotion: boolean;
  /** Whether to time the GPU's passes, for `stats.passTimes`. */
  readonly measurePasses: boolean;
}

export type SettingRange<Value> =
  { readonly choices: readonly Value[] } | { readonly min: number; readonly max: number };

export const MIN_VIEW_DISTANCE = 16;
export const MIN_DETAIL_DISTANCE = 64;
const [MIN_PIXELS, MAX_PIXELS] = [320 * 180, 3840 * 2160];
const SWITCH = { choices: [true, false] };

/** The values that each setting takes. */
export const SETTINGS: { readonly [Name in keyof Settings]: SettingRange<Settings[Name]> } = {
  chunkSize: { choices: CHUNK_SIZES },
  viewDistance: { min: MIN_VIEW_DISTANCE, max: 16_384 },
  detailDistance: { min: MIN_DETAIL_DISTANCE, max: 512 },
  mesher: { choices: MESHER_KINDS },
  ambientOcclusion: SWITCH,
  vertexFormat: { choices: ['packed', 'vertices'] },
  quality: { choices: QUALITIES },
  maxPixels: { min: MIN_PIXELS, max: MAX_PIXELS },
  targetFrameRate: { min: 0, max: 240 },
  view: { choices: VIEWS },
  chunkBorders: SWITCH,
  occlusionCulling: SWITCH,
  generation: { choices: ['gpu', 'cpu'] },
  timeOfDay: { min: 0, max: 1 },
  dayLength: { min: 0, max: 86_400 },
  animate: SWITCH,
  reducedMotion: SWITCH,
  measurePasses: SWITCH,
};

const matches = (query: string): boolean => typeof matchMedia === 'function' && matchMedia(query).matches;

/** A phone or a tablet: it is worked with a finger, or its screen is small and dense. */
export function isHandheld(): boolean {
  if (typeof matchMedia !== 'function') return false;
  const isSmall = Math.min(screen.width, screen.height) < 500 && devicePixelRatio >= 2;
  return isSmall || matches('(pointer: coarse)');
}

/** These keep a phone or a tablet within 128 MiB in all. */
const HANDHELD = { viewDistance: 1024, detailDistance: 128, quality: 'medium', maxPixels: 1e6 } as const;
/** A software adapter reaches no frame rate that is worth giving anything up for. */
const SOFTWARE = { viewDistance: 96, detailDistance: 192, quality: 'low', targetFrameRate: 0 } as const;

export function defaultSettings(isSoftware: boolean): Settings {
  return {
    chunkSize: 32,
    viewDistance: 4096,
    detailDistance: 256,
    mesher: 'greedy',
    ambientOcclusion: true,
    vertexFormat: 'packed',
    quality: 'high',
    maxPixels: MAX_PIXELS,
    targetFrameRate: 60,
    view: 'shaded',
    chunkBorders: false,
    occlusionCulling: true,
    generation: 'gpu',
    timeOfDay: 0.38,
    dayLength: 1200,
    animate: true,
    reducedMotion: matches('(prefers-reduced-motion: reduce)'),
    measurePasses: false,
    ...(isHandheld() && HANDHELD),
    ...(isSoftware && SOFTWARE),
  };
}

/** Half the view, with less of it in full detail. */
export function shorterView({ viewDistance, detailDistance }: Settings): Partial<Settings> {
  return {
    viewDistance: Math.max(Math.floor(viewDistance / 2), MIN_VIEW_DISTANCE),
    detailDistance: Math.max(Math.floor(detailDistance * 0.75), MIN_DETAIL_DISTANCE),
  };
}

/** One step down in everything that strains a GPU, for one that fails while it draws `pixels`. */
export function lighterSettings(settings: Settings, pixels: number): Settings {
  return {
    ...settings,
    ...shorterView(settings),
    quality: QUALITIES[Math.max(QUALITIES.indexOf(settings.quality) - 1, 0)],
    maxPixels: Math.max(Math.floor(Math.min(pixels, settings.maxPixels) / 2), MIN_PIXELS),
  };
}

/** Returns the settings that are given, all checked. */
export function checkSettings(settings: Partial<Settings>): Partial<Settings> {
  checkKeys('The settings', settings, Object.keys(SETTINGS));
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    const range: SettingRange<unknown> = SETTINGS[name as keyof Settings];
    if ('choices' in range) checkChoice(name, value, range.choices);
    else checkNumber(name, value, range.min, range.max);
  }
  return Object.fromEntries(given);
}

/** The valid part of settings from a save, which may be damaged or come from another version. */
export function usableSettings(saved: object = {}): Partial<Settings> {
  const isValid = ([name, value]: [string, unknown]): boolean => {
    try {
      return Boolean(checkSettings({ [name]: value }));
    } catch {
      return false;
    }
  };
  return Object.fromEntries(Object.entries(saved).filter(isValid));
}

import type { Tone } from './synth.ts';

/** How a kind of block sounds: a scrape of noise over a knock. */
interface Material {
  /** Blocks whose names match are of this material. The first that fits counts. */
  readonly names: RegExp;
  readonly scrape: readonly [pitch: number, sharpness: number, grains: number, seconds: number];
  readonly knock: readonly [pitch: number, seconds: number, volume: number];
}

const MATERIALS = {
  snow: { names: /snow/, scrape: [1400, 3, 16, 0.02], knock: [70, 0.08, 0.2] },
  leaves: {
    names: /leaves|flower|bush|tall_grass|fern|sapling|vine/,
    scrape: [4600, 0.9, 12, 0.04],
    knock: [120, 0.05, 0.05],
  },
  grass: { names: /grass|moss|hay/, scrape: [2400, 0.8, 7, 0.05], knock: [85, 0.09, 0.35] },
  sand: { names: /sand(?!stone)|powder/, scrape: [3200, 0.5, 4, 0.12], knock: [70, 0.08, 0.15] },
  soil: { names: /dirt|gravel|mud|clay|soil/, scrape: [900, 1.2, 10, 0.03], knock: [80, 0.09, 0.4] },
  glass: { names: /glass|(\b|_)ice\b|crystal|lamp/, scrape: [5200, 30, 3, 0.12], knock: [1900, 0.1, 0.2] },
  cloth: { names: /carpet|wool|cactus/, scrape: [420, 0.9, 3, 0.09], knock: [75, 0.08, 0.25] },
  metal: {
    names: /lantern|chain|(iron|gold|copper)(?!_ore)/,
    scrape: [2500, 40, 3, 0.2],
    knock: [620, 0.25, 0.3],
  },
  wood: {
    names: /plank|log|wood|door|fence|gate|post|chest|ladder|torch/,
    scrape: [700, 5, 2, 0.05],
    knock: [190, 0.11, 0.7],
  },
  stone: { names: /^/, scrape: [1800, 2, 2, 0.035], knock: [130, 0.05, 0.45] },
} as const satisfies Record<string, Material>;

/** What a block sounds like when it is walked on, broken or placed. */
export type SoundMaterial = keyof typeof MATERIALS;

export const MATERIAL_NAMES = /* @__PURE__ */ Object.keys(MATERIALS) as SoundMaterial[];

export const guessMaterial = (blockName: string): SoundMaterial =>
  MATERIAL_NAMES.find((material) => MATERIALS[material].names.test(blockName))!;

/** `force` is about 1 for a step. A harder blow is lower, louder, and leaves more crumbs. */
function blow({ scrape, knock }: Material, force: number, crumbSeconds: number): Tone[] {
  const [pitch, sharpness, grains, seconds] = scrape;
  const volume = Math.min(1, 0.3 * force);
  return [
    {
      pitch: [knock[0] * 1.15, knock[0] * 0.85],
      seconds: knock[1] * Math.sqrt(force),
      volume: knock[2] * volume,
    },
    { wave: 'noise', pitch, sharpness, seconds: seconds * force, volume: volume * 0.6, attack: 0.08 },
    {
      wave: 'noise',
      pitch: [pitch, pitch * 0.8],
      sharpness,
      seconds,
      volume: volume * 0.45,
      attack: 0.15,
      grains: [Math.ceil(grains * (0.5 + crumbSeconds * 8)), crumbSeconds],
    },
  ];
}

const noise = (pitch: Tone['pitch'], seconds: number, volume: number, rest?: Partial<Tone>): Tone => ({
  wave: 'noise',
  pitch,
  seconds,
  volume,
  ...rest,
});

/** Notes one after another, in semitones from the A of 440 Hz. The last rings on. */
const tune = (wave: Tone['wave'], beat: number, volume: number, ...notes: number[]): Tone[] =>
  notes.map((note, index) => ({
    wave,
    volume,
    pitch: 440 * 2 ** (note / 12),
    delay: index * beat,
    seconds: beat * (index === notes.length - 1 ? 5 : 2),
  }));

const bubbles = (pitch: number, volume: number, count: number, seconds: number): Tone => ({
  pitch: [pitch, pitch * 1.7],
  seconds: 0.05,
  volume,
  attack: 0.15,
  grains: [count, seconds],
});

/** Long grains of noise that overlap into a steady sound. */
const bed = (pitch: Tone['pitch'], sharpness: number, volume: number, count: number): Tone =>
  noise(pitch, 2.4, volume, { sharpness, attack: 0.4, grains: [count, LOOP_SECONDS] });

export const LOOP_SECONDS = 6;
export const LOOPS = ['wind', 'rain', 'water', 'lava'];

/** Made on demand, so that an app without sound can drop this module. */
export function builtInSounds(): Map<string, readonly Tone[]> {
  const sounds = new Map<string, readonly Tone[]>(
    Object.entries({
      open: [
        noise(2200, 0.03, 0.3, { sharpness: 4 }),
        {
          wave: 'saw',
          pitch: [210, 340],
          seconds: 0.32,
          delay: 0.04,
          volume: 0.16,
          attack: 0.4,
          vibrato: [38, 0.12],
        },
      ],
      close: [...blow(MATERIALS.wood, 2, 0.03), noise(2600, 0.025, 0.25, { sharpness: 5, delay: 0.07 })],
      splash: [noise([2400, 700], 0.55, 0.55, { attack: 0.06 }), bubbles(520, 0.2, 12, 0.5)],
      swim: [noise([600, 1100], 0.4, 0.18, { attack: 0.4 }), bubbles(450, 0.08, 4, 0.35)],
      wind: [bed([260, 380], 1.8, 0.3, 12), bed([640, 520], 9, 0.09, 5)],
      rain: [
        bed(3600, 0.6, 0.16, 18),
        bed(700, 0.7, 0.09, 12),
        noise(3000, 0.012, 0.2, { sharpness: 5, grains: [420, 6] }),
      ],
      water: [bed([420, 820], 1, 0.17, 7), bubbles(640, 0.06, 70, 6)],
      lava: [bed(80, 1.5, 0.35, 10), bubbles(130, 0.25, 14, 6), noise(2800, 0.01, 0.15, { grains: [30, 6] })],
      thunder: [noise([900, 200], 0.5, 0.5), noise([130, 50], 1.6, 0.7, { attack: 0.1, grains: [6, 1.8] })],
      bird: [0, 0.13, 0.26].map((delay, index): Tone => ({
        pitch: index < 2 ? [2900, 4100] : [4300, 2700],
        seconds: index < 2 ? 0.08 : 0.2,
        delay,
        volume: 0.2,
        attack: 0.3,
        vibrato: [45, 0.04],
      })),
      cricket: [0, 0.05, 0.1, 0.4, 0.45, 0.5].map((delay) => ({
        pitch: 4400,
        seconds: 0.04,
        delay,
        volume: 0.1,
        attack: 0.4,
      })),
      bleat: [
        { wave: 'saw', pitch: [400, 340], seconds: 0.7, volume: 0.3, attack: 0.25, vibrato: [11, 0.07] },
      ],
      quack: [0, 0.2].map((delay): Tone => ({
        wave: 'saw',
        pitch: [520, 330],
        seconds: 0.15,
        delay,
        volume: 0.3,
        attack: 0.2,
      })),
      jump: [{ wave: 'square', pitch: [190, 520], seconds: 0.18, volume: 0.25 }],
      throw: [noise([500, 2400], 0.22, 0.5, { sharpness: 3, attack: 0.35 })],
      hit: [{ pitch: [240, 70], seconds: 0.14, volume: 0.7 }, noise([1600, 500], 0.09, 0.5)],
      hurt: [
        { wave: 'saw', pitch: [330, 110], seconds: 0.3, volume: 0.5, vibrato: [30, 0.1] },
        noise(500, 0.12, 0.4),
      ],
      pop: [{ pitch: [280, 1100], seconds: 0.09, volume: 0.6 }, bubbles(700, 0.2, 4, 0.2)],
      explode: [noise([1400, 70], 1, 0.9), { pitch: [110, 30], seconds: 0.6, volume: 0.7 }],
      pickup: tune('sine', 0.07, 0.35, 10, 17),
      win: tune('square', 0.12, 0.22, 3, 7, 10, 15, 19),
      lose: tune('saw', 0.2, 0.3, -2, -4, -6, -11),
    } satisfies Record<string, Tone[]>),
  );
  for (const name of MATERIAL_NAMES) {
    sounds.set(`step/${name}`, blow(MATERIALS[name], 1, 0.1));
    sounds.set(`place/${name}`, blow(MATERIALS[name], 2, 0.04));
    sounds.set(`break/${name}`, blow(MATERIALS[name], 2.6, 0.28));
  }
  return sounds;
}

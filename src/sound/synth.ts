import { checkChoice, checkInteger, checkKeys, checkNumber } from '../base/check.ts';

export const SAMPLE_RATE = 32_000;
const MAX_TONES = 64;
/** Of all tones and their copies together, which bounds the time that a sound takes to make. */
const MAX_SECONDS = 120;
const WAVES = ['sine', 'square', 'saw', 'noise'] as const;
/** The pitch and the envelope change once in this many samples. */
const STRIDE = 16;
const NOISE_LEVEL = 0.35;

/**
 * One part of a synthesised sound: it swells, glides and dies away.
 * @example
 * const boing: Tone = { wave: 'saw', pitch: [120, 480], seconds: 0.4, vibrato: [14, 0.1] };
 */
export interface Tone {
  /** Default: 'sine'. */
  readonly wave?: (typeof WAVES)[number];
  /** From 20 to 15,000 Hz, or two of those to glide between. Noise has the middle of its band here. */
  readonly pitch: number | readonly [from: number, to: number];
  /** Up to 10. */
  readonly seconds: number;
  /** From 0 to 1. Default: 0.5. */
  readonly volume?: number;
  /** Seconds before it starts, up to 10. Default: 0. */
  readonly delay?: number;
  /** The share of its time in which it swells. Default: 0.02. */
  readonly attack?: number;
  /** How narrow a band of noise is, from 0.3 for a hiss to 50 for a whistle. Default: 1. */
  readonly sharpness?: number;
  /** How often a second the pitch wavers, and by what share. */
  readonly vibrato?: readonly [rate: number, depth: number];
  /** How many copies are strewn over how many seconds, at varying pitch and volume: a crunch, or bubbles. */
  readonly grains?: readonly [count: number, seconds: number];
}

const glideOf = ({ pitch }: Tone): readonly number[] =>
  typeof pitch === 'object' && pitch ? pitch : [pitch, pitch];

/** Returns a checked copy. */
export function checkTones(given: Tone | readonly Tone[]): Tone[] {
  const tones = [given].flat();
  checkInteger('The number of tones', tones.length, 1, MAX_TONES);
  let total = 0;
  for (const tone of tones) {
    checkKeys('A tone', tone, 'wave pitch seconds volume delay attack sharpness vibrato grains'.split(' '));
    const { vibrato = [0, 0], grains = [1, 0] } = tone;
    checkChoice('wave', tone.wave ?? 'sine', WAVES);
    for (const end of [0, 1]) checkNumber('pitch', glideOf(tone)[end], 20, 15_000);
    checkNumber('volume', tone.volume ?? 0, 0, 1);
    checkNumber('delay', tone.delay ?? 0, 0, 10);
    checkNumber('attack', tone.attack ?? 0, 0, 1);
    checkNumber('sharpness', tone.sharpness ?? 1, 0.3, 50);
    checkNumber('vibrato[0]', vibrato?.[0], 0, 200);
    checkNumber('vibrato[1]', vibrato[1], 0, 0.9);
    checkNumber('grains[1]', grains?.[1], 0, 10);
    total += checkNumber('seconds', tone.seconds, 0.001, 10) * checkInteger('grains[0]', grains[0], 1, 2000);
  }
  checkNumber('The seconds of all tones and grains together', total, 0, MAX_SECONDS);
  return structuredClone(tones);
}

/** The square and the saw are rounded, since true corners would alias. */
function waveAt(wave: Tone['wave'], phase: number): number {
  const sine = Math.sin(phase);
  if (wave === 'square') return 0.7 * Math.tanh(4 * sine);
  return wave === 'saw' ? (0.4375 * sine) / (1.5625 - 1.5 * Math.cos(phase)) : sine;
}

/** Adds one copy of a tone. What runs over the end comes in again at the start. */
function addTone(samples: Float32Array, tone: Tone, start: number, detune: number, gain: number): void {
  const { wave, sharpness = 1, attack = 0.02, vibrato: [rate, depth] = [0, 0] } = tone;
  const [from, to] = glideOf(tone);
  const length = Math.floor(tone.seconds * SAMPLE_RATE);
  let [phase, band, low, level, seed] = [0, 0, 0, 0, Math.imul(start + from, 0x9e3779b1) | 1];
  for (let done = 0; done < length; done += STRIDE) {
    const count = Math.min(STRIDE, length - done);
    const share = (done + count) / length;
    const waver = 1 + depth * Math.sin((2 * Math.PI * rate * done) / SAMPLE_RATE);
    const pitch = Math.min(15_000, from * (to / from) ** share * detune * waver);
    const angle = (2 * Math.PI * pitch) / SAMPLE_RATE;
    const envelope = share < attack ? share / attack : ((1 - share) / (1 - attack || 1)) ** 2;
    const slope = (envelope * gain - level) / count;
    // A state-variable filter, whose band is made as loud whatever its width.
    const tangent = Math.tan(angle / 2);
    const damping = 1 / (1 + tangent * (tangent + 1 / sharpness));
    const boost = NOISE_LEVEL * Math.sqrt(3 / (damping * tangent * sharpness));
    for (let index = 0; index < count; index++) {
      let value: number;
      if (wave === 'noise') {
        seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
        const passed = damping * (band + tangent * (seed / 2 ** 31 - low));
        band = 2 * passed - band;
        low += 2 * tangent * passed;
        value = passed * boost;
      } else value = waveAt(wave, (phase += angle));
      samples[(start + done + index) % samples.length] += value * (level += slope);
    }
  }
}

/** The same tones always give the same samples. With `loopSeconds`, their end runs seamlessly into their start. */
export function synthesize(tones: readonly Tone[], loopSeconds?: number): Float32Array<ArrayBuffer> {
  const ends = tones.map(({ delay = 0, seconds, grains }) => delay + seconds + (grains?.[1] ?? 0));
  const samples = new Float32Array(Math.ceil((loopSeconds ?? Math.max(...ends)) * SAMPLE_RATE) + 1);
  let seed = 20_011;
  const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (const tone of tones) {
    const { volume = 0.5, delay = 0, grains: [count, spread] = [1, 0] } = tone;
    for (let grain = 0; grain < count; grain++) {
      // Each grain has its own stretch of time, so that they leave no holes.
      const start = Math.floor((delay + ((grain + random()) / count) * spread) * SAMPLE_RATE);
      const [detune, gain] = count === 1 ? [1, 1] : [2 ** (random() - 0.5), 0.4 + 0.6 * random()];
      addTone(samples, tone, start, detune, volume * gain);
    }
  }
  return samples.map(Math.tanh);
}

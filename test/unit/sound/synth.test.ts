import { expect, test } from 'vitest';
import { builtInSounds, LOOP_SECONDS, LOOPS } from '../../../src/sound/built-in.ts';
import { checkTones, SAMPLE_RATE, synthesize } from '../../../src/sound/synth.ts';
import { amplitudeAt, brightness, peak, rms } from '../../support/audio.ts';

const built = new Map(
  Array.from(builtInSounds(), ([name, tones]) => [
    name,
    synthesize(checkTones(tones), LOOPS.includes(name) ? LOOP_SECONDS : undefined),
  ]),
);
const part = (samples, from, to) => samples.slice(from * SAMPLE_RATE, to * SAMPLE_RATE);

test('a tone has its pitch, volume, delay and harmonics', () => {
  const heard = (wave, hertz) =>
    amplitudeAt(synthesize([{ wave, pitch: 500, seconds: 1, volume: 0.1, attack: 0 }]), SAMPLE_RATE, hertz);
  // The mean of the envelope (1 − t)² is a third.
  expect(heard('sine', 500)).toBeCloseTo(0.1 / 3, 3);
  expect(heard('sine', 1500)).toBeLessThan(1e-4);
  expect(heard('square', 1000)).toBeLessThan(1e-4);
  expect(heard('square', 1500) / heard('square', 500)).toBeGreaterThan(0.2);
  expect(heard('saw', 1000) / heard('saw', 500)).toBeGreaterThan(0.5);

  const glide = synthesize([{ pitch: [200, 3200], seconds: 1, delay: 0.5, attack: 0.5, volume: 0.1 }]);
  expect(peak(part(glide, 0, 0.5))).toBe(0);
  expect(brightness(part(glide, 0.74, 0.76), SAMPLE_RATE) / 400).toBeCloseTo(1, 1);
  expect(brightness(part(glide, 1.24, 1.26), SAMPLE_RATE) / 1600).toBeCloseTo(1, 1);
});

test.each([
  [200, 1],
  [1000, 20],
  [6000, 0.5],
])('noise at %d Hz of sharpness %d lies in its band, and is as loud as any', (pitch, sharpness) => {
  const samples = synthesize([{ wave: 'noise', pitch, sharpness, seconds: 2, volume: 0.2, attack: 0 }]);
  expect(rms(samples) / ((0.2 * 0.35) / Math.sqrt(5))).toBeCloseTo(1, 0.4);
  const around = (hertz) =>
    rms(Array.from({ length: 12 }, (_, step) => amplitudeAt(samples, SAMPLE_RATE, hertz + step)));
  expect(around(pitch)).toBeGreaterThan(2 * Math.max(around(pitch / 10), around(15_000)));
});

test('every built-in sound can be heard, does not clip, and neither starts nor ends with a click', () => {
  expect(built.size).toBeGreaterThan(50);
  for (const [name, samples] of built) {
    expect(peak(samples), name).toBeGreaterThan(0.08);
    expect(peak(samples), name).toBeLessThan(0.95);
    if (!LOOPS.includes(name)) expect(peak([samples[0], samples.at(-1)]), name).toBeLessThan(0.03);
  }
});

test.each(LOOPS)('%s loops without a seam or a hole', (name) => {
  const samples = built.get(name);
  const steps = samples.slice(1).map((value, index) => value - samples[index]);
  expect(Math.abs(samples[0] - samples.at(-1))).toBeLessThan(4 * rms(steps));
  for (let from = 0; from < LOOP_SECONDS; from += 0.25)
    expect(rms(part(samples, from, from + 0.25))).toBeGreaterThan(0.3 * rms(samples));
});

test('materials differ as they do in life, and breaking is louder than a step', () => {
  const bright = (name) => brightness(built.get(name), SAMPLE_RATE);
  const order = ['wood', 'soil', 'grass', 'leaves'].map((material) => bright(`step/${material}`));
  for (let index = 1; index < order.length; index++)
    expect(order[index]).toBeGreaterThan(1.2 * order[index - 1]);
  expect(bright('break/glass')).toBeGreaterThan(3 * bright('break/wood'));
  expect(bright('rain')).toBeGreaterThan(3 * bright('wind'));
  for (const name of built.keys())
    if (name.startsWith('step/'))
      expect(peak(built.get(name.replace('step', 'break')))).toBeGreaterThan(1.5 * peak(built.get(name)));
});

test('bad tones are refused by name, before any work', () => {
  const tone = { pitch: 440, seconds: 1 };
  expect(() => checkTones('/beep.mp3')).toThrow(/A tone must be an object/);
  expect(() => checkTones([])).toThrow(/number of tones/);
  expect(() => checkTones({ ...tone, pitch: [440] })).toThrow(/pitch/);
  expect(() => checkTones({ ...tone, wave: 'sinus' })).toThrow(/wave/);
  expect(() => checkTones({ ...tone, seconds: NaN })).toThrow(/seconds/);
  expect(() => checkTones({ ...tone, grains: [2000, 1] })).toThrow(/together/);
});

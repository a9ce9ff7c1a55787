export const rms = (samples) =>
  Math.sqrt(samples.reduce((sum, value) => sum + value * value, 0) / samples.length);
export const peak = (samples) => samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The amplitude at one frequency, by the definition of the Fourier transform. */
export function amplitudeAt(samples, rate, hertz) {
  let [real, imaginary] = [0, 0];
  for (let index = 0; index < samples.length; index++) {
    real += samples[index] * Math.cos((2 * Math.PI * hertz * index) / rate);
    imaginary += samples[index] * Math.sin((2 * Math.PI * hertz * index) / rate);
  }
  return (2 * Math.hypot(real, imaginary)) / samples.length;
}

/** The root mean square of a signal's frequencies: a sine's steps are 2 sin(πf / rate) times its size. */
export function brightness(samples, rate) {
  const steps = samples.slice(1).map((value, index) => value - samples[index]);
  return (Math.asin(rms(steps) / rms(samples) / 2) * rate) / Math.PI;
}

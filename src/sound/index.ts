export type { SoundMaterial } from './built-in.ts';
export { type SoundOptions, Sounds } from './sounds.ts';
export type { Tone } from './synth.ts';
export type { PlayOptions, Voice } from './voice.ts';

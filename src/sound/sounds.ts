/*
 * Sound is a subscriber of an engine, which knows nothing of it. No recording is shipped: each built-in
 * sound is a few tones, turned into samples when it is first heard.
 *
 *    edits, feet, surroundings ─► WorldSounds ─┐
 *                                              ├─► play ─► Voice: gain, pan ─► muffle ─► limit ─► volume
 *    a game ───────────────────────────────────┘             ▲
 *                                       tones ─► synthesize ─┘
 */
import { checkBoolean, checkChoice, checkKeys, checkNumber, describe, messageOf } from '../base/check.ts';
import type { Player } from '../controls/player.ts';
import type { Engine } from '../engine/engine.ts';
import { fluidAt } from '../physics/character.ts';
import {
  builtInSounds,
  guessMaterial,
  LOOP_SECONDS,
  LOOPS,
  MATERIAL_NAMES,
  type SoundMaterial,
} from './built-in.ts';
import { checkTones, SAMPLE_RATE, synthesize, type Tone } from './synth.ts';
import { type PlayOptions, Voice } from './voice.ts';
import { SURVEY_REACH, WorldSounds } from './world-sounds.ts';

export interface SoundOptions {
  /** Whose steps are heard, besides those of entities. */
  readonly player?: Player;
  /** Whether wind, rain, water and lava are heard. Default: true. */
  readonly ambience?: boolean;
  /** By the block's name. Others are guessed from their names, and are 'stone' if that tells nothing. */
  readonly materials?: Readonly<Record<string, SoundMaterial>>;
  /** A node of your own audio graph, to play into. Starting and suspending its context is then left to you. */
  readonly destination?: AudioNode;
}

const MAX_VOICES = 48;
const SURVEY_TICKS = 20;
/** Those that browsers count as the user's wish for sound. */
const GESTURES = ['keydown', 'mousedown', 'pointerup', 'touchend'];
const HEADROOM = 4;
const MUFFLED_HERTZ = 600;

/**
 * Lets an engine's world be heard from its camera: steps, breaking and placing, doors, water and wind. A game
 * adds its own with `play`. Nothing sounds until the user has clicked, tapped or pressed a key.
 * @example
 * const sounds = new Sounds(engine, { player });
 * sounds.play('explode', { position: [10, 40, 0], range: 100 });
 * sounds.define('laser', { wave: 'saw', pitch: [1800, 200], seconds: 0.2 });
 * sounds.muted = true;
 */
export class Sounds {
  readonly #engine: Engine;
  readonly #options: SoundOptions;
  readonly #builtIn = builtInSounds();
  readonly #sources = new Map<string, readonly Tone[] | AudioBuffer>(this.#builtIn);
  readonly #buffers = new WeakMap<readonly Tone[], AudioBuffer>();
  readonly #voices = new Set<Voice>();
  readonly #ambience: Voice[];
  readonly #world: WorldSounds;
  readonly #lifetime = new AbortController();
  #graph: { input: BiquadFilterNode; output: GainNode; own: AudioContext | undefined } | undefined;
  #hasGesture = navigator.userActivation?.hasBeenActive ?? false;
  #muted = false;
  #volume = 1;
  #rain = 0;
  #isMuffled = false;
  #ticks = 0;

  constructor(engine: Engine, options: SoundOptions = {}) {
    if (!engine?.world) throw new TypeError('Sounds need an engine, from `await Engine.create()`.');
    checkKeys('Sounds', options, ['player', 'ambience', 'materials', 'destination']);
    if (options.destination !== undefined && !(options.destination instanceof AudioNode))
      throw new TypeError(`destination must be an AudioNode, but is ${describe(options.destination)}.`);
    const materials = new Map(Object.entries(options.materials ?? {}));
    for (const [name, material] of materials) checkChoice(`materials.${name}`, material, MATERIAL_NAMES);
    const loops = checkBoolean('ambience', options.ambience ?? true) ? LOOPS : [];
    this.#engine = engine;
    this.#options = options;
    this.#ambience = loops.map((name) => this.play(name, { loop: true, volume: 0, range: 2 * SURVEY_REACH }));
    this.#world = new WorldSounds(
      engine.world,
      engine.camera,
      (name, how) => this.play(name, how),
      ({ definition: { name } }) =>
        materials.get(name) ?? materials.set(name, guessMaterial(name)).get(name)!,
    );

    const { signal } = this.#lifetime;
    const onGesture = ({ isTrusted }: Event): void => {
      // Escape is a key, but no gesture.
      this.#hasGesture ||= navigator.userActivation?.hasBeenActive ?? isTrusted;
      this.#switch();
    };
    for (const name of GESTURES) addEventListener(name, onGesture, { capture: true, passive: true, signal });
    document.addEventListener('visibilitychange', () => this.#switch(), { signal });
    const subscriptions = [
      engine.on('tick', () => this.#tick()),
      engine.on('frame', () => this.#voices.forEach(this.#update)),
      engine.on('blockChanged', (change) => this.isAudible && this.#world.noteChange(change)),
      engine.on('dispose', () => this.dispose()),
    ];
    signal.addEventListener('abort', () => subscriptions.forEach((unsubscribe) => unsubscribe()));
    // Later, so that a page which mutes it at once opens no device.
    if (options.destination) this.#switch();
    else queueMicrotask(() => this.#switch());
  }

  /** While true, nothing is heard and no work is done. Loops go on afterwards. */
  get muted(): boolean {
    return this.#muted;
  }

  set muted(muted: boolean) {
    this.#muted = checkBoolean('muted', muted);
    this.#switch();
  }

  /** Of everything, from 0 to 1. */
  get volume(): number {
    return this.#volume;
  }

  set volume(volume: number) {
    this.#volume = checkNumber('volume', volume, 0, 1);
    this.#switch();
  }

  /** How hard it is heard to rain, from 0 to 1. A roof dulls it. */
  get rain(): number {
    return this.#rain;
  }

  set rain(rain: number) {
    this.#rain = checkNumber('rain', rain, 0, 1);
  }

  /** False before the first gesture, while it is muted or the page is hidden, and after `dispose`. */
  get isAudible(): boolean {
    return this.#graph !== undefined && this.#isWanted;
  }

  /** The built-in sounds, and yours. */
  get names(): string[] {
    return [...this.#sources.keys()];
  }

  /** Adds a sound of up to 64 tones, or of samples. It may take the place of a built-in one. */
  define(name: string, sound: Tone | readonly Tone[] | AudioBuffer): void {
    if (typeof name !== 'string')
      throw new TypeError(`A sound's name must be text, but is ${describe(name)}.`);
    this.#sources.set(name, sound instanceof AudioBuffer ? sound : checkTones(sound));
  }

  /**
   * Adds a sound from a file of any kind that the browser can play. It needs no gesture.
   * @example
   * await sounds.load('theme', '/theme.mp3');
   * sounds.play('theme', { loop: true, volume: 0.4 });
   */
  async load(name: string, file: string | URL | Blob): Promise<void> {
    try {
      const source = file instanceof Blob ? file : await fetch(file);
      if (source instanceof Response && !source.ok) throw new Error(`The server answered ${source.status}.`);
      this.define(
        name,
        await new OfflineAudioContext(1, 1, 48_000).decodeAudioData(await source.arrayBuffer()),
      );
    } catch (cause) {
      throw new Error(`The sound ${describe(name)} cannot be loaded. ${messageOf(cause)}`, { cause });
    }
  }

  /** Starts a sound. Unless it is a loop, it is left out if it cannot be heard now. Past 48, the oldest ends. */
  play(name: string, options: PlayOptions = {}): Voice {
    if (!this.#sources.has(name))
      throw new RangeError(`There is no sound ${describe(name)}. There are: ${this.names.join(', ')}.`);
    const voice = new Voice(name, options);
    if (this.#lifetime.signal.aborted || !(voice.loop || this.isAudible)) voice.stop();
    this.#voices.add(voice);
    this.#update(voice);
    if (this.#voices.size > MAX_VOICES) {
      const brief = [...this.#voices].filter(({ loop, isOver }) => !loop && !isOver);
      if (brief.length > MAX_VOICES) brief[0].stop();
      this.#voices.forEach(this.#update);
    }
    return voice;
  }

  /** Ends all sound, and removes its listeners. Disposing of the engine does this too. */
  dispose(): void {
    this.#lifetime.abort();
    for (const voice of this.#voices) voice.stop();
    this.#graph?.output.disconnect();
    void this.#graph?.own?.close();
    this.#graph = undefined;
  }

  get #isWanted(): boolean {
    const isAllowed = this.#options.destination !== undefined || (this.#hasGesture && !document.hidden);
    return isAllowed && !this.#muted && !this.#lifetime.signal.aborted;
  }

  /** Brings the audio graph into line with the gesture, the mute, the volume and the page's visibility. */
  #switch(): void {
    const isOn = this.#isWanted;
    if (isOn && !this.#graph) {
      const own = this.#options.destination ? undefined : new AudioContext();
      const destination = this.#options.destination ?? own!.destination;
      const { context } = destination;
      const input = new BiquadFilterNode(context, { frequency: context.sampleRate / 2 });
      // A din is rounded off, and does not clip. A compressor would also swallow the start of the first sound.
      const curve = Float32Array.from({ length: 1025 }, (_, index) =>
        Math.tanh(HEADROOM * (index / 512 - 1)),
      );
      const limiter = new WaveShaperNode(context, { curve });
      input.connect(new GainNode(context, { gain: 1 / HEADROOM })).connect(limiter);
      this.#graph = { input, own, output: new GainNode(context) };
      limiter.connect(this.#graph.output).connect(destination);
    }
    if (!this.#graph) return;
    const { output, own } = this.#graph;
    output.gain.value = isOn ? this.#volume : 0;
    if (!isOn) for (const voice of this.#voices) if (!voice.loop) voice.stop();
    // It rejects if the context is closed meanwhile, or there is no device.
    (isOn ? own?.resume() : own?.suspend())?.catch(() => {});
  }

  readonly #update = (voice: Voice): void => {
    if (this.isAudible) voice.update(this.#engine.camera, this.#graph!.input, this.#bufferOf);
    if (voice.isOver) this.#voices.delete(voice);
  };

  readonly #bufferOf = (name: string): AudioBuffer => {
    const source = this.#sources.get(name)!;
    if (source instanceof AudioBuffer) return source;
    if (!this.#buffers.has(source)) {
      const isLoop = LOOPS.includes(name) && source === this.#builtIn.get(name);
      const samples = synthesize(source, isLoop ? LOOP_SECONDS : undefined);
      const buffer = new AudioBuffer({ length: samples.length, sampleRate: SAMPLE_RATE });
      buffer.copyToChannel(samples, 0);
      this.#buffers.set(source, buffer);
    }
    return this.#buffers.get(source)!;
  };

  #tick(): void {
    if (!this.isAudible) return;
    const { world, camera } = this.#engine;
    const isMuffled =
      fluidAt(world, camera.position[0], camera.position[1] + 0.1, camera.position[2]).fluidLevel > 0;
    if (isMuffled !== this.#isMuffled) {
      const { frequency, context } = this.#graph!.input;
      frequency.setTargetAtTime(
        isMuffled ? MUFFLED_HERTZ : context.sampleRate / 2,
        context.currentTime,
        0.03,
      );
      this.#isMuffled = isMuffled;
    }
    if (this.#ticks++ % SURVEY_TICKS === 0) this.#survey();
    this.#world.tick();
  }

  #survey(): void {
    const { camera, generator } = this.#engine;
    const { player } = this.#options;
    const around = this.#world.survey(player?.character, player?.entity?.body);
    const altitude = Math.max(0, Math.min(1, (camera.position[1] - (generator.seaLevel ?? 0)) / 120));
    for (const voice of this.#ambience) {
      if (voice.name === 'wind') voice.volume = around.openness * (0.2 + 0.6 * altitude + 0.2 * this.#rain);
      else if (voice.name === 'rain') voice.volume = this.#rain * (0.15 + 0.85 * around.openness);
      else {
        const place = around[voice.name as 'water' | 'lava'];
        voice.position = place ?? voice.position;
        voice.volume = Number(place !== undefined || (this.#isMuffled && voice.name === 'water'));
      }
    }
  }
}

import { checkBoolean, checkKeys, checkNumber, checkVec3 } from '../base/check.ts';
import { type ReadonlyVec3, WORLD_LIMIT } from '../base/space.ts';

export interface PlayOptions {
  /** Where it comes from; without one, it is heard alike everywhere. It follows an entity's own `position`. */
  readonly position?: ReadonlyVec3;
  /** From 0 to 4. Default: 1. */
  readonly volume?: number;
  /** A factor on its speed, from 0.1 to 10. Default: 1. */
  readonly pitch?: number;
  /** The distance in blocks at which it has faded to nothing. Default: 32. */
  readonly range?: number;
  /** A loop plays until it is stopped, and waits if sound cannot start yet. Default: false. */
  readonly loop?: boolean;
}

/** Where sound is heard from. A camera is one. */
export interface Ears {
  readonly position: ReadonlyVec3;
  readonly yaw: number;
}

/** Nearer than this, a sound moves to the middle, and does not leap from ear to ear. */
const HEAD_SIZE = 1.5;
/** Even a sound at one side reaches the other ear. */
const MAX_PAN = 0.85;
/** The time constants of a change, long enough to make no click. */
const EASE_SECONDS = { once: 0.02, loop: 0.25 };

/**
 * A sound that `sounds.play` has started.
 * @example
 * const brook = sounds.play('water', { position: [4, 30, 9], loop: true });
 * brook.volume = 0.5;
 * brook.stop();
 */
export class Voice {
  /** @internal */
  readonly name: string;
  /** @internal */
  readonly loop: boolean;
  readonly #pitch: number;
  readonly #range: number;
  #position: ReadonlyVec3 | undefined;
  #volume = 1;
  #isOver = false;
  #nodes: { source: AudioBufferSourceNode; gain: GainNode; panner: StereoPannerNode } | undefined;
  #gain = 0;
  #pan = 0;

  /** @internal */
  constructor(name: string, options: PlayOptions) {
    checkKeys('play', options, ['position', 'volume', 'pitch', 'range', 'loop']);
    this.name = name;
    this.loop = checkBoolean('loop', options.loop ?? false);
    this.#pitch = checkNumber('pitch', options.pitch ?? 1, 0.1, 10);
    this.#range = checkNumber('range', options.range ?? 32, 0.1, 100_000);
    this.volume = options.volume ?? 1;
    this.position = options.position;
  }

  get volume(): number {
    return this.#volume;
  }

  set volume(volume: number) {
    this.#volume = checkNumber('volume', volume, 0, 4);
  }

  get position(): ReadonlyVec3 | undefined {
    return this.#position;
  }

  set position(position: ReadonlyVec3 | undefined) {
    if (position !== undefined) checkVec3('position', position, -2 * WORLD_LIMIT, 2 * WORLD_LIMIT);
    this.#position = position;
  }

  /** Whether it has ended, was stopped, or was left out because it could not be heard. */
  get isOver(): boolean {
    return this.#isOver;
  }

  stop(): void {
    this.#isOver = true;
    if (!this.#nodes) return;
    const { source, gain } = this.#nodes;
    const now = source.context.currentTime;
    gain.gain.setTargetAtTime(0, now, EASE_SECONDS.once);
    source.stop(now + 8 * EASE_SECONDS.once);
    this.#nodes = undefined;
  }

  /** @internal Follows the ears. It starts, and has its samples made, only once it is within earshot. */
  update(ears: Ears, into: AudioNode, bufferOf: (name: string) => AudioBuffer): void {
    if (this.#isOver) return;
    // In double precision and from the ears, since Web Audio's own positions are too coarse far out.
    const from = this.#position ?? ears.position;
    const x = from[0] - ears.position[0];
    const z = from[2] - ears.position[2];
    const distance = Math.hypot(x, from[1] - ears.position[1], z);
    const gain = this.#volume * Math.max(0, 1 - distance / this.#range) ** 3 || 0;
    const pan =
      (MAX_PAN * (x * Math.cos(ears.yaw) - z * Math.sin(ears.yaw))) / Math.max(distance, HEAD_SIZE) || 0;
    if (!this.#nodes) {
      if (gain === 0) return void (this.#isOver = !this.loop);
      this.#start(into, bufferOf(this.name), this.loop ? 0 : gain, pan);
    }
    const now = into.context.currentTime;
    if (gain !== this.#gain)
      this.#nodes!.gain.gain.setTargetAtTime(
        (this.#gain = gain),
        now,
        EASE_SECONDS[this.loop ? 'loop' : 'once'],
      );
    if (pan !== this.#pan) this.#nodes!.panner.pan.setTargetAtTime((this.#pan = pan), now, EASE_SECONDS.once);
  }

  #start(into: AudioNode, buffer: AudioBuffer, level: number, pan: number): void {
    const { context } = into;
    const source = new AudioBufferSourceNode(context, { buffer, loop: this.loop, playbackRate: this.#pitch });
    const gain = new GainNode(context, { gain: (this.#gain = level) });
    const panner = new StereoPannerNode(context, { pan: (this.#pan = pan) });
    source.connect(gain).connect(panner).connect(into);
    source.addEventListener('ended', () => {
      panner.disconnect();
      this.#isOver = true;
    });
    source.start();
    this.#nodes = { source, gain, panner };
  }
}

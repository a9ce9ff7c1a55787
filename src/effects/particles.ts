/*
 * Effects subscribe to an engine, and lend its renderer a pass each. An app pays only for those that it imports.
 *
 *    edits, bodies, trees ─► WorldParticles ─┐
 *                                            ├─► emit ─► ParticlePass: one write ─► compute shader ─► one draw
 *    a game ─────────────────────────────────┘
 *
 *    Forecast ─► Weather ─► the frame's light and air
 *                   └─► Roofs ─► RainPass: drops are a function of the time, and need no memory
 */
import { checkBoolean, checkKeys, checkVec3, describe } from '../base/check.ts';
import { type ReadonlyVec3, WORLD_LIMIT } from '../base/space.ts';
import type { Player } from '../controls/player.ts';
import type { Engine } from '../engine/engine.ts';
import { BUILT_IN_KINDS, type ParticleOptions, PLAIN, type Style, styleOf } from './particle-kinds.ts';
import { type Burst, ParticlePass, type ParticleSource, SLOTS } from './particle-pass.ts';
import { WorldParticles } from './world-particles.ts';

export interface ParticlesOptions {
  /** Who splashes, besides entities. */
  readonly player?: Player;
  /** Whether blocks burst, bodies splash and leaves fall by themselves. Default: true. */
  readonly automatic?: boolean;
}

/** What is left of a burst's speed and number under the setting `reducedMotion`. */
const CALM = 0.3;

function calmed(style: Style): Style {
  return {
    ...style,
    count: Math.ceil(style.count * CALM),
    speed: style.speed * CALM,
    flutter: style.flutter * CALM,
    blink: 0,
  };
}

/**
 * Particles that the GPU moves and draws. They bounce off blocks, and take the light of their place. Broken
 * blocks, splashes and falling leaves come by themselves, and a game adds its own with `emit`.
 * @example
 * const particles = new Particles(engine, { player });
 * particles.emit('spark', [10, 40, 0], { color: '#6cf', count: 100 });
 * particles.define('confetti', { shape: 'flake', color: '#f4c', gravity: 3, drag: 2, seconds: 4 });
 */
export class Particles {
  readonly #engine: Engine;
  readonly #kinds = new Map<string, Style>();
  readonly #source: ParticleSource & { seconds: number };
  readonly #subscriptions: (() => void)[];
  #automatic = true;

  constructor(engine: Engine, options: ParticlesOptions = {}) {
    if (!engine?.world) throw new TypeError('Particles need an engine, from `await Engine.create()`.');
    checkKeys('Particles', options, ['player', 'automatic']);
    const { world, blocks, camera } = engine;
    const { player, automatic = true } = options;
    this.automatic = automatic;
    this.#engine = engine;
    for (const [name, kind] of Object.entries(BUILT_IN_KINDS)) this.define(name, kind);
    const source = (this.#source = {
      waiting: [] as Burst[],
      seconds: 0,
      blockAt: (x: number, y: number, z: number) => blocks.get(world.sections.blockAt(x, y, z) ?? 0),
    });
    const causes = new WorldParticles(world, camera, (kind, position, how) => this.emit(kind, position, how));
    const isLively = (): boolean => this.#automatic && engine.settings.animate && !world.paused;
    this.#subscriptions = [
      engine.addEffect({ createPass: (tools) => new ParticlePass(tools, source) }),
      engine.on('frame', ({ seconds }) => (source.seconds += world.paused ? 0 : seconds)),
      engine.on('blockChanged', (change) => isLively() && causes.noteChange(change)),
      engine.on('tick', () => {
        if (isLively()) causes.tick(!engine.settings.reducedMotion, player?.character, player?.entity?.body);
      }),
      engine.on('dispose', () => this.dispose()),
    ];
  }

  /** Whether blocks burst, bodies splash and leaves fall by themselves. They never do while `animate` is off. */
  get automatic(): boolean {
    return this.#automatic;
  }

  set automatic(automatic: boolean) {
    this.#automatic = checkBoolean('automatic', automatic);
  }

  /** The built-in kinds, and yours. */
  get kinds(): string[] {
    return [...this.#kinds.keys()];
  }

  /** Adds a kind. It may take the place of a built-in one. */
  define(name: string, options: ParticleOptions): void {
    if (typeof name !== 'string')
      throw new TypeError(`A kind's name must be text, but is ${describe(name)}.`);
    this.#kinds.set(name, styleOf(PLAIN, options, this.#engine.blocks));
  }

  /** Starts a burst. `options` take the place of the kind's own. Past 16,384 particles, the oldest give way. */
  emit(kind: string, position: ReadonlyVec3, options: ParticleOptions = {}): void {
    const base = this.#kinds.get(kind);
    if (!base)
      throw new RangeError(
        `There is no kind of particle ${describe(kind)}. There are: ${this.kinds.join(', ')}.`,
      );
    const place = checkVec3('position', position, -2 * WORLD_LIMIT, 2 * WORLD_LIMIT);
    const style = styleOf(base, options, this.#engine.blocks);
    // Or all that happened in a hidden page would go off at once.
    if (style.count === 0 || document.hidden) return;
    const { waiting } = this.#source;
    const burst = { position: place, style: this.#engine.settings.reducedMotion ? calmed(style) : style };
    if (waiting.push(burst) > SLOTS) waiting.shift();
  }

  /** Removes all particles, and frees their memory. Disposing of the engine does this too. */
  dispose(): void {
    for (const unsubscribe of this.#subscriptions) unsubscribe();
  }
}

/*
 * Animals are scenery: unsaved entities that come and go around one camera, each player's own in a shared world.
 *
 *    the ground's blocks ─► habitat ─► species ─► Population ─► entities ─► showEntities, Sounds
 */
import { checkBoolean, checkKeys, describe } from '../base/check.ts';
import type { Engine } from '../engine/engine.ts';
import { figureOf, showEntities } from '../engine/figures/show-entities.ts';
import type { Sounds } from '../sound/sounds.ts';
import type { Entity } from '../world/entities/entity.ts';
import { Population } from './population.ts';

/** What `new Wildlife` takes. */
export interface WildlifeOptions {
  /** Plays their calls. Without it they are silent. */
  readonly sounds?: Sounds;
}

/** The share of a day from midnight to when birds wake and fireflies go. */
const DAWN = 0.24;

/**
 * Fills the land, air and water around the camera with animals that suit them. They are never saved.
 * @example
 * const wildlife = new Wildlife(engine, { sounds: new Sounds(engine) });
 * console.log(wildlife.animals.map(({ type }) => type)); // 'wildlife/sheep', …
 * wildlife.enabled = false;
 */
export class Wildlife {
  readonly #population: Population;
  readonly #subscriptions: (() => void)[];
  #enabled = true;

  constructor(engine: Engine, options: WildlifeOptions = {}) {
    if (!engine?.world) throw new TypeError('Wildlife needs an engine, from `await Engine.create()`.');
    checkKeys('Wildlife', options, ['sounds']);
    const { sounds } = options;
    if (sounds !== undefined && typeof sounds?.play !== 'function')
      throw new TypeError(`sounds must be a Sounds, but is ${describe(sounds)}.`);
    const { camera, world } = engine;
    const watcher = { position: camera.position, yaw: 0, isNight: false, isCalm: false };
    const population = (this.#population = new Population(world, watcher, {
      resize: (animal, size) => figureOf(engine, animal)?.set({ scale: Math.max(size * (2 - size), 0.01) }),
      call: ({ position }, sound, pitch) => sounds?.play(sound, { position, pitch, volume: 0.7, range: 40 }),
    }));
    this.#subscriptions = [
      showEntities(engine),
      engine.on('tick', () => {
        if (!this.#enabled || !engine.settings.animate || world.paused || world.saves.isClosed) return;
        watcher.position = camera.position;
        watcher.yaw = camera.yaw;
        watcher.isNight = Math.abs(engine.timeOfDay - 0.5) > 0.5 - DAWN;
        watcher.isCalm = engine.settings.reducedMotion;
        population.tick();
      }),
      engine.on('settingsChanged', ({ animate }) => animate || population.clear()),
      engine.on('worldChanged', () => population.clear()),
      engine.on('dispose', () => this.dispose()),
    ];
  }

  /** Switching it off removes them all at once. */
  get enabled(): boolean {
    return this.#enabled;
  }

  set enabled(enabled: boolean) {
    this.#enabled = checkBoolean('enabled', enabled);
    if (!enabled) this.#population.clear();
  }

  /** Those that are there now, 64 at most. */
  get animals(): Entity[] {
    return this.#population.animals;
  }

  /** Removes the animals and its listeners. Disposing of the engine does this too. */
  dispose(): void {
    this.#population.clear();
    for (const unsubscribe of this.#subscriptions.splice(0)) unsubscribe();
  }
}

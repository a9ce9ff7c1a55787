import type { Engine, Player } from 'chunkwright';
import { ACTION_NAMES } from './hud/keys.ts';

const STORAGE_KEY = 'chunkwright-controls';

/** Keeps sensitivity, field of view and keys in the browser. They belong to the person, and not to a world or a link. */
export class Preferences {
  readonly #engine: Engine;
  readonly #player: Player;
  readonly #defaults: string;

  constructor(engine: Engine, player: Player) {
    this.#engine = engine;
    this.#player = player;
    this.#defaults = this.#describe();
    try {
      this.#use(localStorage.getItem(STORAGE_KEY) ?? this.#defaults);
    } catch {
      // Storage is forbidden, or holds something else.
      this.#use(this.#defaults);
    }
  }

  save(): void {
    try {
      localStorage.setItem(STORAGE_KEY, this.#describe());
    } catch {
      // They still hold for this visit.
    }
  }

  reset(): void {
    this.#use(this.#defaults);
    this.save();
  }

  #describe(): string {
    const { sensitivity, invertY, keys } = this.#player.input;
    return JSON.stringify({ sensitivity, invertY, fov: this.#engine.camera.fov, keys: [...keys] });
  }

  #use(json: string): void {
    const { sensitivity, invertY, fov, keys } = JSON.parse(json);
    const { input } = this.#player;
    Object.assign(input, { sensitivity, invertY });
    this.#engine.camera.fov = fov;
    for (const [action, codes] of keys) if (Object.hasOwn(ACTION_NAMES, action)) input.bind(action, ...codes);
  }
}

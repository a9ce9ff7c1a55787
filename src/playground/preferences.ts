import type { Engine, Player } from 'chunkwright';
import { ACTION_NAMES } from './hud/keys.ts';

const STORAGE_KEY = 'chunkwright-controls';

function store(key: string, json: string): void {
  try {
    localStorage.setItem(key, json);
  } catch {
    // The choice still holds for this visit.
  }
}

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
    store(STORAGE_KEY, this.#describe());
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

/** Keeps one property of an object in the browser: restores it now, and returns a function that sets and stores it. */
export function remembered<Target, Key extends keyof Target & string>(
  name: string,
  target: Target,
  key: Key,
): (value: Target[Key]) => void {
  const storageKey = `chunkwright-${name}-${key}`;
  try {
    target[key] = JSON.parse(localStorage.getItem(storageKey)!) ?? target[key];
  } catch {
    // Storage is forbidden, or holds something that the property refuses.
  }
  return (value) => {
    target[key] = value;
    store(storageKey, JSON.stringify(value));
  };
}

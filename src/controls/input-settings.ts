import { checkBoolean, checkNumber, describe } from '../base/check.ts';

const DEFAULT_KEYS = {
  forward: ['KeyW', 'ArrowUp'],
  left: ['KeyA', 'ArrowLeft'],
  back: ['KeyS', 'ArrowDown'],
  right: ['KeyD', 'ArrowRight'],
  jump: ['Space'],
  descend: ['KeyC'],
  sprint: ['ShiftLeft', 'ShiftRight'],
  fly: ['KeyF'],
  camera: ['KeyV'],
  pick: ['KeyQ'],
};

/**
 * How a player's devices respond. Keys are named by their place, as in `KeyboardEvent.code`. The player's
 * actions are 'forward', 'left', 'back', 'right', 'jump', 'descend', 'sprint', 'fly', 'camera' and 'pick'.
 * A page may bind its own beside them, so that no key ends up with two meanings.
 *
 * @example
 * player.input.sensitivity = 1.5;
 * player.input.bind('descend', 'KeyX');
 * player.input.bind('map', 'KeyM');
 * addEventListener('keydown', ({ code }) => console.log(player.input.actionOf(code)));
 */
export class InputSettings {
  readonly #keys = new Map<string, readonly string[]>(Object.entries(DEFAULT_KEYS));
  #sensitivity = 1;
  #invertY = false;

  /** Multiplies how far a mouse, a finger or a stick turns the view: 0.05 to 20. Default: 1. */
  get sensitivity(): number {
    return this.#sensitivity;
  }

  set sensitivity(factor: number) {
    this.#sensitivity = checkNumber('sensitivity', factor, 0.05, 20);
  }

  /** Whether pushing forward looks down. Default: false. */
  get invertY(): boolean {
    return this.#invertY;
  }

  set invertY(isOn: boolean) {
    this.#invertY = checkBoolean('invertY', isOn);
  }

  /** The keys of each action. */
  get keys(): ReadonlyMap<string, readonly string[]> {
    return this.#keys;
  }

  actionOf(code: string): string | undefined {
    for (const [action, codes] of this.#keys) if (codes.includes(code)) return action;
    return undefined;
  }

  /** Gives an action these keys and no others. Any other action loses them. */
  bind(action: string, ...codes: string[]): void {
    for (const name of [action, ...codes]) {
      if (typeof name !== 'string' || !/^\w{1,40}$/.test(name))
        throw new TypeError(`An action or key must be a word, such as "KeyW", but is ${describe(name)}.`);
    }
    const isFree = (code: string): boolean => !codes.includes(code);
    for (const [other, keys] of this.#keys) this.#keys.set(other, keys.filter(isFree));
    this.#keys.set(action, codes);
  }
}

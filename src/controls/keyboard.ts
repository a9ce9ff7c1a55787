import type { InputSettings } from './input-settings.ts';
import { type Commands, doubleTaps, HeldButtons, type Steering } from './input.ts';

const MOVEMENTS = ['forward', 'left', 'back', 'right', 'jump', 'descend', 'sprint'];
const TEXT_FIELD = 'textarea, select, input:not([type=checkbox], [type=radio], [type=range], [type=button])';

/** Whether the key is meant for something else on the page. */
function isTaken(event: KeyboardEvent, canvas: HTMLCanvasElement): boolean {
  const [focused] = event.composedPath();
  if (focused === canvas) return false;
  if (document.querySelector(':modal:is(dialog)')) return true;
  if (!(focused instanceof HTMLElement) || focused === document.body) return false;
  if (focused instanceof HTMLCanvasElement || focused.isContentEditable || focused.matches(TEXT_FIELD)) {
    return true;
  }
  return /^(Space|Enter|Arrow)/.test(event.code);
}

/** Reads keys by their place on the keyboard, so that WASD is the same cluster in every layout. */
export class Keyboard {
  readonly #held = new HeldButtons();
  readonly #commands: Commands;
  readonly #settings: InputSettings;
  readonly #isDoubleJump = doubleTaps();

  /** `intercept` sees each key first, and returns true to keep it from the player. */
  constructor(
    canvas: HTMLCanvasElement,
    commands: Commands,
    settings: InputSettings,
    intercept: (event: KeyboardEvent) => boolean,
    signal: AbortSignal,
  ) {
    this.#commands = commands;
    this.#settings = settings;
    const onKeyDown = (event: KeyboardEvent): void => {
      if (event.defaultPrevented || isTaken(event, canvas)) return;
      if (intercept(event)) {
        event.preventDefault();
      } else if (this.#press(event)) {
        event.preventDefault();
        // Otherwise the next jump would press the button that was clicked last. Shift may precede Tab.
        if (event.key !== 'Shift') canvas.focus({ preventScroll: true });
      }
    };
    const onKeyUp = ({ code, key, timeStamp }: KeyboardEvent): void => {
      // macOS drops the release of any key that goes up while Command is down.
      if (key === 'Meta') this.#held.clear();
      else this.#held.release(code, timeStamp);
    };
    window.addEventListener('keydown', onKeyDown, { signal });
    window.addEventListener('keyup', onKeyUp, { signal, capture: true });
    window.addEventListener('blur', () => this.#held.clear(), { signal });
    canvas.addEventListener('blur', () => this.#held.clear(), { signal });
  }

  steer(steering: Steering): void {
    const held = (action: string): number => this.#held.take(...this.#settings.keys.get(action)!);
    steering.forward += held('forward') - held('back');
    steering.right += held('right') - held('left');
    steering.rise += held('jump') - held('descend');
    if (held('sprint')) steering.sprint = true;
  }

  /** Tells whether the key is one of the player's. */
  #press({ code, repeat, timeStamp, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
    if (ctrlKey || metaKey || altKey) return false;
    const action = this.#settings.actionOf(code) ?? '';
    if (action === 'jump' && !repeat && this.#isDoubleJump(timeStamp)) this.#commands.toggleFlying();
    if (MOVEMENTS.includes(action)) this.#held.press(code, timeStamp);
    else if (repeat) return false;
    else if (action === 'fly') this.#commands.toggleFlying();
    else if (action === 'camera') this.#commands.nextCamera();
    else if (action === 'pick') this.#commands.edit('pick');
    else if (!action && /^Digit[1-9]$/.test(code)) this.#commands.selectSlot(Number(code.at(-1)) - 1);
    else return false;
    return true;
  }
}

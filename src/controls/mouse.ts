import { type Commands, type Edit, screenPoint } from './input.ts';
import { PointerLock } from './pointer-lock.ts';

const LOCKED_RADIANS_PER_PIXEL = 0.0022;
const DRAG_RADIANS_PER_PIXEL = 0.005;
const DRAG_THRESHOLD_PIXELS = 5;
const WHEEL_NOTCH_PIXELS = 50;
const BUTTON_EDITS: readonly (Edit | undefined)[] = ['break', 'pick', 'place'];

export interface MouseMode {
  /** Whether a free mouse aims with its cursor, rather than taking the lock at a click. */
  usesCursor(): boolean;
  wheelZooms(): boolean;
}

/** Locked, the mouse looks and its buttons edit. Free, a drag looks and a click locks or edits. */
export class Mouse {
  readonly lock: PointerLock;
  readonly #canvas: HTMLCanvasElement;
  readonly #commands: Commands;
  readonly #mode: MouseMode;
  #press: { x: number; y: number; dragged: boolean } | undefined;
  #wheelPixels = 0;

  constructor(canvas: HTMLCanvasElement, commands: Commands, mode: MouseMode, signal: AbortSignal) {
    this.lock = new PointerLock(canvas, signal);
    this.#canvas = canvas;
    this.#commands = commands;
    this.#mode = mode;
    // Mouse events, because pointer events do not report a second button while one is down.
    canvas.addEventListener('mousedown', (event) => this.#onDown(event), { signal });
    window.addEventListener('mousemove', (event) => this.#onMove(event), { signal });
    window.addEventListener('mouseup', (event) => this.#onUp(event), { signal });
    canvas.addEventListener('wheel', (event) => this.#onWheel(event), { signal, passive: false });
    canvas.addEventListener('contextmenu', (event) => event.preventDefault(), { signal });
    document.addEventListener('pointerlockchange', () => this.#onLockChange(), { signal });
    window.addEventListener('blur', () => this.#letGo(), { signal });
  }

  /** A lock is announced a frame after it is taken, and a button that was pressed in between stays held. */
  #onLockChange(): void {
    if (this.lock.locked) this.#press = undefined;
    else this.#letGo();
  }

  #letGo(): void {
    this.#press = undefined;
    this.#commands.hold(undefined);
  }

  #aim(event: MouseEvent): void {
    const hasCursor = !this.lock.locked && this.#mode.usesCursor();
    this.#commands.aim(hasCursor ? screenPoint(this.#canvas, event) : undefined);
  }

  #onDown(event: MouseEvent): void {
    const edit = BUTTON_EDITS[event.button];
    if (!edit) return;
    event.preventDefault();
    this.#canvas.focus({ preventScroll: true });
    if (this.lock.locked) {
      this.#aim(event);
      this.#commands.edit(edit);
      this.#commands.hold(edit);
    } else {
      this.#press = { x: event.clientX, y: event.clientY, dragged: false };
    }
  }

  #onMove(event: MouseEvent): void {
    const press = this.#press;
    if (this.lock.locked) {
      if (!this.lock.isGenuine(event)) return;
      const scale = -LOCKED_RADIANS_PER_PIXEL;
      this.#commands.look(event.movementX * scale, event.movementY * scale);
    } else if (press) {
      const [right, down] = [event.clientX - press.x, event.clientY - press.y];
      if (!press.dragged && Math.hypot(right, down) < DRAG_THRESHOLD_PIXELS) return;
      this.#press = { x: event.clientX, y: event.clientY, dragged: true };
      this.#commands.look(-right * DRAG_RADIANS_PER_PIXEL, -down * DRAG_RADIANS_PER_PIXEL);
    }
    if (event.composedPath()[0] === this.#canvas) this.#aim(event);
  }

  #onUp(event: MouseEvent): void {
    const isClick = this.#press?.dragged === false;
    const edit = BUTTON_EDITS[event.button];
    this.#letGo();
    if (!isClick || !edit) return;
    this.#aim(event);
    const usesCursor = this.#mode.usesCursor();
    if (usesCursor || this.lock.refused) this.#commands.edit(edit);
    if (!usesCursor) this.lock.request();
  }

  #onWheel(event: WheelEvent): void {
    event.preventDefault();
    // Shift, held for sprinting, turns the wheel sideways.
    const delta = event.deltaY || event.deltaX;
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? delta : delta * 30;
    if (this.#mode.wheelZooms()) return this.#commands.zoom(Math.exp(pixels * 0.0015));
    this.#wheelPixels += pixels;
    if (Math.abs(this.#wheelPixels) < WHEEL_NOTCH_PIXELS) return;
    this.#commands.shiftSlot(Math.sign(this.#wheelPixels));
    this.#wheelPixels = 0;
  }
}

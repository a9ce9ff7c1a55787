import { type Commands, doubleTaps, HeldButtons, screenPoint, type Steering } from './input.ts';
import { STICK_RADIUS, TouchOverlay } from './touch-overlay.ts';

const RADIANS_PER_PIXEL = 0.006;
const TAP_SLOP_PIXELS = 10;
/** A finger that stays down for longer is resting. */
const TAP_MILLISECONDS = 350;
/** Pushing the thumb this far, in radii of the stick, sprints. */
const SPRINT_REACH = 1.5;

export type TapMode = 'break' | 'place';

interface Finger {
  readonly role: 'stick' | 'look';
  readonly startX: number;
  readonly startY: number;
  readonly startTime: number;
  x: number;
  y: number;
  dragged: boolean;
}

/** A drag from the lower left is the stick, any other looks, two of those pinch to zoom, and a short tap edits. */
export class Touch {
  readonly #canvas: HTMLCanvasElement;
  readonly #commands: Commands;
  readonly #overlay: TouchOverlay;
  readonly #fingers = new Map<number, Finger>();
  readonly #held = new HeldButtons();
  readonly #isDoubleJump = doubleTaps();
  #tapMode: TapMode = 'break';

  constructor(canvas: HTMLCanvasElement, commands: Commands, signal: AbortSignal) {
    this.#canvas = canvas;
    this.#commands = commands;
    this.#overlay = new TouchOverlay(canvas);
    if (matchMedia('(pointer: coarse)').matches) this.#overlay.show();
    signal.addEventListener('abort', () => this.#overlay.remove());

    canvas.addEventListener('pointerdown', (event) => this.#onDown(event), { signal });
    canvas.addEventListener('pointermove', (event) => this.#onMove(event), { signal });
    canvas.addEventListener('pointerup', (event) => this.#onEnd(event), { signal });
    canvas.addEventListener('pointercancel', (event) => this.#onEnd(event), { signal });
    // Stops scrolling, zooming, and the mouse events that would follow a tap and edit a second time.
    canvas.addEventListener('touchstart', (event) => event.preventDefault(), { signal, passive: false });

    for (const name of ['rise', 'descend'] as const) this.#wireHeldButton(name);
    for (const name of ['break', 'place'] as const) {
      this.#overlay.buttons[name].addEventListener('pointerdown', () => (this.tapMode = name));
    }
    this.tapMode = 'break';
  }

  get tapMode(): TapMode {
    return this.#tapMode;
  }

  set tapMode(mode: TapMode) {
    this.#tapMode = mode;
    for (const name of ['break', 'place'] as const) this.#overlay.highlight(name, name === mode);
  }

  update(canDescend: boolean): void {
    this.#overlay.update(canDescend);
  }

  steer(steering: Steering): void {
    steering.rise += this.#held.take('rise') - this.#held.take('descend');
    const [stick] = this.#withRole('stick');
    if (!stick?.dragged) return;
    const [right, down] = deflection(stick);
    steering.right += right;
    steering.forward -= down;
    steering.autoJump = true;
    if (stick.startY - stick.y > STICK_RADIUS * SPRINT_REACH) steering.sprint = true;
  }

  #wireHeldButton(name: 'rise' | 'descend'): void {
    const button = this.#overlay.buttons[name];
    button.addEventListener('contextmenu', (event) => event.preventDefault());
    for (const type of ['pointerdown', 'pointerup', 'pointercancel', 'pointerleave'] as const) {
      button.addEventListener(type, ({ timeStamp }) => {
        if (type === 'pointerdown' && name === 'rise' && this.#isDoubleJump(timeStamp))
          this.#commands.toggleFlying();
        if (type === 'pointerdown') this.#held.press(name, timeStamp);
        else this.#held.release(name, timeStamp);
        this.#overlay.highlight(name, type === 'pointerdown');
      });
    }
  }

  #withRole(role: Finger['role']): Finger[] {
    return [...this.#fingers.values()].filter((finger) => finger.role === role);
  }

  #onDown(event: PointerEvent): void {
    if (event.pointerType !== 'touch' && event.pointerType !== 'pen') return;
    // A pen would also count as a mouse, whose click digs in any mode.
    event.preventDefault();
    this.#overlay.show();
    this.#canvas.focus({ preventScroll: true });
    const [right, up] = screenPoint(this.#canvas, event);
    const { clientX: x, clientY: y } = event;
    const isStick = right < -0.15 && up < -0.1 && this.#withRole('stick').length === 0;
    const role = isStick ? 'stick' : 'look';
    this.#fingers.set(event.pointerId, {
      role,
      startX: x,
      startY: y,
      startTime: event.timeStamp,
      x,
      y,
      dragged: false,
    });
  }

  #onMove({ pointerId, clientX: x, clientY: y }: PointerEvent): void {
    const finger = this.#fingers.get(pointerId);
    if (!finger) return;
    if (!finger.dragged) {
      if (Math.hypot(x - finger.startX, y - finger.startY) < TAP_SLOP_PIXELS) return;
      finger.dragged = true;
      if (finger.role === 'stick') this.#overlay.centerStick(finger.startX, finger.startY);
    }
    const before = { ...finger };
    Object.assign(finger, { x, y });
    const other = this.#withRole('look').find((candidate) => candidate !== finger);
    if (finger.role === 'stick') {
      this.#overlay.tiltStick(...deflection(finger));
    } else if (other) {
      other.dragged = true;
      const gap = (from: Finger): number => Math.max(1, Math.hypot(from.x - other.x, from.y - other.y));
      this.#commands.zoom(gap(before) / gap(finger));
    } else {
      this.#commands.look((before.x - x) * RADIANS_PER_PIXEL, (before.y - y) * RADIANS_PER_PIXEL);
    }
  }

  #onEnd(event: PointerEvent): void {
    const finger = this.#fingers.get(event.pointerId);
    if (!finger) return;
    this.#fingers.delete(event.pointerId);
    if (finger.role === 'stick') this.#overlay.restStick();
    const isTap =
      event.type === 'pointerup' && !finger.dragged && event.timeStamp - finger.startTime < TAP_MILLISECONDS;
    if (!isTap || this.#overlay.isOnStick(finger.x, finger.y)) return;
    this.#commands.aim(screenPoint(this.#canvas, event));
    this.#commands.edit(this.#tapMode);
    this.#commands.aim(undefined);
  }
}

function deflection({ x, y, startX, startY }: Finger): [right: number, down: number] {
  const reach = Math.max(STICK_RADIUS, Math.hypot(x - startX, y - startY));
  return [(x - startX) / reach, (y - startY) / reach];
}

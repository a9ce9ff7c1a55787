import type { Commands, Edit, Steering } from './input.ts';

const DEAD_ZONE = 0.18;
const LOOK_RADIANS_PER_SECOND = 2.8;
const ZOOM_PER_SECOND = 1.5;

/** Indices in the standard mapping. */
const BUTTON = {
  jump: 0,
  descend: 1,
  pick: 2,
  fly: 3,
  previousSlot: 4,
  nextSlot: 5,
  place: 6,
  break: 7,
  camera: 8,
  sprint: 10,
  zoomIn: 12,
  zoomOut: 13,
};
const EDITS: readonly Edit[] = ['break', 'place', 'pick'];

/** Unmapped devices are left out: pedals rest at full deflection, and a throttle's switches stay pressed. */
function connectedPads(): Gamepad[] {
  try {
    return navigator.getGamepads().filter((pad): pad is Gamepad => pad?.mapping === 'standard');
  } catch {
    // A page's permissions policy can forbid gamepads.
    return [];
  }
}

/** The first of the pads' sticks that is pushed, rising from zero at the edge of the dead zone. */
function readStick(pads: readonly Gamepad[], firstAxis: number): [right: number, down: number] {
  for (const { axes } of pads) {
    const [x = 0, y = 0] = axes.slice(firstAxis);
    const length = Math.hypot(x, y);
    const scale = Math.min(1, (length - DEAD_ZONE) / (1 - DEAD_ZONE)) / length;
    if (length > DEAD_ZONE) return [x * scale, y * scale];
  }
  return [0, 0];
}

/** Reads all connected gamepads as one. */
export class Gamepads {
  readonly #commands: Commands;
  #pressed = new Set<number>();
  #move: [right: number, down: number] = [0, 0];
  #sprinting = false;

  constructor(commands: Commands) {
    this.#commands = commands;
  }

  poll(seconds: number): void {
    const commands = this.#commands;
    const pads = connectedPads();
    const before = this.#pressed;
    const now = new Set(
      Object.values(BUTTON).filter((index) => pads.some((pad) => pad.buttons[index]?.pressed)),
    );
    const began = (index: number): boolean => now.has(index) && !before.has(index);
    this.#pressed = now;

    this.#move = readStick(pads, 0);
    // A stick is hard to keep pressed in, so one click sprints until it is let go.
    this.#sprinting = now.has(BUTTON.sprint) || (this.#sprinting && Math.hypot(...this.#move) > 0);
    const [right, down] = readStick(pads, 2);
    if (right !== 0 || down !== 0) {
      // Squaring the deflection leaves room for fine aiming.
      const turn = -Math.hypot(right, down) * LOOK_RADIANS_PER_SECOND * seconds;
      commands.aim(undefined);
      commands.look(right * turn, down * turn);
    }
    const zoom = Number(now.has(BUTTON.zoomOut)) - Number(now.has(BUTTON.zoomIn));
    if (zoom !== 0) commands.zoom(Math.exp(zoom * ZOOM_PER_SECOND * seconds));

    for (const edit of EDITS) {
      if (began(BUTTON[edit])) {
        commands.aim(undefined);
        commands.edit(edit);
        commands.hold(edit);
      } else if (before.has(BUTTON[edit]) && !now.has(BUTTON[edit])) {
        commands.hold(undefined);
      }
    }
    if (began(BUTTON.fly)) commands.toggleFlying();
    if (began(BUTTON.camera)) commands.nextCamera();
    if (began(BUTTON.previousSlot)) commands.shiftSlot(-1);
    if (began(BUTTON.nextSlot)) commands.shiftSlot(1);
  }

  steer(steering: Steering): void {
    steering.right += this.#move[0];
    steering.forward -= this.#move[1];
    steering.rise += Number(this.#pressed.has(BUTTON.jump)) - Number(this.#pressed.has(BUTTON.descend));
    if (this.#sprinting) steering.sprint = true;
  }
}

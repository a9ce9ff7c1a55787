/** A place on the canvas, from -1 to 1 with y upwards. */
export type ScreenPoint = readonly [x: number, y: number];

export type Edit = 'break' | 'place' | 'pick';

/** How the player wants to move during one tick, relative to the view. Each device adds its share. */
export interface Steering {
  right: number;
  forward: number;
  rise: number;
  sprint: boolean;
  autoJump: boolean;
}

/** What an input device can ask for. Each takes effect at once, so none is lost between two frames. */
export interface Commands {
  /** Turns the view left and up, in radians. */
  look(left: number, up: number): void;
  zoom(factor: number): void;
  /** Aims under a point, or at the middle of the view. */
  aim(point: ScreenPoint | undefined): void;
  edit(edit: Edit): void;
  /** Repeats an edit until it is called with `undefined`. */
  hold(edit: Edit | undefined): void;
  toggleFlying(): void;
  nextCamera(): void;
  selectSlot(slot: number): void;
  shiftSlot(steps: number): void;
}

export function screenPoint(canvas: HTMLElement, { clientX, clientY }: MouseEvent): ScreenPoint {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  return [((clientX - left) / width) * 2 - 1, 1 - ((clientY - top) / height) * 2];
}

const DOUBLE_TAP_MILLISECONDS = 280;

/** Tells, for each press of a button, whether it is the second of a quick pair. */
export function doubleTaps(): (time: number) => boolean {
  let first = -Infinity;
  return (time) => {
    const isSecond = time - first < DOUBLE_TAP_MILLISECONDS;
    first = isSecond ? -Infinity : time;
    return isSecond;
  };
}

const TICK_MILLISECONDS = 1000 / 60;
const MIN_TAP_TICKS = 3;
const MAX_TAP_TICKS = 15;

/** Buttons that act while they are held. A press that no tick saw is played back for as long as it lasted. */
export class HeldButtons {
  readonly #down = new Map<string, { since: number; seen: boolean }>();
  readonly #owedTicks = new Map<string, number>();

  press(name: string, time: number): void {
    if (!this.#down.has(name)) this.#down.set(name, { since: time, seen: false });
  }

  release(name: string, time: number): void {
    const press = this.#down.get(name);
    this.#down.delete(name);
    if (!press || press.seen) return;
    const ticks = Math.round((time - press.since) / TICK_MILLISECONDS);
    this.#owedTicks.set(name, Math.min(MAX_TAP_TICKS, Math.max(MIN_TAP_TICKS, ticks)));
  }

  clear(): void {
    this.#down.clear();
    this.#owedTicks.clear();
  }

  /** 1 if any of these buttons acts during this tick, else 0. Ask once a tick for each. */
  take(...names: string[]): number {
    let active = 0;
    for (const name of names) {
      const press = this.#down.get(name);
      const owed = this.#owedTicks.get(name) ?? 0;
      if (press) press.seen = true;
      if (owed > 0) this.#owedTicks.set(name, owed - 1);
      if (press || owed > 0) active = 1;
    }
    return active;
  }
}

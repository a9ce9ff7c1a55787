/** Browsers refuse the lock for about a second after the user has left it with Escape. */
const COOL_DOWN_MILLISECONDS = 1400;
/** A hand cannot turn round and go this far, and this much faster, in so short a time. A recentred cursor does. */
const JUMP = { pixels: 200, ratio: 5, milliseconds: 40 };
const AT_REST = { x: 0, y: 0, time: 0 };

/** Holds the mouse on a canvas, and filters its motion. */
export class PointerLock {
  /** Whether the browser has turned the last request down for a reason that waiting does not cure. */
  refused = false;
  readonly #canvas: HTMLCanvasElement;
  #wasLocked = false;
  #leftAt = -Infinity;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #last = AT_REST;
  /** Until the system turns it down, motion is asked for without its acceleration. */
  #wantsRawMotion = true;
  /** Older browsers return no promise, and only send `pointerlockerror`. */
  #hasPromises = false;

  constructor(canvas: HTMLCanvasElement, signal: AbortSignal) {
    this.#canvas = canvas;
    document.addEventListener('pointerlockchange', () => this.#onChange(), { signal });
    document.addEventListener('pointerlockerror', () => this.#hasPromises || this.#onRefusal(), { signal });
    // A click elsewhere on the page means that the user has changed their mind.
    document.addEventListener('pointerdown', () => this.#cancelRetry(), { signal, capture: true });
    signal.addEventListener('abort', () => this.release());
  }

  get locked(): boolean {
    const root = this.#canvas.getRootNode() as Partial<DocumentOrShadowRoot>;
    return root.pointerLockElement === this.#canvas;
  }

  request(): void {
    this.#cancelRetry();
    if (!this.#canvas.requestPointerLock) return void (this.refused = true);
    const unadjustedMovement = this.#wantsRawMotion;
    const answer = this.#canvas.requestPointerLock({ unadjustedMovement });
    this.#hasPromises = answer !== undefined;
    answer?.catch((error: Error) => {
      if (!unadjustedMovement || error.name !== 'NotSupportedError') return this.#onRefusal();
      this.#wantsRawMotion = false;
      this.request();
    });
  }

  release(): void {
    this.#cancelRetry();
    if (this.locked) document.exitPointerLock();
  }

  /** Whether a motion is the user's, and not a browser pulling the hidden cursor back from the window's edge. */
  isGenuine({ movementX: x, movementY: y, timeStamp: time }: MouseEvent): boolean {
    const last = this.#last;
    const isJump =
      time - last.time < JUMP.milliseconds &&
      x * last.x + y * last.y < 0 &&
      Math.hypot(x, y) > Math.max(JUMP.pixels, Math.hypot(last.x, last.y) * JUMP.ratio);
    this.#last = { x, y, time };
    return !isJump;
  }

  #cancelRetry(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
  }

  #onChange(): void {
    if (this.locked) this.refused = false;
    else if (this.#wasLocked) this.#leftAt = performance.now();
    this.#wasLocked = this.locked;
    this.#last = AT_REST;
  }

  #onRefusal(): void {
    const wait = this.#leftAt + COOL_DOWN_MILLISECONDS - performance.now();
    if (wait > 0) this.#retry ??= setTimeout(() => this.request(), wait);
    else this.refused = true;
  }
}

/** Browsers refuse the lock for about a second after the user has left it with Escape. */
const COOL_DOWN_MILLISECONDS = 1400;
/** A hand does not go from rest to this many pixels in one event; a browser that recentres the cursor does. */
const JUMP_PIXELS = 200;
const JUMP_RATIO = 5;

/** Holds the mouse on a canvas, and filters its motion. */
export class PointerLock {
  /** Whether the browser has turned the last request down for a reason that waiting does not cure. */
  refused = false;
  readonly #canvas: HTMLCanvasElement;
  #wasLocked = false;
  #leftAt = -Infinity;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #lastDistance = 0;

  constructor(canvas: HTMLCanvasElement, signal: AbortSignal) {
    this.#canvas = canvas;
    document.addEventListener('pointerlockchange', () => this.#onChange(), { signal });
    document.addEventListener('pointerlockerror', () => this.#onRefusal(), { signal });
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
    if (!this.#canvas.requestPointerLock) this.refused = true;
    // Older browsers return nothing, and only send `pointerlockerror`.
    else this.#canvas.requestPointerLock()?.catch(() => this.#onRefusal());
  }

  release(): void {
    this.#cancelRetry();
    if (this.locked) document.exitPointerLock();
  }

  /** Whether a motion is the user's. Only the first of several large ones is dropped, so flicks get through. */
  isGenuine({ movementX, movementY }: MouseEvent): boolean {
    const distance = Math.hypot(movementX, movementY);
    const limit = Math.max(JUMP_PIXELS, this.#lastDistance * JUMP_RATIO);
    this.#lastDistance = distance;
    return distance <= limit;
  }

  #cancelRetry(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
  }

  #onChange(): void {
    if (this.locked) this.refused = false;
    else if (this.#wasLocked) this.#leftAt = performance.now();
    this.#wasLocked = this.locked;
    this.#lastDistance = 0;
  }

  #onRefusal(): void {
    const wait = this.#leftAt + COOL_DOWN_MILLISECONDS - performance.now();
    if (wait > 0) this.#retry ??= setTimeout(() => this.request(), wait);
    else this.refused = true;
  }
}

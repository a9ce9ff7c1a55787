type Listener<Payload> = (payload: Payload) => void;

/** Typed events. `Events` maps each name to its payload. */
export class Emitter<Events> {
  // Lists are replaced, never changed, so listeners may come and go during an event.
  #listeners: { [Name in keyof Events]?: readonly Listener<Events[Name]>[] } = {};

  /** Returns a function that removes the listener. */
  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): () => void {
    if (typeof listener !== 'function')
      throw new TypeError(`The listener for ${String(name)} must be a function.`);
    this.#listeners[name] = [...(this.#listeners[name] ?? []), listener];
    return () => {
      this.#listeners[name] = this.#listeners[name]?.filter((other) => other !== listener);
    };
  }

  has(name: keyof Events): boolean {
    return Boolean(this.#listeners[name]?.length);
  }

  emit<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    const listeners = this.#listeners[name];
    if (!listeners) return;
    for (const listener of listeners) {
      try {
        listener(payload);
      } catch (error) {
        // A faulty listener must not leave the sender's work half done.
        console.error(error);
      }
    }
  }

  clear(): void {
    this.#listeners = {};
  }
}

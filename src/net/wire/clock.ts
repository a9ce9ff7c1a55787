/** What `setTime` takes. */
export interface TimeOptions {
  /** 0 is midnight and 0.5 noon. */
  readonly timeOfDay?: number;
  /** In seconds, up to 86,400. 0 stops the clock. */
  readonly dayLength?: number;
}

/** The time of day, which runs by itself at both ends. */
export class DayClock {
  dayLength = 1200;
  #timeOfDay = 0.38;
  #setAt = performance.now();

  get timeOfDay(): number {
    const days = this.dayLength > 0 ? (performance.now() - this.#setAt) / 1000 / this.dayLength : 0;
    return Number.isFinite(days) ? (this.#timeOfDay + days) % 1 : this.#timeOfDay;
  }

  set({ timeOfDay = this.timeOfDay, dayLength = this.dayLength }: TimeOptions): void {
    [this.#timeOfDay, this.dayLength, this.#setAt] = [timeOfDay, dayLength, performance.now()];
  }
}

/*
 * Holds the frame rate by walking a ladder, one rung a second:
 *
 *   the settings ─► resolution 85%, 72%, 60% ─► each lower quality ─► half the view, three times
 *
 * A display hides how much time a frame had to spare, so the way up is by trial. A trial that fails
 * makes the next one wait four times as long, which keeps the picture from going to and fro.
 */
import { QUALITIES } from '../render/frame.ts';
import { type Settings, shorterView } from './settings.ts';

const RESOLUTIONS = [0.85, 0.72, 0.6];
const VIEW_RUNGS = 3;
/** Frames are judged together, once they have taken a second and are this many. */
const LEAST_FRAMES = 4;
/** How much longer than their target frames may take. */
const TOLERANCE = 1.15;
/** A GPU that works for less than this share of a frame is not what holds it up. */
const BUSY_SHARE = 0.6;
/** In seconds: how long all must be well before a trial, and how long a trial lasts. */
const [WAIT_WITH_ROOM, WAIT_WITHOUT, TRIAL] = [3, 30, 10];

/** Settings as they are drawn. `resolution` is a factor on each side of the picture. */
export type Eased = Settings & { readonly resolution: number };

function ladderOf(settings: Settings, chosen: Partial<Settings>): Eased[] {
  const ladder = [{ ...settings, resolution: 1 }];
  // A still picture has no frame rate, and the times of passes say nothing if their work keeps changing.
  if (!settings.targetFrameRate || !settings.animate || settings.measurePasses) return ladder;
  const add = (change: Partial<Eased>): number => ladder.push({ ...ladder.at(-1)!, ...change });
  if (!chosen.maxPixels) RESOLUTIONS.forEach((resolution) => add({ resolution }));
  for (let index = QUALITIES.indexOf(settings.quality) - 1; index >= 0 && !chosen.quality; index--) {
    add({ quality: QUALITIES[index] });
  }
  for (let rung = 0; rung < VIEW_RUNGS && !chosen.viewDistance; rung++) {
    add({
      ...shorterView(ladder.at(-1)!),
      ...(chosen.detailDistance && { detailDistance: settings.detailDistance }),
    });
  }
  return ladder;
}

/** Without the worst tenth, so that a hitch or a pause counts for nothing. */
function typical(times: number[]): number {
  const kept = times.sort((a, b) => a - b).slice(0, -Math.ceil(times.length / 10));
  return kept.reduce((sum, time) => sum + time) / kept.length;
}

export class Governor {
  #ladder: Eased[];
  #rung = 0;
  readonly #intervals: number[] = [];
  readonly #gpuTimes: number[] = [];
  #elapsed = 0;
  #wasSlow = false;
  #calmSeconds = 0;
  #trialSeconds = 0;
  #failedTrials = 0;
  #gpuTimeBeforeTrial = 0;
  #intervalAtTop = 0;
  /** An interval that no rung shortens, because the display or the page's own work sets it. */
  #floor = 0;

  /** `chosen` are those of the settings that someone has asked for. They are never lowered. */
  constructor(settings: Settings, chosen: Partial<Settings>) {
    this.#ladder = ladderOf(settings, chosen);
  }

  get eased(): Eased {
    return this.#ladder[this.#rung];
  }

  /** Starts from the top again, unless the change has nothing to do with the ladder. */
  configure(settings: Settings, chosen: Partial<Settings>): void {
    const outline = (): string =>
      this.#ladder
        .map((rung) => [rung.maxPixels, rung.quality, rung.viewDistance, rung.targetFrameRate])
        .join();
    const before = outline();
    this.#ladder = ladderOf(settings, chosen);
    if (outline() === before) return;
    this.#rung = this.#failedTrials = this.#trialSeconds = this.#floor = 0;
    this.#wasSlow = false;
  }

  /** Takes the milliseconds since the frame before, and those that the GPU took. Returns whether `eased` changed. */
  record(interval: number, gpuTime: number): boolean {
    this.#intervals.push(interval);
    this.#gpuTimes.push(gpuTime);
    this.#elapsed += interval;
    if (this.#elapsed < 1000 || this.#intervals.length < LEAST_FRAMES) return false;
    this.#elapsed = 0;
    const before = this.#rung;
    this.#judge(typical(this.#intervals.splice(0)), typical(this.#gpuTimes.splice(0)));
    return this.#rung !== before;
  }

  #judge(interval: number, gpuTime: number): void {
    if (interval * TOLERANCE < this.#floor) this.#floor = 0;
    const target = Math.max(1000 / this.eased.targetFrameRate, this.#floor);
    const isSlow = interval > target * TOLERANCE && gpuTime > interval * BUSY_SHARE;
    if (!isSlow) this.#relax(gpuTime, gpuTime < target * BUSY_SHARE);
    else if (this.#wasSlow || this.#trialSeconds > 0) this.#lower(interval);
    this.#wasSlow = isSlow;
    if (isSlow) this.#calmSeconds = 0;
  }

  #lower(interval: number): void {
    if (this.#trialSeconds > 0) this.#failedTrials++;
    this.#trialSeconds = 0;
    if (this.#rung === 0) this.#intervalAtTop = interval;
    if (this.#rung < this.#ladder.length - 1) this.#rung++;
    else if (Math.abs(interval / this.#intervalAtTop - 1) < 0.1) [this.#rung, this.#floor] = [0, interval];
  }

  #relax(gpuTime: number, hasRoom: boolean): void {
    const hasPassed = this.#trialSeconds > 0 && --this.#trialSeconds === 0;
    // What failed in a heavier scene says nothing about this one.
    if (hasPassed || gpuTime < this.#gpuTimeBeforeTrial * 0.7) this.#failedTrials = 0;
    const wait = (hasRoom ? WAIT_WITH_ROOM : WAIT_WITHOUT) * 4 ** this.#failedTrials;
    if (this.#rung === 0 || ++this.#calmSeconds < wait) return;
    this.#rung--;
    this.#calmSeconds = 0;
    this.#trialSeconds = TRIAL;
    this.#gpuTimeBeforeTrial = gpuTime;
  }
}

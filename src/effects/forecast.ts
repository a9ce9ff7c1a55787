import type { Frame } from '../render/frame.ts';
import { daylightAt } from '../render/scene/daylight.ts';

/**
 * What `Weather.mode` takes. In 'auto' it starts clear, and changes by itself.
 * @example
 * const modes = WEATHER_MODES.filter((mode) => mode !== 'auto');
 */
export const WEATHER_MODES = ['auto', 'clear', 'rain', 'snow', 'storm'] as const;
export type WeatherMode = (typeof WEATHER_MODES)[number];
type Spell = Exclude<WeatherMode, 'auto'>;

/** The shortest spell of each, in seconds. The longest lasts twice as long. */
const SPELL_SECONDS = { clear: 360, rain: 80, storm: 60 };
/** How long the sky takes to close when it is told to, and by itself. */
const CHANGE_SECONDS = { chosen: 4, auto: 25 };
const SETTLING_SECONDS = 30;
const FLASH_SECONDS = 0.45;

const mix = (from: number, to: number, share: number): number => from + (to - from) * share;
const toward = (value: number, target: number, step: number): number =>
  Math.min(Math.max(target, value - step), value + step);
const brightnessOf = ([red, green, blue]: readonly number[]): number =>
  0.25 * red + 0.65 * green + 0.1 * blue;

/** The course of the weather, and the light that goes with it. All shares run from 0 to 1. It needs no browser. */
export class Forecast {
  mode: WeatherMode = 'auto';
  overcast = 0;
  storm = 0;
  /** How much of what falls is snow. */
  snow = 0;
  /** How white the open ground has become. */
  frost = 0;
  readonly #random: () => number;
  #spell: keyof typeof SPELL_SECONDS = 'clear';
  #spellLeft: number;
  #sinceStrike = Infinity;
  #untilStrike = 3;

  constructor(random = Math.random) {
    this.#random = random;
    this.#spellLeft = SPELL_SECONDS.clear * (1 + random());
  }

  get spell(): Spell {
    return this.mode === 'auto' ? this.#spell : this.mode;
  }

  /** Nothing falls until the sky has half closed. */
  get precipitation(): number {
    return Math.max(this.overcast * 2 - 1, 0) * mix(0.6, 1, this.storm);
  }

  /** Lightning flickers twice, which is fewer than the three flashes a second that WCAG allows. */
  get flash(): number {
    const share = this.#sinceStrike / FLASH_SECONDS;
    return share < 1 ? (1 - share) * (share > 0.2 && share < 0.4 ? 0.35 : 1) : 0;
  }

  /** Lets the spells of 'auto' run on. */
  age(seconds: number): void {
    if (this.mode !== 'auto' || (this.#spellLeft -= seconds) > 0) return;
    const isStormy = this.#spell === 'rain' && this.#random() < 0.35;
    this.#spell = this.#spell === 'clear' ? 'rain' : isStormy ? 'storm' : 'clear';
    this.#spellLeft = SPELL_SECONDS[this.#spell] * (1 + this.#random());
  }

  /** Moves towards the spell, all the way in `Infinity` seconds. Returns whether lightning has struck. */
  approach(seconds: number, isCold: boolean): boolean {
    const { spell } = this;
    const step = seconds / CHANGE_SECONDS[this.mode === 'auto' ? 'auto' : 'chosen'];
    const snow = Number(isCold || spell === 'snow');
    // Snow that is ending does not turn to rain first.
    if (spell !== 'clear')
      this.snow = toward(this.snow, snow, this.precipitation > 0 ? seconds / CHANGE_SECONDS.chosen : 1);
    this.overcast = toward(this.overcast, Number(spell !== 'clear'), step);
    this.storm = toward(this.storm, Number(spell === 'storm'), step);
    this.frost = toward(
      this.frost,
      Number(spell === 'snow'),
      seconds / (spell === 'snow' ? SETTLING_SECONDS : 8),
    );
    this.#sinceStrike += seconds;
    if (seconds === Infinity || this.storm < 0.9 || this.snow > 0.5 || (this.#untilStrike -= seconds) > 0)
      return false;
    [this.#sinceStrike, this.#untilStrike] = [0, 5 + 14 * this.#random()];
    return true;
  }

  /** The light and the air at a time of day, with as much of the `flash` as may show. */
  skyAt(timeOfDay: number, flash: number): Frame['weather'] {
    const { overcast, frost, storm, snow } = this;
    if (overcast === 0 && frost === 0) return undefined;
    const clear = daylightAt(timeOfDay);
    const [direct, , middle, horizon, , ambient] = clear.colors;
    // The night is dark enough as it is.
    const gloom = mix(1, mix(1, 0.45, clear.day), storm);
    const sky =
      brightnessOf(middle.map((part, at) => (part + horizon[at]) / 2)) *
        mix(0.72, 1.35, snow) *
        gloom ** 1.6 +
      flash * 0.5;
    const grey = (brightness: number): number[] => [0.84, 1, 1.18].map((part) => part * brightness);
    const scattered =
      (brightnessOf(ambient) + brightnessOf(direct) * 0.2 * clear.day) * mix(1, 1.4, snow) * gloom +
      flash * 0.45;
    const closed = [
      direct.map((part) => part * 0.1 * (1 - storm)),
      ...[0.75, 0.9, 1, 1.15].map((share) => grey(sky * share)),
      grey(scattered),
      grey(sky * 1.2),
      grey(sky * mix(0.45, 0.7, snow)),
    ];
    const colors = clear.colors.map((color, index) =>
      color.map((part, at) => mix(part, closed[index][at], overcast * (index === 0 ? 1 : 0.94))),
    );
    const mist = this.precipitation * mix(1 / 640, 1 / 380, snow);
    return {
      daylight: { ...clear, colors, day: clear.day * mix(1, 0.8 * gloom, overcast) },
      overcast,
      frost: frost * 0.85,
      mist,
    };
  }
}

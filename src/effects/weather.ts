import { checkChoice, checkKeys } from '../base/check.ts';
import type { Vec3 } from '../base/space.ts';
import type { Engine } from '../engine/engine.ts';
import type { Frame } from '../render/frame.ts';
import type { Sounds } from '../sound/sounds.ts';
import { cubeAt } from '../voxels/boxes.ts';
import { Forecast, WEATHER_MODES, type WeatherMode } from './forecast.ts';
import { RainPass, type RainSource } from './rain-pass.ts';
import { Roofs } from './roofs.ts';

export interface WeatherOptions {
  /** Default: 'auto'. */
  readonly mode?: WeatherMode;
  /** Plays the rain and the thunder. */
  readonly sounds?: Sounds;
}

const THUNDER_DELAY_SECONDS = 0.8;
/** So far under a roof, as in a cave, no weather is heard. It begins to fade at half of that. */
const SILENT_DEPTH = 40;

/**
 * Clouds, rain, snow and storms, with the light and the mist that go with them. Nothing falls under a roof, and
 * over snowy land rain falls as snow. No block is changed.
 * @example
 * const weather = new Weather(engine, { sounds: new Sounds(engine) });
 * weather.mode = 'storm';
 */
export class Weather {
  readonly #engine: Engine;
  readonly #sounds: Sounds | undefined;
  readonly #forecast = new Forecast();
  readonly #source: RainSource & { revision: number };
  readonly #subscriptions: (() => void)[];
  #bolt: Vec3 = [0, 0, 0];
  #untilThunder = Infinity;
  /** What a still engine shows. */
  #shown = '';

  constructor(engine: Engine, options: WeatherOptions = {}) {
    if (!engine?.world) throw new TypeError('Weather needs an engine, from `await Engine.create()`.');
    checkKeys('Weather', options, ['mode', 'sounds']);
    if (options.sounds !== undefined && typeof options.sounds?.play !== 'function')
      throw new TypeError('sounds must come from `new Sounds(engine)`.');
    const forecast = this.#forecast;
    const roofs = new Roofs(engine.world);
    this.mode = options.mode ?? 'auto';
    this.#engine = engine;
    this.#sounds = options.sounds;
    this.#source = {
      roofs,
      revision: 0,
      shower: () => ({
        precipitation: forecast.precipitation,
        snow: forecast.snow,
        isCalm: engine.settings.reducedMotion,
        bolt: this.#bolt,
        flash: this.#flash,
      }),
    };
    // The first weather is there at once.
    forecast.approach(Infinity, false);
    this.#subscriptions = [
      engine.addEffect({
        alter: (frame) => this.#alter(frame),
        createPass: (tools) => new RainPass(tools, this.#source),
      }),
      engine.on('frame', ({ seconds }) => this.#advance(seconds)),
      engine.on('blockChanged', ({ x, y, z }) => roofs.noteChange(cubeAt(x, y, z))),
      engine.on('regionChanged', (bounds) => roofs.noteChange(bounds)),
      engine.on('worldChanged', () => roofs.noteChange()),
      engine.world.sections.events.on('loaded', () => roofs.noteLoaded()),
      engine.on('dispose', () => this.dispose()),
    ];
  }

  /** A change takes a few seconds, or none while `animate` is off. */
  get mode(): WeatherMode {
    return this.#forecast.mode;
  }

  set mode(mode: WeatherMode) {
    this.#forecast.mode = checkChoice('mode', mode, WEATHER_MODES);
  }

  /** What the weather is, or is turning into, at the camera. */
  get current(): Exclude<WeatherMode, 'auto'> {
    const { spell } = this.#forecast;
    return spell === 'rain' && this.#source.roofs.isCold ? 'snow' : spell;
  }

  /** How hard it rains or snows: 0 when it is dry, 0.6 in rain or snow, and 1 in a storm. */
  get precipitation(): number {
    return this.#forecast.precipitation;
  }

  /** Clears the sky at once. Disposing of the engine does this too. */
  dispose(): void {
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    if (this.#sounds) this.#sounds.rain = 0;
  }

  get #flash(): number {
    return this.#engine.settings.reducedMotion ? 0 : this.#forecast.flash;
  }

  #alter(frame: Frame): Frame {
    const { overcast, storm } = this.#forecast;
    const weather = this.#forecast.skyAt(frame.timeOfDay, this.#flash);
    return weather ? { ...frame, weather, wind: frame.wind * (1 + 0.4 * overcast + 1.1 * storm) } : frame;
  }

  #advance(seconds: number): void {
    const [forecast, { roofs }, { settings, camera }] = [this.#forecast, this.#source, this.#engine];
    if (settings.animate && settings.dayLength > 0) forecast.age(seconds);
    if (forecast.spell !== 'clear' || forecast.overcast > 0) roofs.update(camera.position);
    if (forecast.approach(settings.animate ? seconds : Infinity, roofs.isCold)) this.#strike();
    if (this.#sounds) this.#sound(this.#sounds, seconds);
    // A running engine draws anyway.
    const shown = settings.animate ? '' : `${forecast.spell} ${roofs.revision}`;
    if (shown !== this.#shown) this.#source.revision++;
    this.#shown = shown;
  }

  #sound(sounds: Sounds, seconds: number): void {
    const { precipitation, snow } = this.#forecast;
    const [x, y, z] = this.#engine.camera.position;
    const depth = precipitation > 0 ? this.#source.roofs.heightAt(x, z) - y : Infinity;
    const volume = Math.min(Math.max(2 - (2 * depth) / SILENT_DEPTH, 0), 1);
    sounds.rain = volume * precipitation * (1 - snow);
    if ((this.#untilThunder -= seconds) > 0) return;
    this.#untilThunder = Infinity;
    sounds.play('thunder', { volume, pitch: 0.8 + 0.4 * Math.random() });
  }

  /** Somewhere ahead, and within the view. */
  #strike(): void {
    const { camera, settings } = this.#engine;
    const [x, y, z] = camera.position;
    const yaw = camera.yaw + (Math.random() - 0.5) * 3;
    const distance = Math.min(settings.viewDistance * 0.8, 150 + 150 * Math.random());
    this.#bolt = [x - Math.sin(yaw) * distance, y, z - Math.cos(yaw) * distance];
    this.#untilThunder = THUNDER_DELAY_SECONDS;
  }
}

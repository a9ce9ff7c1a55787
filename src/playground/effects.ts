import { Particles, type Sounds, Weather, WEATHER_MODES } from 'chunkwright';
import type { Playground } from './context.ts';
import { labelOf } from './panel/labels.ts';
import { addLiveControl } from './panel/settings-controls.ts';
import { remembered } from './preferences.ts';

/** Particles and weather, with controls that the browser remembers. */
export function mount(
  { engine, player, section }: Playground,
  sounds: Sounds,
): { particles: Particles; weather: Weather } {
  const particles = new Particles(engine, { player });
  const weather = new Weather(engine, { sounds });
  const modes = WEATHER_MODES.map((mode) => [mode === 'auto' ? 'Changing' : labelOf(mode), mode]);
  addLiveControl(
    section('View'),
    engine,
    { get: () => weather.mode, set: remembered('weather', weather, 'mode') },
    { label: 'Weather', options: Object.fromEntries(modes), index: 2 },
  );
  addLiveControl(
    section('View'),
    engine,
    { get: () => particles.automatic, set: remembered('particles', particles, 'automatic') },
    { label: 'Particles', index: 3 },
  );
  return { particles, weather };
}

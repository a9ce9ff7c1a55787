import { type Sounds, Wildlife } from 'chunkwright';
import type { Playground } from './context.ts';
import { addLiveControl } from './panel/settings-controls.ts';
import { remembered } from './preferences.ts';

/** The animals, with a switch that the browser remembers. */
export function mount({ engine, section }: Playground, sounds: Sounds): Wildlife {
  const wildlife = new Wildlife(engine, { sounds });
  const set = remembered('wildlife', wildlife, 'enabled');
  addLiveControl(
    section('View'),
    engine,
    { get: () => wildlife.enabled, set },
    { label: 'Wildlife', index: 2 },
  );
  return wildlife;
}

import type { Engine } from '../engine/engine.ts';
import type { Sync } from './sync.ts';
import { eyesOf, feetOf } from './wire/stature.ts';

/** The share of a day by which an engine's clock may be off. */
const MAX_DRIFT = 0.002;
const CHECK_SECONDS = 0.5;

/** Tells a shared world of an engine's camera, and keeps their clocks alike. Returns a function that ends it. */
export function followEngine(engine: Engine, sync: Sync): () => void {
  const { camera } = engine;
  const { clock } = sync;
  let known = engine.settings;
  let sinceCheck = Infinity;

  function adjustClock(): void {
    const { timeOfDay, dayLength } = clock;
    const drift = Math.abs(engine.timeOfDay - timeOfDay);
    if (Math.min(drift, 1 - drift) <= MAX_DRIFT && engine.settings.dayLength === dayLength) return;
    known = { ...engine.settings, timeOfDay, dayLength };
    engine.configure({ timeOfDay, dayLength });
  }

  const subscriptions = [
    engine.on('frame', ({ seconds }) => {
      sync.setPose({ position: feetOf(camera.position), yaw: camera.yaw, pitch: camera.pitch });
      sync.others.advance();
      if ((sinceCheck += seconds) < CHECK_SECONDS) return;
      sinceCheck = 0;
      adjustClock();
    }),
    engine.on('settingsChanged', (settings) => {
      const time = {
        ...(settings.timeOfDay !== known.timeOfDay && { timeOfDay: settings.timeOfDay }),
        ...(settings.dayLength !== known.dayLength && { dayLength: settings.dayLength }),
      };
      known = settings;
      // What a page sets before its first frame is its own default, and not meant for everyone.
      if (Object.keys(time).length > 0 && sinceCheck !== Infinity) sync.setTime(time);
      sync.watch.setView(settings);
    }),
    sync.teleports.on('teleport', (feet) => engine.teleport(...eyesOf(feet))),
  ];
  sync.watch.setView(engine.settings);
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    sync.watch.setView(undefined);
  };
}

import type { Engine } from '../engine/engine.ts';
import type { PoseOptions } from './shared-types.ts';
import type { DayClock, TimeOptions } from './wire/clock.ts';

export const EYE_HEIGHT = 1.62;
/** The share of a day by which an engine's clock may be off. */
const MAX_DRIFT = 0.002;
const CHECK_SECONDS = 0.5;

/** What a shared world hears of the engine that shows it. */
export interface Follower {
  readonly clock: DayClock;
  frame(pose: PoseOptions): void;
  viewChanged(): void;
  setTime(time: TimeOptions): void;
}

/** Tells a shared world of an engine's camera, and keeps their clocks alike. Returns a function that ends it. */
export function followEngine(engine: Engine, world: Follower): () => void {
  const { camera } = engine;
  const { clock } = world;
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
      const { position, yaw, pitch } = camera;
      world.frame({ position: [position[0], position[1] - EYE_HEIGHT, position[2]], yaw, pitch });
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
      if (Object.keys(time).length > 0 && sinceCheck !== Infinity) world.setTime(time);
      world.viewChanged();
    }),
  ];
  return () => subscriptions.forEach((unsubscribe) => unsubscribe());
}

/*
 * A seat is one player of a link in this browser: the key that keeps their id, their name, place and hotbar.
 * Two tabs with one key would throw each other out, so each tab locks a seat of its own.
 */
import type { Engine, Vec3 } from 'chunkwright';
import type { SharedWorld } from 'chunkwright/net';
import type { Shelf } from './keyring.ts';
import { aroundOf, eyesOf, facing, feetOf, isCrowded, placeNear } from './places.ts';

/** After a reload, the page before may hold its lock a moment longer. */
const PATIENCE_MILLISECONDS = 1500;

interface Pose {
  /** The eyes. */
  readonly position: Vec3;
  readonly yaw: number;
  readonly pitch: number;
}

interface Kept {
  readonly key: string;
  readonly name?: string;
  readonly pose?: Pose;
  readonly playerData?: object;
}

export interface Seat {
  readonly number: number;
  readonly kept: Kept;
  keep(news: Partial<Kept>): void;
}

/** Holds a lock for as long as the page lives, and tells whether it got it. */
function hold(name: string, waits: boolean): Promise<boolean> {
  const options = waits ? { signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) } : { ifAvailable: true };
  return new Promise((resolve) => {
    navigator.locks
      .request(name, options, (lock) => (resolve(lock !== null), lock && new Promise(() => {})))
      // Where locks are forbidden, so is storage, and each tab makes up a key of its own.
      .catch((error: Error) => resolve(error.name === 'SecurityError'));
  });
}

/** Takes the seat that the tab had, or else the first that no other tab has. */
export async function claimSeat(shelf: Shelf, token: string, last: number | undefined): Promise<Seat> {
  const nameOf = (number: number): string => `seat ${number} ${token}`;
  let number = last ?? 0;
  if (last === undefined || !(await hold(nameOf(last), true)))
    for (number = 0; !(await hold(nameOf(number), false));) number++;
  const kept = { key: crypto.randomUUID(), ...shelf.get<Kept>(nameOf(number)) };
  return { number, kept, keep: (news) => void shelf.set(nameOf(number), Object.assign(kept, news)) };
}

/** Puts the player where they left, or at the spawn, and in either case not inside someone else. */
export async function takeSeat(world: SharedWorld, { kept }: Seat): Promise<Pose> {
  Object.assign(world.saves.playerData, kept.playerData);
  const { position, yaw, pitch } = kept.pose ?? world.spawn;
  const wanted = feetOf(position);
  world.setPose({ position: wanted, yaw, pitch });
  const release = await world.loadRegion(aroundOf(wanted));
  const taken = [...world.players.values()].map((peer) => peer.position);
  // Behind them, so that the view is much the same. Chance parts those who come at the same moment.
  const behind = yaw + Math.PI + (Math.random() - 0.5);
  const feet = isCrowded(wanted, taken) ? placeNear(world, wanted, behind, taken).feet : wanted;
  release();
  const angles = feet === wanted ? { yaw, pitch } : facing(feet, wanted);
  world.setPose({ position: feet, ...angles });
  return { position: eyesOf(feet), ...angles };
}

/** The server keeps what is built, and the browser where the player was. */
export function keepSeat({ camera, saves }: Engine, seat: Seat): void {
  const keep = (): void => {
    const { position, yaw, pitch } = camera;
    seat.keep({ pose: { position: [...position], yaw, pitch }, playerData: saves.playerData });
  };
  addEventListener('pagehide', keep);
  document.addEventListener('visibilitychange', keep);
}

import type { Engine, Player, Settings } from 'chunkwright';
import type { Playground } from './context.ts';
import { formatLink, type View } from './link.ts';

/** Marks a history entry that this page wrote, which tells a reload from a link that was opened. */
const OWN_ENTRY = 'chunkwright';
/** Browsers allow only so many changes of the address in a while. */
const INTERVAL_MILLISECONDS = 500;

export const isReload = (): boolean => history.state === OWN_ENTRY;

export const namesSharedWorld = (): boolean => /^#(join|world)\b/.test(location.hash);

export function showView(engine: Engine, player: Player, view: View): void {
  const { camera } = engine;
  if (view.mode || view.position) player.setCameraMode(view.mode ?? 'first-person');
  if (view.position) engine.teleport(...view.position);
  camera.yaw = view.yaw ?? camera.yaw;
  camera.pitch = view.pitch ?? camera.pitch;
  camera.distance = view.distance ?? camera.distance;
  player.character.flying = view.flying ?? (player.character.flying && !view.position);
}

/** Keeps the page's URL a link to what is on screen. */
export class AddressBar {
  readonly #engine: Engine;
  readonly #player: Player;
  readonly #hud: boolean | undefined;
  readonly #isShared: boolean;
  #writtenAt = -Infinity;

  constructor({ engine, player, shared }: Playground, hud: boolean | undefined) {
    this.#engine = engine;
    this.#player = player;
    this.#hud = hud;
    this.#isShared = shared !== undefined;
    const writeSoon = (): void => {
      if (player.enabled && performance.now() - this.#writtenAt > INTERVAL_MILLISECONDS) this.write();
    };
    engine.on('worldChanged', () => this.write());
    engine.on('settingsChanged', writeSoon);
    this.write();

    // Browsers list every address in their history, so it waits for the player to rest, and ignores the clock.
    let [seen, written] = ['', ''];
    const timer = setInterval(() => {
      const query = this.#query(engine.settings.timeOfDay);
      if (query === seen && query !== written && player.enabled) {
        written = query;
        this.write();
      }
      seen = query;
    }, INTERVAL_MILLISECONDS);
    engine.on('dispose', () => clearInterval(timer));
  }

  /** Brings the address up to date, and returns it. */
  write(): string {
    const query = this.#query(Number(this.#engine.timeOfDay.toFixed(3)));
    const url = new URL(query + (namesSharedWorld() ? location.hash : ''), location.href).href;
    this.#writtenAt = performance.now();
    try {
      history.replaceState(OWN_ENTRY, '', url);
    } catch {
      // Safari throws when its limit is reached; the next rest makes up for it.
    }
    return url;
  }

  #query(timeOfDay: number): string {
    const { generator, camera, settings, defaultSettings } = this.#engine;
    // A shared world's terrain and clock are the server's.
    const clock = this.#isShared
      ? { timeOfDay: defaultSettings.timeOfDay, dayLength: defaultSettings.dayLength }
      : { timeOfDay };
    const changed = Object.entries({ ...settings, ...clock }).filter(
      ([name, value]) => value !== defaultSettings[name as keyof Settings],
    );
    const { position, yaw, pitch, mode, distance } = camera;
    const view = { position, yaw, pitch, mode, distance, flying: this.#player.character.flying };
    return formatLink({
      generator: this.#isShared ? undefined : generator,
      settings: Object.fromEntries(changed),
      view,
      hud: this.#hud,
    });
  }
}

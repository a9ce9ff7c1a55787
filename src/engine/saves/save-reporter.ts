import type { HeldWorld } from '../../storage/held-world.ts';
import { describe } from '../../base/check.ts';
import type { Emitter } from '../../base/emitter.ts';
import { noteWorldOfThisTab } from './tab-memory.ts';
import type { SaveHost, SavesEvents, SaveStatus } from './save-types.ts';

/** Turns changes in the state of saving into events and notices, each told once. */
export class SaveReporter {
  readonly #host: SaveHost;
  readonly #events: Emitter<SavesEvents>;
  #status: SaveStatus | undefined;
  #world: HeldWorld | undefined;
  #worldKey = '';
  #ownId: string | undefined;
  #wasGuest = false;

  constructor(host: SaveHost, events: Emitter<SavesEvents>) {
    this.#host = host;
    this.#events = events;
  }

  report(status: SaveStatus, error: Error | undefined, world: HeldWorld): void {
    const key = JSON.stringify([world.id, world.access, world.isPreview, world.header.name]);
    if (world !== this.#world || key !== this.#worldKey) {
      this.#worldKey = key;
      this.#reportWorld(world);
    }
    if (status === this.#status) return;
    this.#status = status;
    if (error) this.#host.notify('storage', `${error.message} Edits stay in memory, and can be exported.`);
    this.#events.emit('status', status);
  }

  close(): void {
    this.#events.clear();
  }

  #reportWorld(world: HeldWorld): void {
    const name = describe(world.header.name);
    const [isGuest, wasGuest] = [world.access === 'guest', this.#wasGuest && world === this.#world];
    const ownId = world.access === 'owner' ? world.id : undefined;
    noteWorldOfThisTab(ownId, this.#ownId);
    [this.#world, this.#wasGuest, this.#ownId] = [world, isGuest, ownId];

    if (isGuest && !wasGuest) {
      this.#host.notify('otherTab', `${name} is open in another tab. What you build here goes into a copy.`);
    } else if (wasGuest && world.isSplit) {
      this.#host.notify(
        'otherTab',
        `You are now building in ${name}, so that the other tab's world stays as it is.`,
      );
    }
    this.#events.emit('worlds', undefined);
  }
}

import { describe } from '../../base/check.ts';
import { Emitter } from '../../base/emitter.ts';
import { describeDamage } from '../../storage/records.ts';
import type { Access, SavedWorld } from '../../storage/saved-world.ts';
import type { WorldHeader } from '../../storage/world-header.ts';
import type { GeneratorIdentity } from '../../terrain/built-in.ts';
import { worldsOfThisTab } from './choosing.ts';

/** 'saving' means that there are edits which are not durable yet, and 'off' that there is no store. */
export type SaveStatus = 'saved' | 'saving' | 'failed' | 'off';

export interface WorldInfo {
  readonly id: string;
  readonly name: string;
  /** Absent if the world cannot be read at all. */
  readonly generator: GeneratorIdentity | undefined;
  /** Milliseconds since 1970. */
  readonly created: number;
  readonly edited: number;
  /** How many cubes of 32³ blocks have edits. */
  readonly editedChunks: number;
  /** A preview has never been edited, and is in no list. */
  readonly isPreview: boolean;
  /** Another tab has the world, so the first edit here starts a copy. */
  readonly isGuest: boolean;
  readonly hasUnsavedEdits: boolean;
  /** Why the world cannot be opened, if it cannot. */
  readonly problem: string | undefined;
}

export interface SavesEvents {
  /** `status` has changed. */
  status: SaveStatus;
  /** `current` or the list of worlds has changed. */
  worlds: undefined;
}

/** Something that the user should be told. The world goes on. */
export interface Notice {
  /** 'storage', 'otherTab', 'damaged', 'generator', 'worker', 'device', 'graphics', 'mesher', 'entity' or 'memory'. */
  readonly kind: string;
  readonly message: string;
}

export const MAX_NOTICES = 32;

/** What a program is told of saving: changes of its state become events and notices, each told once. */
export class SaveNews {
  readonly events = new Emitter<SavesEvents & { shown: undefined; notice: Notice }>();
  readonly notices: Notice[] = [];
  #reported: { status?: SaveStatus; world?: SavedWorld; id?: string; access?: Access; looks?: string } = {};

  notify(kind: string, message: string): void {
    const notice = { kind, message };
    if (this.notices.push(notice) > MAX_NOTICES) this.notices.shift();
    this.events.emit('notice', notice);
  }

  report(status: SaveStatus, error: Error | undefined, world: SavedWorld, wasErased = false): void {
    const { id, access, header } = world;
    const before = this.#reported;
    const looks = `${world.isPreview} ${header.name}`;
    this.#reported = { status, world, id, access, looks };
    const [isSame, name] = [world === before.world, describe(header.name)];

    if (wasErased) {
      this.notify(
        'damaged',
        'The browser has erased the worlds that were saved here. Import your copies to get them back.',
      );
    }
    if (world.newDamage.length > 0) this.notify('damaged', describeDamage(header, world.newDamage.splice(0)));
    if (isSame && id !== before.id) {
      const isUnread = before.access === 'unread';
      const reason = isUnread ? 'the world that could not be read' : "the other tab's world";
      this.notify(
        isUnread ? 'storage' : 'otherTab',
        `You are now building in ${name}, so that ${reason} stays as it is.`,
      );
    } else if (access === 'guest' && !(isSame && before.access === 'guest')) {
      this.notify('otherTab', `${name} is open in another tab. What you build here goes into a copy.`);
    }
    if (!isSame || id !== before.id || access !== before.access || looks !== before.looks) {
      const left = before.access === 'owner' ? before.id : undefined;
      worldsOfThisTab((ids) => [
        ...ids.filter((other) => other !== left && other !== id),
        ...(access === 'owner' ? [id] : []),
      ]);
      this.events.emit('worlds', undefined);
    }
    if (status === before.status) return;
    if (error) this.notify('storage', `${error.message} Edits stay in memory, and can be exported.`);
    this.events.emit('status', status);
  }
}

/** `header` is an error for a world that cannot be read, and `held` is given if it is in memory. */
export function worldInfo(
  id: string,
  header: WorldHeader | Error,
  held?: SavedWorld,
  problem?: Error,
): WorldInfo {
  const known = header instanceof Error ? undefined : header;
  return {
    id,
    name: known?.name ?? 'Unreadable world',
    generator: known?.generator,
    created: known?.created ?? 0,
    edited: known?.edited ?? 0,
    editedChunks: known?.sections ?? 0,
    isPreview: known?.revision === 0,
    isGuest: held?.access === 'guest',
    hasUnsavedEdits: held?.hasUnsavedEdits ?? false,
    problem: (header instanceof Error ? header : problem)?.message,
  };
}

import { decodeJsonObject, encodeJson } from '../../base/bytes.ts';
import { SERVER_PREFIX } from '../../storage/records.ts';
import type { SavedWorld } from '../../storage/saved-world.ts';

const PREFIX = `${SERVER_PREFIX}session:`;
const MAX_SESSIONS = 4096;
const MAX_REFUSALS = 16;

/** One call of `joinWorld`, over all its connections. */
export interface Session {
  readonly id: string;
  readonly player: string;
  name: string;
  linkId: string;
  /** The last of its actions that was done. */
  seq: number;
  /** The latest, for a connection that dropped before it heard of them. */
  refusals: [seq: number, reason: string][];
  /** Why its player was sent away, who may then not come back by the same link. */
  removal?: string;
  changedAt: number;
}

/** What the server must not forget about its clients. Only those that have done something are stored. */
export class Sessions {
  readonly #saved: SavedWorld;
  /** The one that changed longest ago is first. */
  readonly #all = new Map<string, Session>();
  readonly #changed = new Set<Session>();

  constructor(saved: SavedWorld) {
    this.#saved = saved;
    const keys = [...saved.records.others.keys()].filter((key) => key.startsWith(PREFIX));
    const stored = keys.flatMap((key) => (saved.decode(key, decodeJsonObject) as Session | undefined) ?? []);
    for (const session of stored.sort((a, b) => a.changedAt - b.changedAt))
      this.#all.set(session.id, session);
  }

  open(fresh: Pick<Session, 'id' | 'player' | 'name' | 'linkId'>): Session {
    return Object.assign(this.#all.get(fresh.id) ?? { seq: 0, refusals: [], changedAt: 0 }, fresh);
  }

  /** A player's sessions, the latest last. */
  of(player: string): Session[] {
    return [...this.#all.values()].filter((session) => session.player === player);
  }

  /** Why a player may not come in by this link, if so. */
  removalOf(player: string, linkId: string): string | undefined {
    return this.of(player).find((session) => session.linkId === linkId && session.removal)?.removal;
  }

  /** The latest name of each player. */
  names(): Map<string, string> {
    return new Map([...this.#all.values()].map(({ player, name }) => [player, name]));
  }

  noteDone(session: Session, seq: number, refusal: string | undefined): void {
    session.seq = seq;
    if (refusal !== undefined && session.refusals.push([seq, refusal]) > MAX_REFUSALS)
      session.refusals.shift();
    this.#changed.add(session);
  }

  noteRemoval(session: Session, reason: string): void {
    session.removal = reason;
    this.#changed.add(session);
    this.commit();
  }

  /** Moves the changes into the world's records. */
  commit(): void {
    for (const session of this.#changed) {
      session.changedAt = Date.now();
      this.#all.delete(session.id);
      this.#all.set(session.id, session);
      this.#saved.set(PREFIX + session.id, encodeJson(session));
    }
    this.#changed.clear();
    for (const id of this.#all.keys()) {
      if (this.#all.size <= MAX_SESSIONS) break;
      this.#all.delete(id);
      this.#saved.set(PREFIX + id, undefined);
    }
  }
}

import { sameBytes } from '../base/bytes.ts';
import { describe } from '../base/check.ts';
import { seal } from './checksum.ts';
import {
  type Records,
  SET_ASIDE_PREFIX,
  SPARE_HEADER_KEY,
  STATE_KEY,
  unsealHeader,
  type WorldData,
} from './records.ts';
import { encodeHeader, NewerFormatError, suffixedName, type WorldHeader } from './world-header.ts';
import { HEADER_KEY, type Unlock, type WorldStore } from './world-store.ts';

/** The one place where the latest preview keeps its player and settings. It is in no list. */
export const PREVIEW_SLOT = '(preview)';
/** In `#unsaved`, it stands for all records. */
const EVERYTHING = '';

/**
 * An owner has the world's lock and writes to it. A guest found the lock taken. A world is `unread`
 * when the store could not even tell whether it exists. Neither of those may write to it.
 */
export type Access = 'owner' | 'guest' | 'unread';

class ChangedElsewhereError extends Error {}

const stampOf = ({ created, revision, mark }: WorldHeader): string => `${created} ${revision} ${mark}`;

/** One world's records in memory. It knows which of them the store lacks, and writes those. */
export class SavedWorld implements WorldData {
  id: string;
  header: WorldHeader;
  access: Access;
  readonly records: Records;
  /** The keys of damaged records that the user has not been told of. */
  readonly newDamage: string[] = [];

  readonly #store: WorldStore;
  /** When each record was last changed. An entry stays until a write that began after that is confirmed. */
  readonly #unsaved = new Map<string, number>();
  readonly #setAside = new Map<string, Uint8Array>();
  readonly #writes = new Set<Promise<unknown>>();
  /** The states that the store may have from us: the last confirmed, and all that were sent since. */
  readonly #ownStamps = new Set<string>();
  /** The header that the store is known to have. */
  #stored: WorldHeader | undefined;
  #lock: Promise<Unlock | undefined> | undefined;
  #clock = 0;

  constructor(
    store: WorldStore,
    data: WorldData,
    found: { id: string; access: Access; isStored?: boolean; unlock?: Unlock },
  ) {
    this.#store = store;
    this.id = found.id;
    this.header = data.header;
    this.records = data.records;
    this.access = found.access;
    this.#lock = Promise.resolve(found.unlock);
    if (found.isStored) this.#ownStamps.add(stampOf((this.#stored = data.header)));
    data.damaged?.forEach((bytes, key) => this.#putAside(key, bytes));
  }

  get isPreview(): boolean {
    return this.header.revision === 0;
  }

  get isStored(): boolean {
    return this.#stored !== undefined;
  }

  get hasUnsavedEdits(): boolean {
    return this.header.revision !== (this.#stored?.revision ?? 0);
  }

  /** Whether dropping it now would lose something. */
  get isBusy(): boolean {
    const keepsChanges = this.access === 'owner' && !this.isPreview;
    return this.hasUnsavedEdits || this.#writes.size > 0 || (keepsChanges && this.#unsaved.size > 0);
  }

  /** Decodes a record. One that cannot be decoded is set aside, out of the way of new edits. */
  decode<Value>(
    key: string,
    decode: (body: Uint8Array) => Value,
    body = this.records.get(key),
  ): Value | undefined {
    try {
      return body && decode(body);
    } catch {
      this.#putAside(key, body!);
      return undefined;
    }
  }

  /** Changes or removes a record, and tells whether that made a difference. Only `revise` makes it an edit. */
  set(key: string, body: Uint8Array | undefined): boolean {
    if (sameBytes(body, this.records.get(key))) return false;
    this.records.set(key, body);
    this.#touch(key);
    return true;
  }

  setHeader(changes: Partial<WorldHeader>): void {
    this.header = { ...this.header, ...changes, sections: this.records.sections.size };
    this.#touch(HEADER_KEY);
  }

  /** Notes an edit. The first one turns a preview into a world. */
  revise(changes?: Partial<WorldHeader>): void {
    if (this.isPreview) this.#touch(EVERYTHING);
    const mark = Math.floor(Math.random() * 2 ** 32);
    this.setHeader({ edited: Date.now(), ...changes, revision: this.header.revision + 1, mark });
  }

  /** Becomes a world of its own, under an id that nobody else knows. */
  takeFreshId(): void {
    void this.#unlock();
    [this.id, this.access, this.#stored] = [crypto.randomUUID(), 'owner', undefined];
    // Nobody can be holding this lock, so writing need not wait for it.
    this.#lock = this.#store.lock(this.id, 0).catch(() => undefined);
    this.#touch(EVERYTHING);
  }

  /** Resolves when all edits so far are durable. An urgent save reaches the store without waiting for anything. */
  async save(isUrgent: boolean): Promise<void> {
    while (!isUrgent && this.#writes.size > 0) await Promise.allSettled(this.#writes);
    if (!isUrgent && (this.access === 'unread' || this.hasUnsavedEdits) && this.access !== 'owner')
      await this.tryToOwn();
    if (this.access !== 'owner' && this.hasUnsavedEdits) {
      this.header = { ...this.header, name: suffixedName(this.header.name, ' (copy)'), opened: 0 };
      this.takeFreshId();
    }
    if (this.access === 'unread') {
      throw new Error(
        `The world ${describe(this.id)} could not be read, so its edits are missing. Open it again.`,
      );
    }
    if (this.access === 'guest' || this.#unsaved.size === 0) return;
    if (!(await this.#track(this.#write(isUrgent)))) await this.save(isUrgent);
  }

  /** Takes the world over if nobody has it, and it is in the store as it was read here. */
  async tryToOwn(): Promise<void> {
    if (this.access !== 'owner') await this.#track(this.#claim());
  }

  /** Waits for the writes under way, and runs `last` while it still has the lock. */
  async close(last?: () => Promise<void>): Promise<void> {
    while (this.#writes.size > 0) await Promise.allSettled(this.#writes);
    await last?.();
    await this.#unlock();
  }

  async #unlock(): Promise<void> {
    const lock = this.#lock;
    this.#lock = undefined;
    (await lock)?.();
  }

  #touch(key: string): void {
    this.#unsaved.set(key, ++this.#clock);
  }

  #putAside(key: string, bytes: Uint8Array): void {
    const asideKey = `${SET_ASIDE_PREFIX}${Date.now()}:${key}`;
    this.#setAside.set(asideKey, bytes);
    this.records.set(key, undefined);
    this.#touch(key);
    this.#touch(asideKey);
    this.newDamage.push(key);
  }

  #track<Result>(work: Promise<Result>): Promise<Result> {
    this.#writes.add(work);
    return work.finally(() => this.#writes.delete(work));
  }

  /** Every write carries all that is unconfirmed, so it is whole even if one before it fails. False asks for another. */
  async #write(isUrgent: boolean): Promise<boolean> {
    const { id, header, isPreview, isStored } = this;
    const sentAt = this.#clock;
    const sealed = new Map<string, Uint8Array | undefined>();
    const add = (key: string, body?: Uint8Array): unknown => sealed.set(key, body && seal(key, body));
    if (this.#unsaved.has(EVERYTHING)) for (const [key, body] of this.records) add(key, body);
    for (const key of isPreview ? [STATE_KEY] : this.#unsaved.keys()) {
      if (key !== EVERYTHING && !sealed.has(key)) add(key, this.#setAside.get(key) ?? this.records.get(key));
    }
    for (const key of isPreview ? [HEADER_KEY] : [HEADER_KEY, SPARE_HEADER_KEY])
      add(key, encodeHeader(header));

    const check = (found: Uint8Array | undefined): void => {
      if (found !== undefined && !this.#isOurs(found)) throw new ChangedElsewhereError();
    };
    let existed: boolean;
    try {
      this.#ownStamps.add(stampOf(header));
      existed = await (isPreview
        ? this.#store.write(PREVIEW_SLOT, sealed)
        : this.#store.write(id, sealed, { check, isUrgent }));
    } catch (error) {
      if (!(error instanceof ChangedElsewhereError)) throw error;
      // The lock was lost, and someone else has used it.
      if (id !== this.id) return false;
      this.access = 'guest';
      void this.#unlock();
      return false;
    }
    if (id !== this.id) return false;
    for (const [key, changedAt] of this.#unsaved) if (changedAt <= sentAt) this.#unsaved.delete(key);
    if (isPreview) return true;
    for (const stamp of this.#ownStamps) {
      if (stamp === stampOf(header)) break;
      this.#ownStamps.delete(stamp);
    }
    // If the site's data was cleared under us, the store has only what was just written.
    this.#stored = existed || !isStored ? header : undefined;
    if (!this.#stored) this.#touch(EVERYTHING);
    return this.isStored;
  }

  /** A damaged header counts as ours if the world was read, for then it was mended from its spare. */
  #isOurs(sealed: Uint8Array): boolean {
    const header = unsealHeader(HEADER_KEY, sealed);
    if (header instanceof Error) return this.isStored && !(header instanceof NewerFormatError);
    return this.#ownStamps.has(stampOf(header));
  }

  async #claim(): Promise<void> {
    let unlock = await this.#store.lock(this.id, 0);
    try {
      const found = (await this.#store.headers()).get(this.id);
      const isAsRead = found === undefined ? !this.isStored : this.#isOurs(found);
      // An urgent save may have made it a copy in the meantime.
      if (this.access === 'owner' || !isAsRead) return;
      this.access = unlock ? 'owner' : 'guest';
      [this.#lock, unlock] = [Promise.resolve(unlock), undefined];
    } finally {
      unlock?.();
    }
  }
}

import { sameBytes } from '../base/bytes.ts';
import { seal } from './checksum.ts';
import { setAsideKey, SPARE_HEADER_KEY, STATE_KEY, unsealHeader, type WorldData } from './world-data.ts';
import { encodeHeader, freshId, suffixedName, type WorldHeader } from './world-header.ts';
import { HEADER_KEY, type Unlock, type WorldStore } from './world-store.ts';

/** The one place where the latest preview keeps its player and settings. It is in no list. */
export const PREVIEW_SLOT = '(preview)';

/**
 * An owner has the world's lock and writes to it. A guest found the lock taken. A world is
 * unchecked when the store could not even tell whether it exists. Neither of those may write to it.
 */
export type Access = 'owner' | 'guest' | 'unchecked';

/** What is known of a world's place in the store. */
interface Standing {
  readonly id: string;
  readonly access: Access;
  readonly isStored?: boolean;
  readonly unlock?: Unlock;
}

/** A world in memory, which knows what the store does not have yet. */
export class HeldWorld implements WorldData {
  id: string;
  header: WorldHeader;
  access: Access;
  readonly records: Map<string, Uint8Array>;
  /** Whether it became a copy because another tab had the world. */
  isSplit = false;

  readonly #store: WorldStore;
  /** What to write, or undefined to remove. An entry stays until a write of that very entry is confirmed. */
  readonly #unsaved = new Map<string, { readonly body: Uint8Array | undefined }>();
  readonly #writes = new Set<Promise<unknown>>();
  /** The header that the store is known to have. */
  #stored: WorldHeader | undefined;
  #lock: Promise<Unlock | undefined> | undefined;

  constructor(store: WorldStore, data: WorldData, { id, access, isStored, unlock }: Standing) {
    this.#store = store;
    this.id = id;
    this.header = data.header;
    this.records = data.records;
    this.access = access;
    this.#stored = isStored ? data.header : undefined;
    this.#lock = Promise.resolve(unlock);
    data.damaged?.forEach((bytes, key) => this.setAside(key, bytes));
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

  get isWriting(): boolean {
    return this.#writes.size > 0;
  }

  /** Whether dropping it now would lose something. */
  get isBusy(): boolean {
    const keepsChanges = this.access === 'owner' && !this.isPreview;
    return this.hasUnsavedEdits || this.isWriting || (keepsChanges && this.#unsaved.size > 0);
  }

  /** Changes a record. Only `revise` makes a change count as an edit. */
  set(key: string, body: Uint8Array | undefined): void {
    if (sameBytes(body, this.records.get(key))) return;
    if (body) this.records.set(key, body);
    else this.records.delete(key);
    this.#unsaved.set(key, { body });
  }

  setAside(key: string, bytes: Uint8Array): void {
    this.records.delete(key);
    this.#unsaved.set(key, { body: undefined }).set(setAsideKey(key), { body: bytes });
  }

  setHeader(changes: Partial<WorldHeader>): void {
    this.header = { ...this.header, ...changes };
    const body = encodeHeader(this.header);
    this.#unsaved.set(HEADER_KEY, { body }).set(SPARE_HEADER_KEY, { body });
  }

  /** Notes an edit. The first one turns a preview into a world. */
  revise(changes?: Partial<WorldHeader>): void {
    if (this.isPreview) this.#markAllUnsaved();
    this.setHeader({ edited: Date.now(), ...changes, revision: this.header.revision + 1 });
  }

  /** Becomes a world of its own, under an id that nobody else knows. */
  takeFreshId(): void {
    void this.close();
    this.id = freshId();
    this.access = 'owner';
    this.#stored = undefined;
    // Nobody can be holding this lock, so writing need not wait for it.
    this.#lock = this.#store.lock(this.id, 0).catch(() => undefined);
    this.#markAllUnsaved();
  }

  /** Resolves when all changes so far are durable. An urgent save reaches the store without waiting for anything. */
  async save(urgent: boolean): Promise<void> {
    if (!urgent) while (this.isWriting) await this.whenQuiet();
    if (!urgent && (this.access === 'unchecked' || (this.access === 'guest' && this.hasUnsavedEdits))) {
      await this.tryToOwn();
    }
    if (this.access !== 'owner') {
      if (!this.hasUnsavedEdits) return;
      this.#split();
    }
    if (this.#unsaved.size > 0) await this.#track(this.#write());
  }

  /** Takes the world over if the other tab has gone and left it as it was read here. */
  async tryToOwn(): Promise<void> {
    if (this.access !== 'owner') await this.#track(this.#claim());
  }

  async whenQuiet(): Promise<void> {
    await Promise.allSettled(this.#writes);
  }

  /** Gives up the lock. */
  async close(): Promise<void> {
    const lock = this.#lock;
    this.#lock = undefined;
    (await lock)?.();
  }

  async #track(work: Promise<void>): Promise<void> {
    this.#writes.add(work);
    await work.finally(() => this.#writes.delete(work));
  }

  /** Every write carries all that is unconfirmed, so it is whole even if one before it fails. */
  async #write(): Promise<void> {
    const { header, isPreview, isStored } = this;
    const changes = new Map(this.#unsaved);
    const sealed = new Map<string, Uint8Array | undefined>();
    const bodies: [string, Uint8Array | undefined][] = isPreview
      ? [
          [HEADER_KEY, encodeHeader(header)],
          [STATE_KEY, this.records.get(STATE_KEY)],
        ]
      : [...changes].map(([key, { body }]) => [key, body]);
    for (const [key, body] of bodies) sealed.set(key, body && seal(key, body));

    const existed = await this.#store.write(isPreview ? PREVIEW_SLOT : this.id, sealed);
    for (const [key, change] of changes) if (this.#unsaved.get(key) === change) this.#unsaved.delete(key);
    if (isPreview) return;
    if (existed || !isStored) return void (this.#stored = header);

    // The site's data was cleared under us, so the store has only what was just written.
    this.#stored = undefined;
    this.#markAllUnsaved();
    await this.#write();
  }

  async #claim(): Promise<void> {
    let unlock = await this.#store.lock(this.id, 0);
    try {
      const isUnchanged = unlock && this.#isAsRead((await this.#store.headers()).get(this.id));
      // An urgent save may have split the world off in the meantime.
      if (this.access === 'owner') return;
      this.access = isUnchanged ? 'owner' : 'guest';
      if (isUnchanged) [this.#lock, unlock] = [Promise.resolve(unlock), undefined];
    } finally {
      unlock?.();
    }
  }

  #isAsRead(sealed: Uint8Array | undefined): boolean {
    if (sealed === undefined) return !this.isStored;
    const header = unsealHeader(HEADER_KEY, sealed);
    if (header instanceof Error) return false;
    return header.revision === this.#stored?.revision && header.created === this.#stored.created;
  }

  #split(): void {
    this.isSplit = true;
    this.header = { ...this.header, name: suffixedName(this.header.name, ' (copy)'), opened: 0 };
    this.takeFreshId();
  }

  #markAllUnsaved(): void {
    for (const [key, body] of this.records) this.#unsaved.set(key, { body });
    this.setHeader({});
  }
}

import type { WorldLibrary } from '../../storage/world-library.ts';
import type { Unlock, WorldStore } from '../../storage/world-store.ts';
import { Autosave } from './autosave.ts';
import type { SaveReporter } from './save-reporter.ts';
import type { Session } from './session.ts';
import type { SaveStatus } from './save-types.ts';

/** Held by an engine while it writes its last edits, so that one created right after waits for them. */
const CLOSING_LOCK = '(closing)';
const CLOSING_PATIENCE = 30_000;

/** Brings the session's changes to the store, from the first edit to the last save. */
export class Saver {
  readonly #store: WorldStore | false;
  readonly #library: WorldLibrary;
  readonly #session: Session;
  readonly #reporter: SaveReporter;
  readonly #autosave = new Autosave(
    (urgent) => this.#save(urgent),
    () => this.#report(),
  );
  #persistence: Promise<boolean> | undefined;
  #closing: Promise<void> | undefined;

  constructor(store: WorldStore | false, library: WorldLibrary, session: Session, reporter: SaveReporter) {
    this.#store = store;
    this.#library = library;
    this.#session = session;
    this.#reporter = reporter;
  }

  get status(): SaveStatus {
    if (!this.#store) return 'off';
    if (this.error) return 'failed';
    return this.hasUnsavedEdits ? 'saving' : 'saved';
  }

  get error(): Error | undefined {
    return this.#autosave.error;
  }

  get hasUnsavedEdits(): boolean {
    return this.#session.hasNewEdits || this.#library.held.some((world) => world.hasUnsavedEdits);
  }

  get isClosed(): boolean {
    return this.#session.isClosed;
  }

  checkOpen(): void {
    if (this.isClosed) throw new Error('The engine has been disposed.');
  }

  async afterEarlierEngines(): Promise<void> {
    (await this.#lockForClosing())?.();
  }

  watchPage(): void {
    this.#autosave.watchPage();
  }

  changed(): void {
    this.#autosave.soon();
    this.#report();
  }

  async flush(): Promise<void> {
    if (!this.#store) throw new Error('Nothing is saved, because the engine was created with store: false.');
    await (this.#closing ?? this.#autosave.now());
    if (this.isClosed && this.error) throw this.error;
  }

  persist(): Promise<boolean> {
    const ask = async (): Promise<boolean> => (this.#store && (await this.#store.persist?.())) ?? false;
    return (this.#persistence ??= ask().catch(() => false));
  }

  /** `pending` is work that may still be holding a lock. */
  close(pending: Promise<unknown>): Promise<void> {
    return (this.#closing ??= this.#close(pending));
  }

  async #close(pending: Promise<unknown>): Promise<void> {
    const locking = this.#lockForClosing();
    this.#autosave.stop();
    const saving = this.#autosave.now(true);
    this.#session.close();
    await Promise.allSettled([saving, pending]);
    // This has nothing to write, unless the first try failed.
    await this.#autosave.now().catch(() => {});
    await this.#library.close();
    (await locking)?.();
    this.#reporter.close();
  }

  async #save(urgent: boolean): Promise<void> {
    const stateError = this.#session.collectWhatCanBe();
    // Some browsers ask the user, which makes sense only once there is something to keep.
    if (this.hasUnsavedEdits) void this.persist();
    await this.#library.save(urgent);
    if (stateError) throw stateError;
  }

  #report(): void {
    this.#reporter.report(this.status, this.error, this.#session.world);
  }

  async #lockForClosing(): Promise<Unlock | undefined> {
    return this.#store ? this.#store.lock(CLOSING_LOCK, CLOSING_PATIENCE).catch(() => undefined) : undefined;
  }
}

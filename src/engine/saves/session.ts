import type { HeldWorld } from '../../storage/held-world.ts';
import { LiveWorld } from '../../storage/live-world.ts';
import { describeDamage, messageOf } from '../../storage/world-data.ts';
import type { WorldLibrary } from '../../storage/world-library.ts';
import { isBuiltIn } from '../../terrain/built-in.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import { addDefaultBlocks } from '../../blocks/default-blocks.ts';
import type { Choice } from './world-chooser.ts';
import type { GeneratorCatalog } from './generator-catalog.ts';
import type { SaveHost } from './save-types.ts';

/** The world on screen. It changes in one synchronous step, so every edit belongs to the world it was made in. */
export class Session {
  generator!: TerrainGenerator;
  userData: Record<string, unknown> = {};
  /** Whether the edit layer has changes that are not in the records yet. */
  hasNewEdits = false;
  isClosed = false;

  readonly #host: SaveHost;
  readonly #library: WorldLibrary;
  readonly #catalog: GeneratorCatalog;
  readonly #onEdit: () => void;
  readonly #programNames: Set<string>;
  readonly #stopWatchingBlocks: () => void;
  #live: LiveWorld | undefined;
  #isStale = false;

  constructor(host: SaveHost, library: WorldLibrary, catalog: GeneratorCatalog, onEdit: () => void) {
    this.#host = host;
    this.#library = library;
    this.#catalog = catalog;
    this.#onEdit = onEdit;
    this.#programNames = new Set(host.blocks.list().map(({ name }) => name));
    this.#stopWatchingBlocks = host.blocks.onTakeOver((name) => this.#blockTakenOver(name));
  }

  get world(): HeldWorld {
    return this.#live!.held;
  }

  /** Takes over the hold on the chosen world. If it cannot be shown, the present one stays. */
  show({ world, generator }: Choice): void {
    const [previous, previousGenerator, previousData] = [this.#live, this.generator, this.userData];
    try {
      if (previous) this.collectWhatCanBe();
      if (isBuiltIn(generator)) addDefaultBlocks(this.#host.blocks);
      const live = this.#decode(world);
      const { camera, settings, userData = {} } = live.state;
      [this.#live, this.generator, this.userData] = [live, generator, userData];
      this.#host.showWorld({
        generator,
        edits: live.edits,
        camera,
        settings: previous ? undefined : settings,
      });
    } catch (error) {
      [this.#live, this.generator, this.userData] = [previous, previousGenerator, previousData];
      this.#library.release(world);
      throw error;
    }
    if (!previous) return;
    // Listeners may have edited the old world while the new one was being shown.
    previous.collectEdits();
    previous.edits.onChange = undefined;
    if (!previous.held.isPreview) this.#catalog.remember(previousGenerator);
    this.#library.release(previous.held);
  }

  collectEdits(): void {
    this.#live!.collectEdits();
    this.hasNewEdits = false;
  }

  /** Collects the edits and the player. Bad `userData` must not hold up the edits, so its error is returned. */
  collectWhatCanBe(): Error | undefined {
    this.collectEdits();
    try {
      if (!this.isClosed) this.#live!.collectState({ ...this.#host.snapshot(), userData: this.userData });
      return undefined;
    } catch (cause) {
      return new Error(`The edits are safe, but userData cannot be stored. ${messageOf(cause)}`, { cause });
    }
  }

  close(): void {
    this.isClosed = true;
    this.#stopWatchingBlocks();
    if (this.#live) this.#live.edits.onChange = undefined;
  }

  #decode(world: HeldWorld): LiveWorld {
    const live = new LiveWorld(world, this.#host.blocks, this.#programNames);
    if (live.damaged.length > 0) this.#host.notify('damaged', describeDamage(world.header, live.damaged));
    live.edits.onChange = () => {
      if (this.hasNewEdits) return;
      this.hasNewEdits = true;
      // Listeners must not run, and perhaps flush, in the middle of a bulk edit.
      queueMicrotask(this.#onEdit);
    };
    return live;
  }

  /** If the save had to stand in for a block that the program has now defined, its edits get the new ids. */
  #blockTakenOver(name: string): void {
    this.#programNames.add(name);
    if (this.#isStale || !this.#live?.names.uses(name)) return;
    this.#isStale = true;
    // A program adds its blocks one after another, and once is enough for all of them.
    queueMicrotask(() => {
      if (this.isClosed) return;
      this.#isStale = false;
      this.collectEdits();
      this.#live = this.#decode(this.world);
      this.#host.showWorld({
        generator: this.generator,
        edits: this.#live.edits,
        camera: this.#host.snapshot().camera,
      });
    });
  }
}

import { resourcePackOf, VoxelModel } from 'chunkwright';
import type { Playground } from '../context.ts';
import { askWorker } from './ask-worker.ts';
import { exportModel } from './export.ts';
import type { ImportRequest } from './file-tasks.ts';
import { type CardActions, modelCard } from './model-card.ts';
import { Placement } from './placement.ts';

/** Holds the model that was read last: its card, and its preview while that is being placed. */
export class Importer {
  readonly #playground: Playground;
  #reading: AbortController | undefined;
  #placement: Placement | undefined;
  #card: HTMLElement | undefined;
  #showCard: (() => void) | undefined;
  #source: ImportRequest['source'] | undefined;

  constructor(playground: Playground) {
    this.#playground = playground;
    playground.engine.on('worldChanged', () => this.#endPlacement());
  }

  /** A file that cannot be read leaves the model before it in place. */
  async open(request: ImportRequest): Promise<void> {
    const { name } = request.source.file;
    this.#reading?.abort();
    const { signal } = (this.#reading = new AbortController());
    const imported = await askWorker(
      this.#playground,
      `Reading ${name}`,
      (tasks, onProgress) => tasks.read(request, resourcePackOf(this.#playground.engine.world), onProgress),
      signal,
    );
    if (signal.aborted) return;
    // The card is drawn again, so that an option that failed goes back to its last good value.
    if (!imported) return this.#showCard?.();

    const model = VoxelModel.fromData(imported.model);
    const place = (): void => {
      if (model.voxelCount === 0) return this.#playground.notify(`${name} has no visible voxels.`, 'warning');
      this.#placement = new Placement(this.#playground, name, model, imported.preview);
    };
    const actions: CardActions = {
      place,
      change: (options) => void this.open({ ...request, options: { ...request.options, ...options } }),
      export: (kind) => void exportModel(this.#playground, model, name.replace(/\.\w+$/, ''), kind),
      close: () => this.#close(),
    };
    this.#showCard = () => this.#replaceCard(modelCard(name, imported, request.options, actions));
    this.#showCard();

    const isSameFile = this.#source === request.source;
    this.#source = request.source;
    if (isSameFile && this.#placement?.hasEnded === false)
      return this.#placement.show(model, imported.preview);
    this.#endPlacement();
    place();
  }

  #replaceCard(card: HTMLElement | undefined): void {
    // Stepping through frames should not take a click on the field for each.
    const focused = [...(this.#card?.querySelectorAll('input') ?? [])].indexOf(
      document.activeElement as HTMLInputElement,
    );
    this.#card?.remove();
    if (card) this.#playground.statusBar.after(card);
    this.#card = card;
    const field = card?.querySelectorAll('input')[focused];
    if (field?.type === 'number') field.focus();
  }

  #endPlacement(): void {
    if (this.#placement?.hasEnded === false) this.#playground.useTool(undefined);
    this.#placement = undefined;
  }

  #close(): void {
    this.#reading?.abort();
    this.#endPlacement();
    this.#replaceCard(undefined);
    this.#showCard = this.#source = undefined;
  }
}

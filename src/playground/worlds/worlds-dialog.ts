import type { Saves, WorldInfo } from 'chunkwright';
import { minecraftSaveOf } from 'chunkwright/formats';
import type { Playground } from '../context.ts';
import { element, messageOf, showDialog } from '../dom.ts';
import type { Backup } from './backup.ts';
import { downloadAllWorlds, downloadWorld, importAndOpen } from './world-files.ts';
import { createForm, deleteForm, renameForm } from './world-forms.ts';
import { worldSummary } from './world-summary.ts';

const KEPT =
  'Worlds are saved in this browser, which can erase them: Safari does after seven days of use without a visit here';
const EXPORTS_NO_LAND =
  'An export holds what you built here, but not the Minecraft save under it. Keep that too.';
const MAY_BE_EVICTED = ', and any browser may when the disk runs low';

/** The list of worlds. One is made each time that it is shown. */
export class WorldsDialog {
  readonly #playground: Playground;
  readonly #saves: Saves;
  readonly #banner = element('div', { className: 'banner', hidden: true });
  readonly #error = element('p', { className: 'error', role: 'alert', hidden: true });
  readonly #list = element('ul');
  readonly #risks = element('span', {}, KEPT);
  readonly #copies = element('div', { className: 'copies' });
  readonly #backup: Backup;
  #dialog: HTMLDialogElement | undefined;
  /** While a form is open the list is left alone, so that a save does not wipe what is being typed. */
  #hasForm = false;
  #refreshes = 0;
  #shown = '';

  constructor(playground: Playground, backup: Backup) {
    this.#backup = backup;
    this.#playground = playground;
    this.#saves = playground.engine.saves;
  }

  show(): void {
    const saves = this.#saves;
    this.#dialog = showDialog(
      'worlds',
      'Worlds',
      this.#toolbar(),
      this.#banner,
      this.#error,
      this.#list,
      element('p', { className: 'note' }, this.#risks, '. Export those that matter.'),
      this.#copies,
    );
    const refresh = (): void => void this.#refresh();
    for (const name of ['status', 'worlds'] as const)
      this.#dialog.addEventListener('close', saves.on(name, refresh));
    refresh();
    if (saves.current.isPreview) return;
    void saves.persist().then((isGranted) => isGranted || this.#risks.append(MAY_BE_EVICTED));
  }

  #toolbar(): HTMLElement {
    const onchange = (): void => {
      const files = [...(picker.files ?? [])];
      picker.value = '';
      if (files.length > 0) void this.#run(() => importAndOpen(this.#playground, files), { thenClose: true });
    };
    const picker = element('input', { type: 'file', multiple: true, hidden: true, onchange });
    const askForNewWorld = (): void =>
      this.#ask(undefined, (cancel) =>
        createForm((options) => this.#run(() => this.#saves.create(options), { thenClose: true }), cancel),
      );
    return element(
      'div',
      { className: 'actions' },
      element('button', { className: 'primary', onclick: askForNewWorld }, 'New world'),
      element('button', { onclick: () => picker.click() }, 'Import…'),
      this.#button('Export all', () => downloadAllWorlds(this.#saves)),
      picker,
    );
  }

  async #refresh(): Promise<void> {
    const refresh = ++this.#refreshes;
    this.#showBanner();
    this.#showCopies();
    const listed = await this.#saves.list();
    if (refresh !== this.#refreshes || this.#hasForm) return;
    const { current } = this.#saves;
    const worlds = [current, ...listed.filter(({ id }) => id !== current.id)];
    // Rows that are rebuilt for nothing would lose the focus, or a click that has begun.
    const shown = JSON.stringify(worlds);
    if (shown === this.#shown) return;
    this.#shown = shown;
    this.#list.replaceChildren(...worlds.map((world) => this.#row(world, world === current)));
  }

  #showBanner(): void {
    const saves = this.#saves;
    const { error, current } = saves;
    this.#banner.hidden = !error && !current.isGuest;
    this.#banner.classList.toggle('failed', error !== undefined);
    if (error) {
      const text = `${error.message} What is not saved stays here until the page closes, so export it or make room.`;
      this.#banner.replaceChildren(
        element('p', {}, text),
        this.#button('Try again', () => saves.flush()),
      );
    } else {
      this.#banner.replaceChildren(
        element('p', {}, 'This world is open in another tab. What you build here goes into a copy.'),
      );
    }
  }

  #showCopies(): void {
    const backup = this.#backup;
    const { folder, isPaused } = backup;
    const text = !folder
      ? 'A second copy of each can be kept up to date in a folder.'
      : `Second copies ${isPaused ? 'are paused' : 'are kept'} in “${folder.name}”. Import them if a world goes missing.`;
    if (!backup.isPossible || this.#copies.firstChild?.textContent === text) return;
    this.#copies.replaceChildren(
      element('p', {}, text),
      ...(folder && !isPaused
        ? []
        : [this.#button(folder ? 'Resume' : 'Choose a folder…', () => backup.start())]),
      ...(folder ? [this.#button('Stop', () => backup.stop())] : []),
    );
  }

  #row(world: WorldInfo, isCurrent: boolean): HTMLLIElement {
    const saves = this.#saves;
    const { id } = world;
    const actions = element('div', { className: 'actions' });
    const row = element(
      'li',
      { className: world.problem ? 'unusable' : '' },
      worldSummary(world, isCurrent),
      actions,
    );
    const asking = (label: string, form: (cancel: () => void) => HTMLFormElement): HTMLButtonElement =>
      element('button', { onclick: () => this.#ask(row, form) }, label);

    if (minecraftSaveOf(world.generator))
      row.append(element('small', { className: 'caveat' }, EXPORTS_NO_LAND));
    if (isCurrent) row.ariaCurrent = 'true';
    else if (!world.problem) {
      const onclick = (): unknown => this.#run(() => saves.open(id), { thenClose: true });
      actions.append(element('button', { className: 'open', onclick }, 'Open'));
    }
    if (world.generator) {
      actions.append(
        asking('Rename', (cancel) =>
          renameForm(world, (name) => this.#run(() => saves.rename(id, name)), cancel),
        ),
        this.#button('Duplicate', () => saves.duplicate(id)),
        this.#button('Export', () => downloadWorld(saves, world)),
      );
    }
    if (!world.isPreview) {
      actions.append(
        asking('Delete', (cancel) => deleteForm(world, () => this.#run(() => saves.delete(id)), cancel)),
      );
    }
    return row;
  }

  #button(label: string, action: () => Promise<unknown>): HTMLButtonElement {
    return element('button', { onclick: () => this.#run(action) }, label);
  }

  /** Shows a form in a world's row, or in a new one at the top. */
  #ask(row: HTMLLIElement | undefined, build: (cancel: () => void) => HTMLFormElement): void {
    this.#closeForm();
    const form = build(() => void this.#run(async () => {}));
    if (row) row.append(form);
    else this.#list.prepend(element('li', {}, form));
    this.#hasForm = true;
    form.querySelector<HTMLElement>('input, button')?.focus();
  }

  #closeForm(): void {
    const form = this.#list.querySelector('form');
    (form?.previousSibling ? form : form?.parentElement)?.remove();
    this.#hasForm = false;
  }

  /** Runs one action at a time, and shows its failure here, since notices lie behind the dialog. */
  async #run(action: () => Promise<unknown>, { thenClose = false } = {}): Promise<void> {
    const dialog = this.#dialog!;
    if (dialog.ariaBusy === 'true') return;
    dialog.ariaBusy = 'true';
    this.#error.hidden = true;
    try {
      await action();
      this.#closeForm();
      if (thenClose) dialog.close();
    } catch (error) {
      Object.assign(this.#error, { hidden: error === this.#saves.error, textContent: messageOf(error) });
    }
    dialog.ariaBusy = 'false';
    if (dialog.open) await this.#refresh();
  }
}

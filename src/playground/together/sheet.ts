import { element, messageOf, showDialog } from '../dom.ts';
import { confirmForm } from '../worlds/world-forms.ts';

/** A dialog in the look of the list of worlds. It runs one action at a time, and tells how that went. */
export class Sheet {
  readonly dialog: HTMLDialogElement;
  readonly body = element('div', { className: 'body' });
  /** Notices lie behind a dialog, so it has a line of its own. */
  readonly #outcome = element('p', { role: 'status', hidden: true });

  constructor(title: string) {
    this.dialog = showDialog('worlds sheet', title, this.body, this.#outcome);
  }

  /** Text that the action gives is shown, and so is its failure. */
  async run(action: () => Promise<string | void>): Promise<void> {
    if (this.dialog.ariaBusy === 'true') return;
    this.dialog.ariaBusy = 'true';
    this.#outcome.hidden = true;
    const [className, textContent] = await action().then(
      (text) => ['banner', text],
      (error) => ['error', messageOf(error)],
    );
    Object.assign(this.#outcome, { className, textContent, hidden: !textContent });
    this.dialog.ariaBusy = 'false';
  }

  button(label: string, action: () => Promise<string | void>, className = ''): HTMLButtonElement {
    return element('button', { type: 'button', className, onclick: () => this.run(action) }, label);
  }

  /** A button in a row, which asks there before it acts. */
  askingButton(label: string, question: string, action: () => Promise<string | void>): HTMLButtonElement {
    const onclick = (): void => {
      const cancel = (): void => (form.remove(), button.focus());
      const form = confirmForm(question, label, () => void this.run(action).then(cancel), cancel);
      button.closest('li')!.append(form);
      form.querySelector('button')!.focus();
    };
    const button = element('button', { onclick }, `${label}…`);
    return button;
  }
}

/** A row of a list: a picture, a title with tags, a line of details, and buttons. */
export function row(
  picture: Element,
  [title, ...tags]: readonly string[],
  details: Node | string,
  ...buttons: HTMLElement[]
): HTMLLIElement {
  const heading = element(
    'div',
    { className: 'title' },
    element('strong', { title }, title),
    ...tags.map((tag) => element('span', { className: 'tag' }, tag)),
  );
  const text = element('div', {}, heading, element('small', {}, details));
  return element(
    'li',
    {},
    element('div', { className: 'summary' }, picture, text),
    element('div', { className: 'actions' }, ...buttons),
  );
}

import type { NoticeKind } from '../context.ts';
import { element } from '../dom.ts';

const MAX_SHOWN = 4;
const BASE_MILLISECONDS: Readonly<Record<NoticeKind, number>> = {
  info: 2000,
  warning: 10_000,
  error: 30_000,
};
const MILLISECONDS_PER_LETTER = 50;

/** Short messages that go away by themselves, or at a click. */
export class Notices {
  readonly element = element('div', { className: 'notices', role: 'log', ariaLive: 'polite' });

  show(text: string, kind: NoticeKind = 'info'): void {
    const shown = [...this.element.querySelectorAll('.notice:not(.offer)')];
    const surplus = shown.length < MAX_SHOWN ? undefined : (this.element.querySelector('.info') ?? shown[0]);
    (shown.find((other) => other.textContent === text) ?? surplus)?.remove();
    const notice = element('div', { className: `notice ${kind}`, onclick: () => notice.remove() }, text);
    this.element.append(notice);
    setTimeout(() => notice.remove(), BASE_MILLISECONDS[kind] + text.length * MILLISECONDS_PER_LETTER);
  }

  /** A notice that stays until one of its buttons is pressed. Returns a function that takes it away. */
  offer(text: string, choices: Readonly<Record<string, () => void>>): () => void {
    const buttons = Object.entries(choices).map(([label, choose]) =>
      element('button', { onclick: () => (notice.remove(), choose()) }, label),
    );
    const notice = element(
      'div',
      { className: 'notice warning offer' },
      text,
      element('div', {}, ...buttons),
    );
    this.element.prepend(notice);
    return () => notice.remove();
  }
}

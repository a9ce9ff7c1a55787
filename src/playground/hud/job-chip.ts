import { element } from '../dom.ts';

/** Shows work under way in the status bar, with a button that cancels it. */
export function showJob(
  statusBar: HTMLElement,
  label: string,
  cancel: () => void,
): { onProgress(fraction: number): void; remove(): void } {
  const bar = element('progress', { ariaLabel: label });
  const button = element('button', { ariaLabel: 'Cancel', onclick: cancel }, '×');
  const chip = element('div', { className: 'chip job' }, element('span', {}, label), bar, button);
  statusBar.append(chip);
  return { onProgress: (fraction) => void (bar.value = fraction), remove: () => chip.remove() };
}

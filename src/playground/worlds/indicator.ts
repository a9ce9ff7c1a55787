import type { Saves } from 'chunkwright';
import { element } from '../dom.ts';
import { hudButton } from '../hud/buttons.ts';

const LABELS = {
  saved: 'Saved',
  saving: 'Saving…',
  failed: 'Saving failed',
  off: 'Saving is off',
  preview: 'No edits yet',
  guest: 'Open in another tab',
};

function stateOf({ status, current }: Saves): keyof typeof LABELS {
  if (status !== 'saved') return status;
  if (current.isGuest) return 'guest';
  return current.isPreview ? 'preview' : 'saved';
}

/** A chip with the world's name and whether it is saved. */
export function saveIndicator(saves: Saves, onclick: () => void): HTMLButtonElement {
  const name = element('span', { className: 'name' });
  const label = element('span', { className: 'state' });
  const chip = hudButton({ className: 'chip save-indicator', title: 'Your worlds', onclick }, name, label);
  const refresh = (): void => {
    const state = stateOf(saves);
    chip.dataset.state = state;
    name.textContent = saves.current.name;
    label.textContent = LABELS[state];
  };
  saves.on('status', refresh);
  saves.on('worlds', refresh);
  refresh();
  return chip;
}

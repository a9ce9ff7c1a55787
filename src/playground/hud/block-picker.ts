import type { BlockState, Engine, Player } from 'chunkwright';
import { element, showDialog } from '../dom.ts';
import { blockIcon, blockLabel } from './block-icon.ts';

/** Imported models can bring thousands of colours; the search finds the rest. */
const MAX_SHOWN = 240;

/** Lets the player put any block into the hotbar. */
export function showBlockPicker({ blocks, canvas }: Engine, player: Player): void {
  const wasLocked = document.pointerLockElement === canvas;
  const resume = (): void => {
    dialog.close();
    if (wasLocked) player.lockPointer();
  };
  const choice = (state: BlockState): HTMLButtonElement => {
    const onclick = (): void => {
      player.hotbar.set(player.hotbar.selected, state.id);
      resume();
    };
    const autofocus = state.id === player.hotbar.block;
    return element(
      'button',
      { onclick, autofocus },
      blockIcon(state),
      element('span', {}, blockLabel(state)),
    );
  };

  const search = element('input', { type: 'search', placeholder: 'Search', ariaLabel: 'Search blocks' });
  const grid = element('div', { className: 'block-grid' });
  const note = element('p', { className: 'note' });
  const list = (): void => {
    const wanted = search.value.trim().toLowerCase();
    const found = blocks.list().filter((state) => blockLabel(state).toLowerCase().includes(wanted));
    grid.replaceChildren(...found.slice(0, MAX_SHOWN).map(choice));
    if (found.length > MAX_SHOWN) note.textContent = `${found.length - MAX_SHOWN} more: search to find them.`;
    else if (found.length === 0) note.textContent = 'No block has such a name.';
    else note.textContent = `Your choice goes into slot ${player.hotbar.selected + 1}.`;
  };
  search.addEventListener('input', list);
  list();

  const dialog = showDialog('block-picker', 'Blocks', search, grid, note);
  dialog.addEventListener('keydown', (event) => {
    if (event.code !== 'KeyE' || event.target === search || event.repeat) return;
    event.preventDefault();
    resume();
  });
}

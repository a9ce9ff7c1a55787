import { type BlockState, colorBlock, type Engine, type Player } from 'chunkwright';
import { element, isTouchScreen, showDialog } from '../dom.ts';
import { blockIcon, blockLabel } from './block-icon.ts';
import { actionOf } from './keys.ts';

/** Imported models can bring thousands of colours; the search finds the rest. */
const MAX_SHOWN = 240;
const HEX_COLOR = /^#([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/;

/** The blocks whose names hold every word. The shortest name is the closest match, and comes first. */
export function findBlocks(states: readonly BlockState[], query: string): BlockState[] {
  const words = query.toLowerCase().match(/[^\s_]+/g) ?? [];
  const found = states.filter((state) =>
    words.every((word) => blockLabel(state).toLowerCase().includes(word)),
  );
  return words.length > 0 ? found.sort((a, b) => blockLabel(a).length - blockLabel(b).length) : found;
}

/** Lets the player put any block or colour into the hotbar. Typing searches, wherever the focus is. */
export function showBlockPicker({ blocks, canvas }: Engine, player: Player): void {
  const wasLocked = document.pointerLockElement === canvas;
  const resume = (): void => {
    dialog.close();
    if (wasLocked) player.lockPointer();
  };
  const take = (id: number): void => {
    player.hotbar.set(player.hotbar.selected, id);
    player.tapMode = 'place';
    resume();
  };
  const made = new Map<BlockState, HTMLButtonElement>();
  const choice = (state: BlockState, index: number): HTMLButtonElement => {
    const title = blockLabel(state);
    const button =
      made.get(state) ??
      element(
        'button',
        { title, onclick: () => take(state.id) },
        blockIcon(state, blocks),
        element('span', {}, title),
      );
    made.set(state, button);
    // The grid is one stop for Tab, and the arrows move within it.
    button.tabIndex = index === 0 ? 0 : -1;
    return button;
  };

  const search = element('input', {
    type: 'search',
    placeholder: 'Search, or #ff8800',
    ariaLabel: 'Search blocks',
  });
  const color = element('input', { type: 'color', value: '#ff8800' });
  color.addEventListener('change', () => take(colorBlock(blocks, color.value)));
  const grid = element('div', { className: 'block-grid' });
  const note = element('p', { className: 'note', role: 'status' });
  const typedColor = (): string | undefined => HEX_COLOR.exec(search.value.trim().toLowerCase())?.[0];
  const list = (): void => {
    const found = findBlocks(blocks.list(), search.value);
    grid.replaceChildren(...found.slice(0, MAX_SHOWN).map(choice));
    if (typedColor()) note.textContent = `Enter takes a block of the colour ${typedColor()}.`;
    else if (found.length > MAX_SHOWN)
      note.textContent = `${found.length - MAX_SHOWN} more: search to find them.`;
    else if (found.length === 0) note.textContent = 'No block has such a name.';
    else note.textContent = `Your choice goes into slot ${player.hotbar.selected + 1}.`;
  };
  search.addEventListener('input', list);
  list();

  const fields = element('div', { className: 'fields' }, search, element('label', {}, 'Any colour', color));
  const dialog = showDialog('block-picker', 'Blocks', fields, grid, note);
  // On a phone, the focus in the field would bring up a keyboard over the blocks.
  (isTouchScreen() ? dialog.querySelector<HTMLElement>('.close')! : search).focus();

  dialog.addEventListener('keydown', (event) => {
    const { key, target } = event;
    const buttons = [...grid.children] as HTMLElement[];
    const index = buttons.indexOf(target as HTMLElement);
    const columns = getComputedStyle(grid).gridTemplateColumns.split(' ').length;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[key];
    const isTyping = (/^\S$/u.test(key) || key === 'Backspace') && !event.ctrlKey && !event.metaKey;
    if (key === 'Escape') resume();
    else if (key === 'Enter' && target === search) {
      if (typedColor()) take(colorBlock(blocks, typedColor()!));
      else buttons[0]?.click();
    } else if (key === 'ArrowDown' && target === search) buttons[0]?.focus();
    else if (step && index >= 0) (buttons[Math.min(index + step, buttons.length - 1)] ?? search).focus();
    // The key that opened the picker may still be down.
    else if (!(event.repeat && search.value === '' && actionOf(player, event) === 'blocks')) {
      if (isTyping) search.focus();
      return;
    }
    event.preventDefault();
  });
}

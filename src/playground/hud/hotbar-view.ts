import type { Engine, Player } from 'chunkwright';
import { element, update } from '../dom.ts';
import { blockIcon, blockLabel } from './block-icon.ts';
import { showBlockPicker } from './block-picker.ts';
import { hudButton, iconButton, nameWithKey } from './buttons.ts';

export function createHotbarView(engine: Engine, player: Player): HTMLElement {
  const { hotbar } = player;
  const shownIds: number[] = [];
  let { skin } = engine.blocks;
  const name = element('div', { className: 'block-name' });
  // Whoever reaches for a block means to build with the next tap.
  const choose = (slot: number): void => {
    hotbar.selected = slot;
    player.tapMode = 'place';
  };
  const slots = hotbar.slots.map((_, slot) => hudButton({ className: 'slot', onclick: () => choose(slot) }));

  engine.on('frame', () => {
    if (skin !== engine.blocks.skin) shownIds.length = 0;
    ({ skin } = engine.blocks);
    hotbar.slots.forEach((id, slot) => {
      update(slots[slot], 'ariaPressed', String(slot === hotbar.selected));
      if (shownIds[slot] === id) return;
      shownIds[slot] = id;
      const state = engine.blocks.get(id);
      slots[slot].title = slots[slot].ariaLabel = blockLabel(state);
      slots[slot].replaceChildren(blockIcon(state, engine.blocks), element('small', {}, String(slot + 1)));
    });
    nameWithKey(more, 'All blocks', player, 'blocks');
    update(name, 'textContent', slots[hotbar.selected].title);
  });

  const more = iconButton('grid', 'All blocks', () => showBlockPicker(engine, player));
  return element(
    'div',
    { className: 'hotbar' },
    name,
    element('div', { className: 'slots' }, ...slots, more),
  );
}

import type { Json } from 'chunkwright';
import type { Playground } from './context.ts';
import { element, showDialog } from './dom.ts';
import { blockIcon, blockLabel } from './hud/block-icon.ts';

const SLOTS = 12;

/** A chest keeps the names of blocks in its cell's data, beside whatever else that holds. */
export function mount({ engine: { world, blocks, canvas }, player }: Playground): void {
  world.on('blockUsed', ({ x, y, z, id, origin }) => {
    const { definition, properties } = blocks.get(id);
    if (definition.name !== 'chest' || !properties.open || origin !== 'local') return;
    const isStillOpen = (): boolean => world.isLoaded(x, y, z) && world.getBlock(x, y, z) === id;
    const read = (): [data: Record<string, Json>, names: (string | null)[]] => {
      const found = world.getData(x, y, z) ?? {};
      const data = (typeof found === 'object' && !Array.isArray(found) ? found : { value: found }) as Record<
        string,
        Json
      >;
      const names: readonly Json[] = Array.isArray(data.blocks) ? data.blocks : [];
      return [
        data,
        Array.from({ length: SLOTS }, (_, slot) => (typeof names[slot] === 'string' ? names[slot] : null)),
      ];
    };
    const swap = (slot: number): void => {
      if (!isStillOpen()) return dialog.close();
      const [data, names] = read();
      const [kept, held] = [names[slot], player.hotbar.block];
      if (kept) player.hotbar.take(blocks.idOrPlaceholder(kept));
      world.setData(x, y, z, {
        ...data,
        blocks: names.with(slot, kept || !held ? null : blocks.get(held).name),
      });
      list();
      grid.querySelectorAll('button')[slot].focus();
    };
    const list = (): void => {
      const buttons = read()[1].map((name, slot) => {
        const state = blocks.get(name ? blocks.idOrPlaceholder(name) : 0);
        return element(
          'button',
          { onclick: () => swap(slot) },
          blockIcon(state, blocks),
          element('span', {}, blockLabel(state)),
        );
      });
      grid.replaceChildren(...buttons);
    };
    const grid = element('div', { className: 'block-grid' });
    list();
    const wasLocked = document.pointerLockElement === canvas;
    const note = element(
      'p',
      { className: 'note' },
      'An empty slot keeps the block in your hand. A full one gives it back.',
    );
    const dialog = showDialog('chest', 'Chest', grid, note);
    dialog.addEventListener('close', () => {
      if (isStillOpen()) world.useBlock(x, y, z);
      if (wasLocked) player.lockPointer();
    });
  });
}

import type { Engine, Player } from 'chunkwright';

const FIRST_HOTBAR = [
  'grass',
  'stone_bricks',
  'planks',
  'log',
  'bricks',
  'plank_stairs',
  'glass',
  'lamp',
  'water',
];

/** Keeps flying and the hotbar with the world. Tells whether the world had been played before. */
export function rememberPlayer(engine: Engine, { hotbar, character }: Player): boolean {
  const { blocks, saves } = engine;
  // By name, since ids differ from one visit to the next.
  const fillHotbar = (names: unknown[]): void =>
    names.slice(0, hotbar.slots.length).forEach((name, slot) => {
      if (typeof name === 'string' && blocks.has(name)) hotbar.set(slot, blocks.id(name));
    });
  // The data may come from an imported file, so nothing about it is taken on trust. Format 1 had it in `userData`.
  const restore = (): boolean => {
    const { hotbar: names, slot, flying } = 'hotbar' in saves.playerData ? saves.playerData : saves.userData;
    if (Array.isArray(names)) fillHotbar(names);
    if (typeof slot === 'number' && slot in hotbar.slots) hotbar.selected = slot;
    if (typeof flying === 'boolean') character.flying = flying;
    return names !== undefined;
  };
  const store = (): void => {
    const names = hotbar.slots.map((id) => blocks.get(id).name);
    Object.assign(saves.playerData, { hotbar: names, slot: hotbar.selected, flying: character.flying });
  };

  fillHotbar(FIRST_HOTBAR);
  engine.on('worldChanged', restore);
  engine.on('frame', store);
  return restore();
}

import { createTerrainGenerator } from 'chunkwright';

export const generator = createTerrainGenerator({ seed: 124, scale: 96, height: 32, seaLevel: -2, caves: 0 });
export const START = [0.5, 1.62, 13];

export function buildKeep(world) {
  const fill = (name, min, max) => world.fill({ min, max }, world.blocks.id(name));
  const put = (name, ...cell) => world.setBlock(...cell, world.blocks.id(name));
  fill('stone_bricks', [-3, -2, -3], [4, 6, 4]);
  for (const x of [-4, 3]) for (const z of [-4, 3]) fill('cobblestone', [x, -2, z], [x + 2, 8, z + 2]);
  for (const x of [-2, 0, 2]) for (const z of [-3, 3]) put('stone_bricks', x, 6, z);
  fill('air', [-2, 1, -2], [3, 5, 3]);
  fill('red_carpet', [0, 1, -1], [1, 2, 3]);
  for (const x of [-2, 2]) put('lamp', x, 3, 3);
  put('door', 0, 1, 3);
  put('door[part=upper]', 0, 2, 3);
  put('chest', 0, 1, -2);
}

import type { BlockSource } from '../voxels/block-source.ts';

export type Habitat = 'meadow' | 'forest' | 'desert' | 'beach' | 'snow' | 'water';

/** The ground or the water's surface in one column. */
export interface Site {
  /** Absent where nothing lives, as on a roof or bare rock. */
  readonly habitat: Habitat | undefined;
  readonly y: number;
  /** Over the crown of a tree, if there is one. */
  readonly top: number;
  /** Of the water, up to 3. */
  readonly depth: number;
}

/** By the ground's block, so any generator that uses these names has wildlife. Minecraft's have a prefix. */
const HABITATS: Readonly<Record<string, Habitat | undefined>> = {
  grass: 'meadow',
  grass_block: 'meadow',
  forest_grass: 'forest',
  podzol: 'forest',
  sand: 'desert',
  red_sand: 'desert',
  red_sandstone: 'desert',
  snow: 'snow',
  snow_block: 'snow',
  snowy_grass: 'snow',
  water: 'water',
};
/** How far above and below the given height a column is searched. */
const [ABOVE, BELOW] = [32, 64];
/** Sand is a beach if there is water this near. */
const SHORE = 7;

const nameAt = (world: BlockSource, x: number, y: number, z: number): string =>
  world.blocks.get(world.getBlock(x, y, z)).definition.name.replace('minecraft:', '');

/** Looks down a column, through plants and leaves. Undefined if no ground is loaded there. */
export function siteAt(world: BlockSource, x: number, height: number, z: number): Site | undefined {
  let top: number | undefined;
  for (let y = Math.floor(height) + ABOVE; y > height - BELOW; y--) {
    const { solid, fluidLevel } = world.blocks.get(world.getBlock(x, y, z));
    if (!solid && fluidLevel === 0) continue;
    top ??= y + 1;
    const name = nameAt(world, x, y, z);
    if (name.endsWith('leaves')) continue;
    let habitat = Object.hasOwn(HABITATS, name) ? HABITATS[name] : undefined;
    if (y === Math.floor(height) + ABOVE || !world.isLoaded(x, y + 1, z)) habitat = undefined;
    if (habitat === 'desert' && isByWater(world, x, y, z)) habitat = 'beach';
    let depth = 0;
    while (depth < 3 && nameAt(world, x, y - depth, z) === 'water') depth++;
    return { habitat, y: y + 1, top, depth };
  }
  return undefined;
}

function isByWater(world: BlockSource, x: number, y: number, z: number): boolean {
  for (let dx = -SHORE; dx <= SHORE; dx += SHORE)
    for (let dz = -SHORE; dz <= SHORE; dz += SHORE)
      for (let down = 0; down < 4; down++)
        if (nameAt(world, x + dx, y - down, z + dz) === 'water') return true;
  return false;
}

import { addDefaultBlocks } from '../blocks/default-blocks.ts';
import { Archipelago } from './archipelago.ts';
import { markBuiltIn } from './built-in-mark.ts';
import type { Spawn, TerrainGenerator } from './generator.ts';
import { islandIn, ISLANDS_SKY_HEIGHT } from './island-layout.ts';
import { resolveParameters, TERRAIN_PARAMETERS } from './parameters.ts';
import { COMPASS, standingPlace } from './standing-place.ts';
import { checkVolume, EYE_HEIGHT } from './volume.ts';

/** How far from an island's centre to look for a place to stand, as shares of its radius. */
const BANKS = [0.5, 0.4, 0.3];
const MAX_ISLANDS = 32;

/** On the first large island that has an open view across its middle. The one at the origin has a pond. */
function findSpawn(archipelago: Archipelago, seed: number): Spawn {
  const blocks = addDefaultBlocks();
  for (let square = 0; square < MAX_ISLANDS; square++) {
    const island = islandIn(0, square, 0, seed);
    if (!island) continue;
    for (const share of BANKS) {
      // Reversed, so that the first views have the morning sun behind them.
      for (const [x, z] of COMPASS.toReversed()) {
        const distance = Math.round((island.radius * share) / Math.sqrt(x * x + z * z));
        const bank = [island.x - x * distance, island.y + 4, island.z - z * distance] as const;
        const spawn = standingPlace(archipelago.generate.bind(archipelago), bank, [x, z], blocks);
        if (spawn) return spawn;
      }
    }
  }
  return { position: [0.5, ISLANDS_SKY_HEIGHT + EYE_HEIGHT, 0.5], yaw: 0, pitch: 0 };
}

/** Wooded islands that float in an endless sky. */
export function createIslandsGenerator(given: { readonly seed?: number } = {}): TerrainGenerator {
  const parameters = resolveParameters('islands', given, { seed: TERRAIN_PARAMETERS.seed });
  let built: Archipelago | undefined;
  const archipelago = (): Archipelago => (built ??= new Archipelago(parameters.seed));

  return markBuiltIn<TerrainGenerator>({
    name: 'islands',
    version: 1,
    parameters,
    skyHeight: ISLANDS_SKY_HEIGHT,
    generate(request, voxels, blocks) {
      checkVolume(request, voxels);
      archipelago().generate(request, voxels, blocks);
    },
    uniformBlock: (request) => (archipelago().islands(request).flat().length === 0 ? 0 : undefined),
    spawn: () => findSpawn(archipelago(), parameters.seed),
  });
}

import { addDefaultBlocks } from '../voxels/default-blocks.ts';
import { Archipelago } from './archipelago.ts';
import { markBuiltIn } from './built-in-mark.ts';
import type { Spawn, TerrainGenerator } from './generator.ts';
import { islandIn, ISLANDS_SKY_HEIGHT } from './island-layout.ts';
import { resolveParameters, TERRAIN_PARAMETERS } from './parameters.ts';
import { COMPASS, standingPlace } from './standing-place.ts';
import { checkVolume, EYE_HEIGHT } from './volume.ts';

/** On the bank of the pond that the island nearest the origin always has, looking across it. */
function findSpawn(archipelago: Archipelago, seed: number): Spawn {
  const home = islandIn(0, 0, 0, seed)!;
  const blocks = addDefaultBlocks();
  for (const share of [0.5, 0.4, 0.6]) {
    for (const [x, z] of COMPASS) {
      const distance = Math.round((home.radius * share) / Math.sqrt(x * x + z * z));
      const bank = [home.x - x * distance, home.y + 4, home.z - z * distance] as const;
      const spawn = standingPlace(archipelago.generate.bind(archipelago), bank, [x, z], blocks);
      if (spawn) return spawn;
    }
  }
  return { position: [home.x + 0.5, home.top + EYE_HEIGHT, home.z + 0.5], yaw: 0, pitch: 0 };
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

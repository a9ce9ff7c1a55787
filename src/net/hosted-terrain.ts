import { minecraftTerrain } from '../formats/minecraft/anvil/terrain.ts';
import type { GeneratorSource } from '../world/saving/choosing.ts';
import { readTerrainFile } from './admin.ts';

const RETRY_MILLISECONDS = 1000;
/** A world waits 30 seconds for its generator. */
const MAX_TRIES = 25;

/** The terrain of a Minecraft save that the link's server hosts. A restart of that must not leave a hole in the land. */
export function hostedTerrain(link: string | URL, isJoined: () => boolean): GeneratorSource {
  return minecraftTerrain(async (name) => {
    for (let tries = 1; ; tries++) {
      try {
        return await readTerrainFile(link, name);
      } catch (error) {
        if (tries === MAX_TRIES || !isJoined()) throw error;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
      }
    }
  });
}

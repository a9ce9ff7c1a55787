import { markBuiltIn } from './built-in-mark.ts';
import type { TerrainGenerator } from './generator.ts';
import { createTerrainGenerator } from './terrain.ts';

export function createIslandsGenerator({ seed = 1 }: { seed?: number } = {}): TerrainGenerator {
  return markBuiltIn({ ...createTerrainGenerator({ seed }), name: 'islands', parameters: { seed } });
}

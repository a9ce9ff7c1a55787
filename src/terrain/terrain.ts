import { markBuiltIn } from './built-in-mark.ts';
import { defineGenerator } from './define-generator.ts';
import type { TerrainGenerator } from './generator.ts';
import { resolveParameters, TERRAIN_PARAMETERS, type TerrainParameters } from './parameters.ts';

export function createTerrainGenerator(given: Partial<TerrainParameters> = {}): TerrainGenerator {
  const parameters = resolveParameters('terrain', given, TERRAIN_PARAMETERS);
  return markBuiltIn(
    defineGenerator({
      name: 'terrain',
      version: 1,
      parameters,
      seaLevel: 32,
      skyHeight: 64,
      spawn: () => ({ position: [0.5, 45, 0.5], yaw: 0, pitch: 0 }),
      block(x, y, z, blocks) {
        if (y > 50) return 0;
        const h = Math.floor(38 + 6 * Math.sin(x / 17 + parameters.seed) + 6 * Math.sin(z / 23));
        return y < h ? blocks.id(y === h - 1 ? 'grass' : 'stone') : y < 32 ? blocks.id('water') : 0;
      },
    }),
  );
}

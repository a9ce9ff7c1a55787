/*
 * A generator is a pure function from a cube of cells to block ids, at any scale, so terrain is never
 * stored or sent. The default one exists twice and gives the same bits both ways: as a compute shader
 * (shaders/terrain-*.wgsl), and as its twin for the processor (twin/), which this file wraps.
 */
import { markBuiltIn } from './built-in-mark.ts';
import type { Spawn, TerrainGenerator } from './generator.ts';
import { Landscape, skyHeightOf } from './landscape.ts';
import { resolveParameters, TERRAIN_PARAMETERS, type TerrainParameters } from './parameters.ts';
import { recipeOf } from './recipe.ts';
import { findSpawn } from './spawn.ts';
import { checkVolume } from './volume.ts';

/** The default world: seas, rivers, biomes and mountains over caves. The engine can run it on the GPU. */
export function createTerrainGenerator(given: Partial<TerrainParameters> = {}): TerrainGenerator {
  const parameters = resolveParameters('terrain', given, TERRAIN_PARAMETERS);
  const skyHeight = skyHeightOf(parameters);
  // Built at first use, because many generators are made only to have their identity read.
  let built: Landscape | undefined;
  let spawn: Spawn | undefined;
  const landscape = (): Landscape => (built ??= new Landscape(recipeOf(parameters), skyHeight));

  return markBuiltIn<TerrainGenerator>({
    name: 'terrain',
    version: 1,
    parameters,
    skyHeight,
    seaLevel: parameters.seaLevel,
    generate(request, voxels, blocks) {
      checkVolume(request, voxels);
      landscape().generate(request, voxels, blocks);
    },
    uniformBlock: (request, blocks) => landscape().uniformBlock(request, blocks),
    spawn: () => structuredClone((spawn ??= findSpawn(landscape(), skyHeight))),
  });
}

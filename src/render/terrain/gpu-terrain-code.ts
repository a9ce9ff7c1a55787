import batch from '../../../shaders/terrain-batch.wgsl?raw';
import biomes from '../../../shaders/terrain-biomes.wgsl?raw';
import caves from '../../../shaders/terrain-caves.wgsl?raw';
import fill from '../../../shaders/terrain-fill.wgsl?raw';
import land from '../../../shaders/terrain-land.wgsl?raw';
import noise from '../../../shaders/terrain-noise.wgsl?raw';
import * as shared from '../../terrain/constants.ts';
import {
  CAVE_POINTS,
  CAVE_SIDE,
  LATTICE_POINTS,
  MAX_BATCH,
  STACK_COLUMNS,
  WORKGROUP,
} from './gpu-terrain-batch.ts';

/** The terrain shader, headed by the constants that it shares with its twin. */
export function terrainCode(): string {
  const sizes = { CAVE_POINTS, CAVE_SIDE, LATTICE_POINTS, MAX_BATCH, STACK_COLUMNS, WORKGROUP };
  const constants = Object.entries({ ...shared, ...sizes })
    // An enum gives its members, and also lists their names by number.
    .flatMap(([name, value]) => (typeof value === 'number' ? [[name, value]] : Object.entries(value)))
    .filter(([, value]) => typeof value === 'number')
    .map(([name, value]) => `const ${name} = ${value};`);
  return [...constants, batch, noise, land, biomes, caves, fill].join('\n');
}

import batch from '../../../shaders/terrain-batch.wgsl?raw';
import biomes from '../../../shaders/terrain-biomes.wgsl?raw';
import caves from '../../../shaders/terrain-caves.wgsl?raw';
import fill from '../../../shaders/terrain-fill.wgsl?raw';
import land from '../../../shaders/terrain-land.wgsl?raw';
import noise from '../../../shaders/terrain-noise.wgsl?raw';
import {
  CANOPY_HEIGHT,
  CRAG_HEIGHT,
  FAR_SNOW_CELLS,
  FOREST_TREES,
  MAX_SOIL_DEPTH,
} from '../../terrain/biomes.ts';
import { CAVE_DEPTH } from '../../terrain/caves.ts';
import { Field, FIELD_COUNT, MAX_OCTAVES } from '../../terrain/fields.ts';
import {
  Flora,
  MIX_LENGTH,
  Stamp,
  STAMP_LENGTH,
  STAMP_SIDE,
  TREE_LEVELS,
  VARIANTS,
} from '../../terrain/flora.ts';
import {
  BLOCK,
  DESERT_HEAT,
  HEADROOM,
  NOMINAL_HEIGHT,
  RIVER_BED,
  SEA_DEPTH,
  SUMMIT,
} from '../../terrain/landform.ts';
import { RED_STRATA } from '../../terrain/layers.ts';
import { Material } from '../../terrain/materials.ts';
import { ONE } from '../../terrain/noise.ts';
import { VEIN_CELLS, VEIN_CENTER } from '../../terrain/ores.ts';
import { TREE_RADIUS } from '../../terrain/tree-shapes.ts';
import { SITE_SPACING } from '../../terrain/trees.ts';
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
  const constants = [
    Field,
    Flora,
    Material,
    Stamp,
    {
      ONE,
      FIELD_COUNT,
      MAX_OCTAVES,
      BLOCK,
      DESERT_HEAT,
      HEADROOM,
      NOMINAL_HEIGHT,
      RIVER_BED,
      SEA_DEPTH,
      SUMMIT,
    },
    {
      CANOPY_HEIGHT,
      CRAG_HEIGHT,
      FAR_SNOW_CELLS,
      FOREST_TREES,
      MAX_SOIL_DEPTH,
      RED_STRATA,
      CAVE_DEPTH,
      VEIN_CELLS,
      VEIN_CENTER,
    },
    { MIX_LENGTH, STAMP_LENGTH, STAMP_SIDE, TREE_LEVELS, VARIANTS, TREE_RADIUS, SITE_SPACING },
    { CAVE_POINTS, CAVE_SIDE, LATTICE_POINTS, MAX_BATCH, STACK_COLUMNS, WORKGROUP },
  ].flatMap((group) => Object.entries(group).map(([name, value]) => `const ${name} = ${value};`));
  return [...constants, batch, noise, land, biomes, caves, fill].join('\n');
}

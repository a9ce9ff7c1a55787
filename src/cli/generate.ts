import { FORMAT_LIMITS, formatCount } from '../formats/limits.ts';
import {
  createFlatGenerator,
  createIslandsGenerator,
  createTerrainGenerator,
  TERRAIN_PARAMETERS,
  type TerrainGenerator,
} from '../terrain/index.ts';
import { type Box, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { BRICK_SIZE } from '../voxels/voxel-model.ts';
import {
  choiceOption,
  type Command,
  numberOption,
  type Option,
  type OptionValues,
  UsageError,
  wholeNumbers,
} from './command.ts';
import { generateModel, withoutSky } from './generate-model.ts';
import { prepareOutput, WRITE_OPTIONS } from './model-files.ts';

const DEFAULT_SIDE = 128;
const MAX_SIDE = 4096;
/** How far the default region reaches below the sea's surface, or without a sea below the spawn. */
const DEPTH_UNDER_SEA = 16;
const DEPTH_UNDER_SPAWN = 64;

const flagOf = (parameter: string): string =>
  parameter.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

const PARAMETER_OPTIONS: Readonly<Record<string, Option>> = Object.fromEntries(
  Object.entries(TERRAIN_PARAMETERS).map(([name, range]) => [
    flagOf(name),
    { value: 'N', help: `${range.min} to ${range.max} (${range.default})` },
  ]),
);

export const GENERATOR_OPTIONS: Readonly<Record<string, Option>> = {
  generator: { value: 'NAME', help: 'terrain (default), islands or flat' },
  ...PARAMETER_OPTIONS,
};

export const generate: Command = {
  summary: 'Generate terrain from a seed, as .vox, .glb, .schem or .litematic.',
  operands: ['OUT'],
  options: {
    size: { value: 'SIZE', help: `N for N × N blocks up to the highest peak (${DEFAULT_SIDE}), or X,Y,Z` },
    origin: { value: 'X,Y,Z', help: "the region's low corner (default: around the spawn)" },
    ...GENERATOR_OPTIONS,
    ...WRITE_OPTIONS,
  },

  async run([output], values, stage) {
    const generator = generatorOf(values);
    const sides = wholeNumbers(values, 'size', [1, 3], 1, MAX_SIDE) ?? [DEFAULT_SIDE];
    const region = regionOf(
      generator,
      sides,
      wholeNumbers(values, 'origin', [3], -WORLD_LIMIT, WORLD_LIMIT - MAX_SIDE),
    );
    const write = await prepareOutput(output, values, stage);
    const model = await generateModel(generator, region, stage('Generating'));
    const written = await write(sides.length === 1 ? withoutSky(model) : model);
    const facts = {
      ...written.facts,
      origin: region.min,
      generator: generator.name,
      parameters: generator.parameters,
    };
    const empty =
      model.voxelCount === 0 ? ['The region holds only air. Try another --origin or --size.'] : [];
    return { ...written, facts, warnings: [...empty, ...written.warnings] };
  },
};

export function generatorOf(values: OptionValues): TerrainGenerator {
  const name = choiceOption(values, 'generator', ['terrain', 'islands', 'flat']) ?? 'terrain';
  const parameters: Record<string, number> = {};
  for (const [parameter, { min, max, step }] of Object.entries(TERRAIN_PARAMETERS)) {
    const value = numberOption(values, flagOf(parameter), min, max, step === 1);
    if (value === undefined) continue;
    if (name !== 'terrain' && !(name === 'islands' && parameter === 'seed')) {
      throw new UsageError(`The ${name} generator has no --${flagOf(parameter)}.`);
    }
    parameters[parameter] = value;
  }
  return { terrain: createTerrainGenerator, islands: createIslandsGenerator, flat: createFlatGenerator }[
    name
  ](parameters);
}

function regionOf(
  generator: TerrainGenerator,
  sides: readonly number[],
  origin: readonly number[] | undefined,
): Box {
  const [x, y, z] = (generator.spawn?.().position ?? [0, 0, 0]).map(Math.floor);
  const [width, height, depth = width]: readonly (number | undefined)[] = sides;
  const floor =
    generator.seaLevel === undefined ? y - DEPTH_UNDER_SPAWN : generator.seaLevel - DEPTH_UNDER_SEA;
  // A low region starts higher, so that it still holds the ground at the spawn.
  const bottom = height === undefined ? floor : Math.max(floor, y - 2 - Math.ceil(height / 2));
  const min = (origin ?? [x - (width! >> 1), bottom, z - (depth! >> 1)]) as Vec3;
  const size = [width!, height ?? Math.max(1, (generator.skyHeight ?? 256) - min[1]), depth!];
  const cells = size.reduce((product, side) => product * Math.ceil(side / BRICK_SIZE) * BRICK_SIZE, 1);
  if (cells > FORMAT_LIMITS.voxels || size[1] > MAX_SIDE) {
    throw new UsageError(
      `The region is ${size.join(' × ')} blocks, but the limit is ${MAX_SIDE} a side and ${formatCount(FORMAT_LIMITS.voxels)} in all.`,
    );
  }
  return { min, max: min.map((low, axis) => low + size[axis]) as Vec3 };
}

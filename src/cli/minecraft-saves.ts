import { statSync } from 'node:fs';
import type { Box, Vec3 } from '../base/space.ts';
import { FormatError } from '../formats/format-error.ts';
import { isMinecraftSave, type MinecraftSave, openMinecraftSave } from '../formats/index.ts';
import { FORMAT_LIMITS, formatCount } from '../formats/limits.ts';
import { DIMENSIONS } from '../formats/minecraft/anvil/save-types.ts';
import type { ProgressListener, ReadResult } from '../formats/reading.ts';
import { choiceOption, type Option, type OptionValues } from './command.ts';
import { explainingFaults } from './files.ts';
import { generateModel } from './generate-model.ts';
import { READ_OPTIONS } from './model-files.ts';
import { regionOption } from './world-files.ts';

export const SAVE_OPTIONS: Readonly<Record<string, Option>> = {
  dimension: { value: 'NAME', help: 'Minecraft saves: overworld, nether or end (the first that is there)' },
};

export function openSaveAt(path: string, values: OptionValues): Promise<MinecraftSave> {
  const dimension = choiceOption(values, 'dimension', DIMENSIONS);
  return explainingFaults(path, () => openMinecraftSave(path, { dimension }));
}

/** Undefined for whatever is no save. A pipe is none, since it cannot be read in parts. */
export async function saveAt(path: string, values: OptionValues): Promise<MinecraftSave | undefined> {
  const isSave = await explainingFaults(path, () => {
    const stats = statSync(path);
    return (stats.isFile() || stats.isDirectory()) && isMinecraftSave(path);
  });
  if (!isSave) return undefined;
  const save = await openSaveAt(path, values);
  const idle = Object.keys(READ_OPTIONS).flatMap((name) =>
    name in values ? `--${name} has no effect on Minecraft saves.` : [],
  );
  return { ...save, warnings: [...idle, ...save.warnings] };
}

/** The part that the options name, or else all of it. */
export async function modelOfSave(
  save: MinecraftSave,
  values: OptionValues,
  stage: (label: string) => ProgressListener,
): Promise<Pick<ReadResult, 'model' | 'unknownBlocks' | 'warnings'>> {
  const part = regionOption(values);
  if (part) {
    const warnings = [...save.warnings];
    save.generator.onWarning!((message) => warnings.push(message));
    const model = await generateModel(save.generator, checkFits(part), stage('Reading'));
    if (model.voxelCount === 0)
      warnings.push('The save has no blocks there. "chunkwright info" tells where they lie.');
    return { model, warnings };
  }
  const { bounds, unknownBlocks, warnings } = await save.survey(stage('Measuring'));
  const whole = checkFits({ min: bounds.min, max: bounds.maxExclusive });
  return {
    model: await generateModel(save.generator, whole, stage('Reading')),
    unknownBlocks,
    warnings: [...save.warnings, ...warnings],
  };
}

function checkFits(region: Box): Box {
  const size = region.max.map((high, axis) => high - region.min[axis]) as Vec3;
  if (size.reduce((cells, side) => cells * Math.ceil(side / 16) * 16, 1) <= FORMAT_LIMITS.voxels)
    return region;
  throw new FormatError(
    `${size.join(' × ')} blocks are too many for one model, which takes ${formatCount(FORMAT_LIMITS.voxels)}. Choose a part with --origin and --size.`,
  );
}

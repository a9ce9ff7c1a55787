import { namingFile } from '../formats/format-error.ts';
import { type MinecraftSave, type ModelSummary, type ReadResult, summarizeModel } from '../formats/index.ts';
import { formatCount } from '../formats/limits.ts';
import type { ProgressListener } from '../formats/reading.ts';
import { isWorldFile } from '../storage/world-file.ts';
import { type Command, labelled, type Outcome } from './command.ts';
import { readInput } from './files.ts';
import { SAVE_OPTIONS, saveAt } from './minecraft-saves.ts';
import { prepareInput, READ_OPTIONS } from './model-files.ts';
import { describePack, isPackAt } from './resource-packs.ts';
import { describeWorld } from './world-files.ts';

export const info: Command = {
  summary: "Print a file's size, voxel count and other facts.",
  operands: ['FILE'],
  options: { ...READ_OPTIONS, ...SAVE_OPTIONS },

  async run([path], values, stage) {
    const read = await prepareInput(path, values);
    const save = await saveAt(path, values);
    if (save) return namingFile(path, () => describeSave(save, stage('Reading')));
    if (await isPackAt(path)) return describePack(path, stage('Reading'));
    const bytes = await readInput(path);
    if (isWorldFile(bytes)) return namingFile(path, () => describeWorld(bytes));
    const { format, dialect, model, ...rest } = await read(bytes, stage('Reading'));
    return describe(dialect ?? format, { ...summarizeModel(model), ...rest });
  },
};

async function describeSave(save: MinecraftSave, onProgress: ProgressListener): Promise<Outcome> {
  const { name, spawn } = save;
  const survey = await save.survey(onProgress);
  const found = { ...survey, name, spawn, warnings: [...save.warnings, ...survey.warnings] };
  return describe('mca', found, [
    ['Name', JSON.stringify(name)],
    ['Regions', formatCount(found.regions)],
    ['Chunks', formatCount(found.chunks)],
    ['Spawn', spawn.join(', ')],
    ['Origin', found.bounds.min.join(', ')],
  ]);
}

function describe(
  format: string,
  { sourceBlocks, warnings, ...facts }: ModelSummary & Omit<ReadResult, 'format' | 'model'>,
  moreRows: string[][] = [],
): Outcome {
  const commonest = sourceBlocks?.[0];
  const rows = [
    ['Format', format],
    ...moreRows,
    ['Size', facts.size.join(' × ')],
    ['Voxels', formatCount(facts.voxels)],
    ['Faces', formatCount(facts.faces)],
    ['Blocks', formatCount(facts.blocks)],
    ['Frames', facts.frames?.toString()],
    ['Commonest', commonest?.name ?? facts.commonestColor],
    ...(facts.unknownBlocks ?? []).map(({ name, count }) => ['Unknown', `${name} × ${formatCount(count)}`]),
  ];
  return {
    facts: { format, ...facts, commonestBlock: commonest && [commonest.name, commonest.count] },
    lines: labelled(rows),
    warnings,
  };
}

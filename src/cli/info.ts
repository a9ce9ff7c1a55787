import { namingFile } from '../formats/format-error.ts';
import { summarizeModel } from '../formats/index.ts';
import { formatCount } from '../formats/limits.ts';
import { isWorldFile } from '../storage/world-file.ts';
import type { Command } from './command.ts';
import { readInput } from './files.ts';
import { prepareInput, READ_OPTIONS } from './model-files.ts';
import { describeWorld } from './world-files.ts';

export const info: Command = {
  summary: "Print a file's size, voxel count and other facts.",
  operands: ['FILE'],
  options: READ_OPTIONS,

  async run([path], values, stage) {
    const read = await prepareInput(path, values);
    const bytes = await readInput(path);
    if (isWorldFile(bytes)) return namingFile(path, () => describeWorld(bytes));
    const result = await read(bytes, stage('Reading'));
    const format = result.dialect ?? result.format;
    const { model, frames, paletteEntries, sourceBlocks, unknownBlocks, warnings } = result;
    const summary = summarizeModel(model);
    const commonest = sourceBlocks?.[0];
    const commonestBlock = commonest && [commonest.name, commonest.count];
    const rows = [
      ['Format', format],
      ['Size', summary.size.join(' × ')],
      ['Voxels', formatCount(summary.voxels)],
      ['Faces', formatCount(summary.faces)],
      ['Blocks', formatCount(summary.blocks)],
      ['Frames', frames?.toString()],
      ['Commonest', commonest?.name ?? summary.commonestColor],
      ...(unknownBlocks ?? []).map(({ name, count }) => ['Unknown', `${name} × ${formatCount(count)}`]),
    ];
    return {
      facts: { format, ...summary, frames, paletteEntries, commonestBlock, unknownBlocks },
      lines: rows.flatMap(([label, value]) => (value === undefined ? [] : `${label!.padEnd(11)}${value}`)),
      warnings,
    };
  },
};

import { namingFile } from '../formats/format-error.ts';
import type { ReadResult } from '../formats/reading.ts';
import { isWorldFile } from '../storage/world-file.ts';
import { type Command, UsageError } from './command.ts';
import { readInput } from './files.ts';
import { prepareInput, prepareOutput, READ_OPTIONS, WRITE_OPTIONS } from './model-files.ts';
import { modelOfWorld, REGION_OPTIONS } from './world-files.ts';

export const convert: Command = {
  summary: 'Convert a file to .vox, .glb, .schem or .litematic, at one unit a voxel.',
  operands: ['IN', 'OUT'],
  options: { ...READ_OPTIONS, ...REGION_OPTIONS, ...WRITE_OPTIONS },

  async run([input, output], values, stage) {
    const write = await prepareOutput(output, values);
    const read = await prepareInput(input, values);
    const bytes = await readInput(input);
    const isWorld = isWorldFile(bytes);
    if (!isWorld && (values.origin ?? values.size))
      throw new UsageError('--origin and --size need a .chunkworld input.');
    const { model, unknownBlocks, warnings }: Pick<ReadResult, 'model' | 'unknownBlocks' | 'warnings'> =
      await (isWorld ? namingFile(input, () => modelOfWorld(bytes, values)) : read(bytes, stage('Reading')));
    const written = await write(model, stage('Writing'));
    return {
      ...written,
      facts: { ...written.facts, unknownBlocks },
      warnings: [...warnings, ...written.warnings],
    };
  },
};

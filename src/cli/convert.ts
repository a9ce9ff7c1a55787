import type { Command } from './command.ts';
import { loadModel, prepareOutput, READ_OPTIONS, WRITE_OPTIONS } from './model-files.ts';

export const convert: Command = {
  summary: 'Convert a file to .vox, .glb, .schem or .litematic, at one unit a voxel.',
  operands: ['IN', 'OUT'],
  options: { ...READ_OPTIONS, ...WRITE_OPTIONS },

  async run([input, output], values, stage) {
    const write = await prepareOutput(output, values);
    const { model, unknownBlocks, warnings } = await loadModel(input, values, stage('Reading'));
    const written = await write(model, stage('Writing'));
    return {
      ...written,
      facts: { ...written.facts, unknownBlocks },
      warnings: [...warnings, ...written.warnings],
    };
  },
};

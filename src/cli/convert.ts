import { namingFile } from '../formats/format-error.ts';
import type { ReadResult, ResourcePack } from '../formats/index.ts';
import { isWorldFile } from '../storage/world-file.ts';
import { type Command, UsageError } from './command.ts';
import { readInput } from './files.ts';
import { modelOfSave, SAVE_OPTIONS, saveAt } from './minecraft-saves.ts';
import { prepareInput, prepareOutput, READ_OPTIONS, WRITE_OPTIONS } from './model-files.ts';
import { isPackAt } from './resource-packs.ts';
import { dressWorld, modelOfWorld, REGION_OPTIONS } from './world-files.ts';

export const convert: Command = {
  summary: 'Convert a file to .vox, .glb, .schem or .litematic, at one unit a voxel.',
  operands: ['IN', 'OUT'],
  options: { ...READ_OPTIONS, ...SAVE_OPTIONS, ...REGION_OPTIONS, ...WRITE_OPTIONS },

  async run([input, output], values, stage) {
    if (values.pack && /\.chunkworld$/i.test(output)) return dressWorld(input, output, values, stage);
    const write = await prepareOutput(output, values, stage);
    const read = await prepareInput(input, values);
    const readAny = async (): Promise<
      Pick<ReadResult, 'model' | 'unknownBlocks' | 'warnings'> & { pack?: ResourcePack }
    > => {
      if (await isPackAt(input))
        throw new UsageError(`"${input}" is a resource pack. Give it as --pack, beside a build or a world.`);
      const save = await saveAt(input, values);
      if (save) return namingFile(input, () => modelOfSave(save, values, stage));
      const bytes = await readInput(input);
      if (isWorldFile(bytes)) return namingFile(input, () => modelOfWorld(bytes, values));
      if (values.origin ?? values.size)
        throw new UsageError('--origin and --size need a .chunkworld input, or a Minecraft save.');
      return read(bytes, stage('Reading'));
    };
    const { model, pack, unknownBlocks, warnings } = await readAny();
    const written = await write(model, pack);
    return {
      ...written,
      facts: { ...written.facts, unknownBlocks },
      warnings: [...warnings, ...written.warnings],
    };
  },
};

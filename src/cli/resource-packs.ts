import { statSync } from 'node:fs';
import { addDefaultBlocks } from '../blocks/default-blocks.ts';
import { filesAt } from '../formats/disk.ts';
import { isFileFault } from '../formats/format-error.ts';
import { isResourcePack, openFolder, readResourcePack } from '../formats/index.ts';
import { formatCount } from '../formats/limits.ts';
import { skinOf } from '../formats/packs/pack-skin.ts';
import { COLOR_MAP } from '../formats/packs/pack.ts';
import type { ProgressListener } from '../formats/reading.ts';
import { labelled, type OptionValues, type Outcome } from './command.ts';
import { explainingFaults } from './files.ts';

type ReadPack = Awaited<ReturnType<typeof readResourcePack>>;

const readPackAt = (path: string, onProgress: ProgressListener): Promise<ReadPack> =>
  explainingFaults(path, () => readResourcePack(path, { onProgress }));

/** Undefined without the option, and for 'none'. */
export async function packOption(
  { pack: path }: OptionValues,
  stage: (label: string) => ProgressListener,
): Promise<ReadPack | undefined> {
  return typeof path === 'string' && path !== 'none'
    ? readPackAt(path, stage('Reading the pack'))
    : undefined;
}

/** A pipe is none, since it cannot be read in parts. */
export function isPackAt(path: string): Promise<boolean> {
  return explainingFaults(path, async () => {
    const stats = statSync(path);
    if (!stats.isFile() && !stats.isDirectory()) return false;
    const files = await filesAt(path);
    if (files instanceof Blob && (await files.slice(0, 2).text()) !== 'PK') return false;
    return openFolder(files).then(isResourcePack, (error) =>
      isFileFault(error) ? false : Promise.reject(error),
    );
  });
}

export async function describePack(path: string, onProgress: ProgressListener): Promise<Outcome> {
  const pack = await readPackAt(path, onProgress);
  const { name, description, warnings } = pack;
  const pictures = [...pack.textures].flatMap(([key, texture]) => (key.startsWith(COLOR_MAP) ? [] : texture));
  const animated = pictures.filter(({ frameSeconds }) => frameSeconds).length;
  const sides = [...new Set(pictures.map(({ width }) => width))].sort((a, b) => a - b);
  const [blocks, skin] = [addDefaultBlocks().list(), skinOf(pack)];
  const builtInBlocks = blocks.filter((state) => skin(state) !== state).length;
  // Texts are quoted, so that none can pass for a line of its own or a terminal's command.
  const rows = {
    Format: 'resourcepack',
    Name: JSON.stringify(name),
    About: JSON.stringify(description),
    Textures: `${formatCount(pictures.length)}, of which ${formatCount(animated)} are animated`,
    Sides: sides.join(', '),
    Covers: `${builtInBlocks} of ${blocks.length} built-in blocks`,
  };
  return {
    facts: {
      format: rows.Format,
      name,
      description,
      textures: pictures.length,
      animated,
      sides,
      builtInBlocks,
    },
    lines: labelled(Object.entries(rows)),
    warnings,
  };
}

import { messageOf } from '../base/check.ts';
import { type Box, EVERYWHERE, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { FormatError, namingFile } from '../formats/format-error.ts';
import { formatCount } from '../formats/limits.ts';
import type { ResourcePack } from '../formats/packs/pack.ts';
import type { ProgressListener } from '../formats/reading.ts';
import { builtInGenerator, type GeneratorIdentity } from '../terrain/built-in.ts';
import { createFlatGenerator } from '../terrain/flat.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import { ABSENT, pickRuns, type SectionRuns } from '../voxels/runs.ts';
import { modelBlockOf, VoxelModel } from '../voxels/voxel-model.ts';
import { boundsOf, forEachCell } from '../world/edit.ts';
import { openWorld } from '../world/open-world.ts';
import { resourcePackOf, setResourcePack } from '../world/resource-pack.ts';
import type { World } from '../world/world.ts';
import {
  labelled,
  type Option,
  type OptionValues,
  type Outcome,
  UsageError,
  wholeNumbers,
} from './command.ts';
import { checkWritable, readInput, writeOutput } from './files.ts';
import { packOption } from './resource-packs.ts';

const MAX_SIDE = 4096;

export const REGION_OPTIONS: Readonly<Record<string, Option>> = {
  origin: { value: 'X,Y,Z', help: 'worlds and saves: the low corner of a region to take, with its terrain' },
  size: {
    value: 'X,Y,Z',
    help: "that region's size (default: all of a save, or what was built in a .chunkworld)",
  },
};

export function regionOption(values: OptionValues): Box | undefined {
  const origin = wholeNumbers(values, 'origin', [3], -WORLD_LIMIT, WORLD_LIMIT - MAX_SIDE);
  const size = wholeNumbers(values, 'size', [3], 1, MAX_SIDE);
  if (!origin !== !size) throw new UsageError('Give both --origin and --size, or neither.');
  return origin && { min: origin as Vec3, max: origin.map((low, axis) => low + size![axis]) as Vec3 };
}

/** A world whose generator only its own program has still shows its edits, over nothing. */
async function openFile(bytes: Uint8Array): Promise<World> {
  const standIn = (identity: GeneratorIdentity): TerrainGenerator =>
    builtInGenerator(identity) ?? { ...identity, generate() {} };
  const world = await openWorld({ store: false, generator: createFlatGenerator(), generators: [standIn] });
  const { id } = await world.saves.import(bytes).catch((error: Error) => {
    throw new FormatError(messageOf(error.cause), { cause: error });
  });
  await world.saves.open(id);
  return world;
}

/** Writes a world again with the pack that --pack names, or without one. */
export async function dressWorld(
  input: string,
  output: string,
  values: OptionValues,
  stage: (label: string) => ProgressListener,
): Promise<Outcome> {
  const other = Object.keys(values).find((name) => !['pack', 'json'].includes(name));
  if (other) throw new UsageError(`--${other} has no meaning for a .chunkworld output.`);
  await checkWritable(output);
  const bytes = await readInput(input);
  const world = await namingFile(input, () => openFile(bytes));
  const pack = await packOption(values, stage);
  setResourcePack(world, pack);
  const data = await world.saves.export();
  await writeOutput(output, data);
  const wearing = pack ? `the textures of ${JSON.stringify(pack.name)}` : 'its own textures';
  return {
    facts: { output, format: 'chunkworld', bytes: data.length, resourcePack: pack?.name },
    lines: [`Wrote ${output}: ${formatCount(data.length)} bytes, with ${wearing}.`],
    warnings: pack?.warnings ?? [],
  };
}

/** The cells that were given a block other than air, and their bounds. */
function buildOf(world: World): { sections: SectionRuns[]; bounds: Box } {
  const sections = world.sections.edits
    .within(EVERYWHERE)
    .map((section) => ({ ...section, runs: pickRuns(section.runs, section.runs, (id) => id || ABSENT) }))
    .filter(({ runs }) => runs.length > 0);
  return { sections, bounds: sections.length > 0 ? boundsOf(sections) : { min: [0, 0, 0], max: [0, 0, 0] } };
}

const sizeOf = ({ min, max }: Box): Vec3 => max.map((high, axis) => high - min[axis]) as Vec3;

export async function describeWorld(bytes: Uint8Array): Promise<Outcome> {
  const world = await openFile(bytes);
  const { name, generator, editedChunks } = world.saves.current;
  const { sections, bounds } = buildOf(world);
  const counts = new Map<number, number>();
  for (const { runs } of sections) {
    for (let at = 0; at < runs.length; at += 3)
      counts.set(runs[at + 2], (counts.get(runs[at + 2]) ?? 0) + runs[at + 1]);
  }
  const [commonest] = [...counts].sort((a, b) => b[1] - a[1]);
  const commonestBlock = commonest && [world.blocks.get(commonest[0]).name, commonest[1]];
  const [size, voxels] = [sizeOf(bounds), [...counts.values()].reduce((sum, count) => sum + count, 0)];
  const resourcePack = resourcePackOf(world)?.name;
  // Names are quoted, so that none can pass for a line of its own or a terminal's command.
  const rows = {
    Format: 'chunkworld',
    Name: JSON.stringify(name),
    Terrain: JSON.stringify(generator),
    ...(resourcePack !== undefined && { Pack: JSON.stringify(resourcePack) }),
    Chunks: formatCount(editedChunks),
    Origin: bounds.min.join(', '),
    Size: size.join(' × '),
    Voxels: formatCount(voxels),
    Blocks: formatCount(counts.size),
  };
  return {
    facts: {
      format: 'chunkworld',
      name,
      generator,
      resourcePack,
      editedChunks,
      origin: bounds.min,
      size,
      voxels,
      blocks: counts.size,
      commonestBlock,
    },
    lines: labelled(Object.entries(rows)),
    warnings: [],
  };
}

/** A region with its terrain, or else all that was built. */
export async function modelOfWorld(
  bytes: Uint8Array,
  values: OptionValues,
): Promise<{ model: VoxelModel; pack: ResourcePack | undefined; warnings: string[] }> {
  const region = regionOption(values);
  const world = await openFile(bytes);
  const pack = resourcePackOf(world);
  try {
    if (!region) return { ...modelOfBuild(world), pack };
    await world.loadRegion(region);
    const isKnown = builtInGenerator(world.saves.current.generator!) !== undefined;
    return {
      model: world.copy(region),
      pack,
      warnings: isKnown
        ? []
        : ["The terrain is missing, because only the world's own program has its generator."],
    };
  } catch (cause) {
    throw new FormatError(
      `It is too large for one model. ${messageOf(cause)} Choose a part with --origin and --size.`,
      { cause },
    );
  }
}

function modelOfBuild(world: World): { model: VoxelModel; warnings: string[] } {
  const { sections, bounds } = buildOf(world);
  const [model, [left, bottom, back]] = [new VoxelModel(sizeOf(bounds)), bounds.min];
  const values = new Uint16Array(0x10000);
  for (const section of sections) {
    const hasData = world.sections.edits.at(section.x, section.y, section.z).data.size > 0;
    forEachCell(section, (x, y, z, id) => {
      model.set(
        x - left,
        y - bottom,
        z - back,
        (values[id] ||= model.addBlock(modelBlockOf(world.blocks, id))),
      );
      if (hasData) model.setData(x - left, y - bottom, z - back, world.getData(x, y, z));
    });
  }
  return {
    model,
    warnings:
      model.voxelCount > 0
        ? []
        : ['Nothing was built in this world. Take its terrain with --origin and --size.'],
  };
}

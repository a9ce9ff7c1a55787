/*
 * A Minecraft Java save is terrain: a generator that reads its blocks instead of computing them. So it
 * streams, is lit, has a far view and takes edits like any other, and is never written.
 *
 *   folder, zip ─ open-save ─► files by name ─┐         in workers
 *   a page's copy, a server ───────────────────┴─► region → chunk → volume, coarse ─► states ─► block ids
 *
 * The files' names begin with the save's fingerprint, which is all that a world stores of them. Version 1
 * promises which of Minecraft's block states lies where; how those look may improve.
 */
import { checkInteger, checkNumber, describe } from '../../../base/check.ts';
import { Emitter } from '../../../base/emitter.ts';
import { WORLD_LIMIT } from '../../../base/space.ts';
import type { GeneratorIdentity } from '../../../terrain/built-in.ts';
import type { GeneratorParameters, TerrainGenerator, VolumeRequest } from '../../../terrain/generator.ts';
import { checkVolume, EYE_HEIGHT } from '../../../terrain/volume.ts';
import { MAX_HEIGHT, type SaveFiles, SEA_LEVEL } from './save-files.ts';

type Supply = import('./supply.ts').Supply;

const NAME = 'minecraft';
const VERSION = 1;
/** After this long without a request, the workers end and all that was read is let go. */
const REST_MILLISECONDS = 10_000;
const MAX_WARNINGS = 5;

/**
 * Lets the worlds that were built on Minecraft saves open again, from wherever their files are kept.
 *
 * @example
 * const generators = [minecraftTerrain(async (name) => (await fetch(`saves/${name}`)).blob())];
 * const again = await openWorld({ id: 'survival', generators });
 */
export function minecraftTerrain(
  files: SaveFiles,
): (saved: GeneratorIdentity) => TerrainGenerator | undefined {
  if (typeof files !== 'function')
    throw new TypeError(`files must be a function, but is ${describe(files)}.`);
  return ({ name, version, parameters }) =>
    name === NAME && version === VERSION ? createSaveGenerator(parameters, files) : undefined;
}

/**
 * The fingerprint of the Minecraft save under a world; undefined for other terrain.
 *
 * @example
 * const needsItsSave = minecraftSaveOf(world.generator) !== undefined;
 */
export function minecraftSaveOf(
  generator: Pick<TerrainGenerator, 'name' | 'parameters'> | undefined,
): string | undefined {
  return generator?.name === NAME ? generator.parameters?.save?.toString() : undefined;
}

export function createSaveGenerator(parameters: GeneratorParameters, files: SaveFiles): TerrainGenerator {
  const { save } = parameters;
  // It becomes part of paths and addresses.
  if (typeof save !== 'string' || !/^[\da-f]{32}$/.test(save))
    throw new TypeError(`save must be a save's fingerprint, but is ${describe(save)}.`);
  const [bottom, top] = ['bottom', 'top'].map((key) =>
    checkInteger(key, parameters[key], -MAX_HEIGHT, MAX_HEIGHT),
  );
  const [x, y, z, yaw] = ['x', 'y', 'z', 'yaw'].map((key) =>
    checkNumber(key, parameters[key], -WORLD_LIMIT, WORLD_LIMIT),
  );

  const events = new Emitter<{ warning: string }>();
  const told = new Set<string>();
  const warn = (message: string): void => {
    if (told.has(message) || told.size > MAX_WARNINGS) return;
    told.add(message);
    events.emit(
      'warning',
      told.size > MAX_WARNINGS ? 'More of the save is damaged. "chunkwright info" counts it all.' : message,
    );
  };

  let opening: Promise<Supply> | undefined;
  let supply: Supply | undefined;
  let requests = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const open = async (): Promise<Supply> => {
    try {
      return (supply = await (await import('./supply.ts')).Supply.open({ save, bottom, top }, files, warn));
    } catch (error) {
      opening = undefined;
      throw error;
    }
  };
  const rest = (): void => {
    supply?.close();
    opening = supply = undefined;
  };
  const isEmpty = (request: VolumeRequest): boolean => {
    const { origin, size, step } = request;
    // A coarse surface is rounded, and so may lie a cell below the lowest block.
    return origin[1] >= top || origin[1] + (size + 1) * step <= bottom || (supply?.isEmpty(request) ?? false);
  };

  return {
    name: NAME,
    version: VERSION,
    parameters: Object.freeze({ ...parameters }),
    skyHeight: top,
    // A flat world lies far below it, and is not underground for that.
    seaLevel: y >= SEA_LEVEL - 1 ? SEA_LEVEL : undefined,
    nearestFirst: true,
    async generate(request, voxels, blocks) {
      checkVolume(request, voxels);
      if (isEmpty(request)) return;
      clearTimeout(timer);
      requests++;
      try {
        await (await (opening ??= open())).fill(request, voxels, blocks);
      } finally {
        // In Node, the timer must not keep the process alive.
        if (--requests === 0) (timer = setTimeout(rest, REST_MILLISECONDS)).unref?.();
      }
    },
    uniformBlock: (request) => (isEmpty(request) ? 0 : undefined),
    spawn: () => ({ position: [x + 0.5, y + EYE_HEIGHT, z + 0.5], yaw: (yaw * Math.PI) / 180, pitch: 0 }),
    onWarning: (listener) => events.on('warning', listener),
  };
}

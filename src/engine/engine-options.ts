import { isBuiltIn } from '../terrain/built-in.ts';
import { createTerrainGenerator } from '../terrain/terrain.ts';
import { BlockRegistry } from '../blocks/block-registry.ts';
import { checkInteger, checkKeys, checkNumber, describe } from '../base/check.ts';
import { addDefaultBlocks } from '../blocks/default-blocks.ts';
import type { EngineOptions } from './engine-types.ts';
import type { SavesOptions } from './saves/saves.ts';
import { checkSettings, SETTINGS, type Settings } from './settings.ts';

const MIB = 2 ** 20;
const OWN_OPTIONS = [
  'canvas',
  'blocks',
  'seed',
  'workers',
  'memoryBudget',
  'generator',
  'generators',
  'store',
  'world',
];

export interface CheckedOptions {
  readonly canvas: HTMLCanvasElement;
  readonly blocks: BlockRegistry;
  readonly workers: number;
  readonly memoryBudget: number;
  readonly saves: SavesOptions;
  readonly settings: Partial<Settings>;
}

export function checkOptions(options: EngineOptions): CheckedOptions {
  checkKeys('The options of Engine.create', options, [...OWN_OPTIONS, ...Object.keys(SETTINGS)]);
  const { canvas, blocks, seed, workers, memoryBudget, generator, generators, store, world, ...settings } =
    options;
  if (typeof canvas?.getContext !== 'function') {
    throw new TypeError(`canvas must be a <canvas> element, but is ${describe(canvas)}.`);
  }
  if (blocks !== undefined && !(blocks instanceof BlockRegistry)) {
    throw new TypeError(`blocks must be a BlockRegistry, but is ${describe(blocks)}.`);
  }
  if (seed !== undefined && generator !== undefined) {
    throw new TypeError('Give either seed or generator: the seed is a parameter of the generator.');
  }
  const cores = globalThis.navigator?.hardwareConcurrency ?? 4;
  const checked = {
    canvas,
    blocks: blocks ?? addDefaultBlocks(),
    workers: checkInteger('workers', workers ?? Math.min(Math.max(cores - 1, 2), 8), 0, 16),
    memoryBudget: checkNumber('memoryBudget', memoryBudget ?? 384 * MIB, MIB, 16_384 * MIB),
    saves: {
      store,
      world,
      generators,
      generator: seed === undefined ? generator : createTerrainGenerator({ seed }),
    },
    settings: checkSettings(settings),
  };
  if (!generator || isBuiltIn(generator)) addDefaultBlocks(checked.blocks);
  return checked;
}

import { checkInteger, checkKeys, checkNumber, describe } from '../base/check.ts';
import { WORLD_OPTIONS, type WorldOptions } from '../world/open-world.ts';
import { World } from '../world/world.ts';
import type { EngineOptions } from './engine-types.ts';
import { checkSettings, isHandheld, SETTINGS, type Settings } from './settings.ts';

const MIB = 2 ** 20;
const OWN_OPTIONS = ['canvas', 'world', 'workers', 'workerUrl', 'memoryBudget'];

export interface CheckedOptions {
  readonly canvas: HTMLCanvasElement;
  readonly world: World | WorldOptions;
  readonly workers: number;
  readonly workerUrl: string | URL | undefined;
  readonly memoryBudget: number;
  readonly settings: Partial<Settings>;
}

export function checkOptions(options: EngineOptions): CheckedOptions {
  checkKeys('The options of Engine.create', options, [
    ...OWN_OPTIONS,
    ...WORLD_OPTIONS,
    ...Object.keys(SETTINGS),
  ]);
  const { canvas, world, workers, workerUrl, memoryBudget } = options;
  const given = (names: readonly string[]): [string, unknown][] =>
    Object.entries(options).filter(([name, value]) => names.includes(name) && value !== undefined);
  if (typeof canvas?.getContext !== 'function') {
    throw new TypeError(`canvas must be a <canvas> element, but is ${describe(canvas)}.`);
  }
  if (workerUrl !== undefined && typeof workerUrl !== 'string' && !(workerUrl instanceof URL)) {
    throw new TypeError(`workerUrl must be a URL, but is ${describe(workerUrl)}.`);
  }
  if (world instanceof World) {
    world.saves.checkOpen();
    const [stray] = given(WORLD_OPTIONS);
    if (stray) throw new TypeError(`An open world has its own ${stray[0]}: give that option to openWorld.`);
  }
  const cores = globalThis.navigator?.hardwareConcurrency ?? 4;
  const [mostWorkers, usualBudget] = isHandheld() ? [2, 256 * MIB] : [8, 768 * MIB];
  return {
    canvas,
    workerUrl,
    world: world instanceof World ? world : { ...Object.fromEntries(given(WORLD_OPTIONS)), id: world },
    workers: checkInteger('workers', workers ?? Math.min(Math.max(cores - 1, 2), mostWorkers), 0, 16),
    memoryBudget: checkNumber('memoryBudget', memoryBudget ?? usualBudget, MIB, 16_384 * MIB),
    settings: checkSettings(Object.fromEntries(given(Object.keys(SETTINGS)))),
  };
}

export { Engine } from './engine.ts';
export type { EngineEvents, EngineOptions, EngineStats } from './engine-types.ts';
export { type SettingRange, SETTINGS, type Settings } from './settings.ts';
export { Figure, type FigureOptions } from './figures/figure.ts';
export { figureOf, showEntities, type ShowEntitiesOptions } from './figures/show-entities.ts';
export type { ChunkEvent } from './streaming/stream-host.ts';

export { Engine } from './engine.ts';
export type { EngineEvents, EngineOptions, EngineStats } from './engine-types.ts';
export { type SettingRange, SETTINGS, type Settings } from './settings.ts';
export { type EntityModel, type ModelPart, showEntities } from './show-entities.ts';
export type { ChunkEvent } from './streaming/stream-host.ts';

export { Engine } from './engine.ts';
export type { EngineEvents, EngineOptions, EngineStats, Notice } from './engine-types.ts';
export type { GeneratorSource, Saves, SavesEvents, SaveStatus, WorldInfo } from './saves/saves.ts';
export { type SettingRange, SETTINGS, type Settings } from './settings.ts';
export type { ChunkEvent } from './streaming/stream-host.ts';

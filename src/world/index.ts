export type { Entities } from './entities/entities.ts';
export type { Entity } from './entities/entity.ts';
export type {
  BodyOptions,
  EntityData,
  EntityDefinition,
  EntityHit,
  SpawnOptions,
} from './entities/entity-types.ts';
export type { History, UndoOptions } from './history.ts';
export { openWorld, type WorldOptions } from './open-world.ts';
export { resourcePackOf, setResourcePack, showResourcePack } from './resource-pack.ts';
export type { GeneratorSource } from './saving/choosing.ts';
export type { Notice, SavesEvents, SaveStatus, WorldInfo } from './saving/news.ts';
export type { Saves } from './saving/saves.ts';
export type { World } from './world.ts';
export type {
  BlockChange,
  EditCause,
  EditOptions,
  Patch,
  ProposedEdit,
  PlaceOptions,
  SetBlockOptions,
  StampOptions,
  WorldEvents,
} from './world-types.ts';

import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import type { CharacterOptions, Impact } from '../../physics/character.ts';
import type { Entity } from './entity.ts';

/** What a game keeps on an entity. Give `define` a `data` of your own to have it typed. */
// oxlint-disable-next-line typescript/no-explicit-any
export type EntityData = Record<string, any>;

/** An entity's box, and how it moves. */
export interface BodyOptions extends CharacterOptions {
  /** Whether it starts out flying, free of gravity. Default: false. */
  readonly flying?: boolean;
  /** Whether it stays where it is put, as a pickup or a trigger does. Default: false. */
  readonly fixed?: boolean;
  /** Whether it shoves others and is shoved. The larger of two gives way less. Default: unless it is fixed. */
  readonly pushes?: boolean;
}

/** What all entities of a type share. It is not saved, so define it at each start. */
export interface EntityDefinition<Data extends object = EntityData> {
  readonly body?: BodyOptions;
  /** What draws it. The world never reads this; `showEntities` takes an `EntityModel`. */
  readonly model?: unknown;
  /** Each new entity gets a copy. */
  readonly data?: Data;
  /** Default: true. */
  readonly saved?: boolean;
  /** When it is spawned, but not when it comes back from a save. */
  onSpawn?(entity: Entity<Data>): void;
  /** At the end of each tick in which it is awake. */
  onTick?(entity: Entity<Data>, seconds: number): void;
  /** In each tick in which the two boxes meet, however fast they pass. */
  onTouch?(entity: Entity<Data>, other: Entity): void;
  /** When it lands on a block or runs into one. */
  onHitBlock?(entity: Entity<Data>, impact: Impact): void;
  /** When a `walkTo` ends, at the goal or as near to it as it could get. */
  onArrive?(entity: Entity<Data>, reached: boolean): void;
  /** After `remove`, but not when the world is closed or left. */
  onRemove?(entity: Entity<Data>): void;
}

export const CALLBACKS = ['onSpawn', 'onTick', 'onTouch', 'onHitBlock', 'onArrive', 'onRemove'] as const;

export interface SpawnOptions<Data extends object = EntityData> {
  /** The middle of its soles. */
  readonly position: ReadonlyVec3;
  /** In blocks a second, each part up to 4,096. */
  readonly velocity?: ReadonlyVec3;
  readonly yaw?: number;
  /** Laid over the type's. For a saved entity it is JSON of up to 64 KiB. */
  readonly data?: Partial<Data>;
  /** Default: the type's. */
  readonly saved?: boolean;
}

export interface EntityHit {
  readonly entity: Entity;
  readonly point: Vec3;
  readonly distance: number;
}

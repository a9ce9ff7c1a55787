import { decodeJsonObject, isObject } from '../base/bytes.ts';
import { checkNumber, checkVec3, describe } from '../base/check.ts';
import { type ReadonlyVec3, sectionKey, WORLD_LIMIT } from '../base/space.ts';
import { MAX_SPEED } from '../physics/character.ts';

export const ENTITIES_PREFIX = 'entities:';
export const MAX_ENTITIES = 100_000;
export const MAX_OFFSET = 1024;

export interface SavedEntity {
  readonly id: string;
  readonly type: string;
  readonly position: ReadonlyVec3;
  readonly velocity: ReadonlyVec3;
  readonly yaw: number;
  readonly data: object;
  /** The id of what it is attached to, and where. */
  readonly parent?: string;
  readonly offset?: ReadonlyVec3;
}

/** Entities are stored by the section that they stand in, so that a save rewrites only where one changed. */
export function entitiesKey([x, y, z]: ReadonlyVec3): string {
  return ENTITIES_PREFIX + sectionKey(Math.floor(x) >> 5, Math.floor(y) >> 5, Math.floor(z) >> 5);
}

export function checkEntityName(what: string, name: unknown): string {
  if (typeof name === 'string' && name.length > 0 && name.length <= 100) return name;
  throw new TypeError(`An entity's ${what} must be text of 1 to 100 characters, but is ${describe(name)}.`);
}

export function checkSavedEntity(entity: SavedEntity): SavedEntity {
  checkEntityName('id', entity?.id);
  checkEntityName('type', entity.type);
  checkVec3('position', entity.position, -WORLD_LIMIT, WORLD_LIMIT);
  checkVec3('velocity', entity.velocity, -MAX_SPEED, MAX_SPEED);
  checkNumber('yaw', entity.yaw, -1e15, 1e15);
  if (entity.parent !== undefined) checkVec3('offset', entity.offset, -MAX_OFFSET, MAX_OFFSET);
  if (isObject(entity.data)) return entity;
  throw new TypeError(`An entity's data must be an object, but is ${describe(entity.data)}.`);
}

export function decodeEntities(body: Uint8Array): SavedEntity[] {
  const { entities } = decodeJsonObject(body);
  if (Array.isArray(entities)) return entities.map(checkSavedEntity);
  throw new Error('A record of entities has no list of them.');
}

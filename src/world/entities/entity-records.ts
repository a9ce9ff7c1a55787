import { encodeText } from '../../base/bytes.ts';
import { describe, messageOf } from '../../base/check.ts';
import {
  checkSavedEntity,
  decodeEntities,
  ENTITIES_PREFIX,
  entitiesKey,
  type SavedEntity,
} from '../../storage/entity-record.ts';
import type { SavedWorld } from '../../storage/saved-world.ts';
import { encodeCellData } from '../../voxels/cell-data.ts';
import type { Entity } from './entity.ts';

/** Throws if the entity would not come back the same. */
export function encodeEntity({ id, type, position, velocity, yaw, data, parent, offset }: Entity): string {
  const fields = { id, type, position, velocity, yaw, ...(parent?.isSaved && { parent: parent.id, offset }) };
  checkSavedEntity({ ...fields, data });
  return `${JSON.stringify(fields).slice(0, -1)},"data":${encodeCellData(data, 'An entity')}}`;
}

/** The way between a world's entities and its records. `data` may change unseen, so a commit compares them all. */
export class EntityRecords {
  /** Whether it is known that `commit` has work to do. */
  hasChanges = false;
  readonly world: SavedWorld;
  readonly #entities: ReadonlyMap<string, Entity>;
  /** What the records hold of each entity, by its id. */
  readonly #written = new Map<string, { key: string; json: string }>();

  constructor(world: SavedWorld, entities: ReadonlyMap<string, Entity>) {
    this.world = world;
    this.#entities = entities;
  }

  /** Gives each stored entity to `revive`, and then takes note of what has become of them. */
  read(revive: (entities: SavedEntity[]) => void): void {
    const keys = [...this.world.records.others.keys()].filter((key) => key.startsWith(ENTITIES_PREFIX));
    const found = new Map<string, SavedEntity>();
    for (const key of keys) {
      for (const entity of this.world.decode(key, decodeEntities) ?? []) {
        found.set(entity.id, entity);
        this.#written.set(entity.id, { key, json: JSON.stringify(entity) });
      }
    }
    revive([...found.values()]);
  }

  /** An entity that cannot be stored keeps its last good state and holds up no other, so its error is returned. */
  commit(): Error | undefined {
    const written = this.#written;
    const changed = new Map<string, string[]>();
    let error: Error | undefined;
    for (const entity of this.#entities.values()) {
      if (!entity.isSaved) continue;
      try {
        const [json, before] = [encodeEntity(entity), written.get(entity.id)];
        if (json === before?.json) continue;
        const key = entitiesKey(entity.position);
        written.set(entity.id, { key, json });
        changed.set(key, []).set(before?.key ?? key, []);
      } catch (cause) {
        const message = `The edits are safe, but a ${describe(entity.type)} cannot be stored. ${messageOf(cause)}`;
        error ??= new Error(message, { cause });
      }
    }
    for (const [id, { key }] of written)
      if (!this.#entities.has(id) && written.delete(id)) changed.set(key, []);
    for (const { key, json } of written.values()) changed.get(key)?.push(json);
    for (const [key, list] of changed)
      this.world.set(key, list.length > 0 ? encodeText(`{"entities":[${list.join()}]}`) : undefined);
    if (changed.size > 0) this.world.revise();
    this.hasChanges = false;
    return error;
  }
}

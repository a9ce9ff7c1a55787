/*
 * Entities belong to the world, so they run wherever it does. In one tick, for all that are awake:
 *
 *    search ─► move ─► ride ─► touch and shove ─► onHitBlock, onTick
 *      │        │                   │
 *    a shared   Walk ─► Character   Crowd finds the neighbours
 *    budget
 *
 * All of them stay in memory, asleep or not, as the edits do. EntityRecords writes those that changed.
 */
import {
  checkBoolean,
  checkInteger,
  checkKeys,
  checkNumber,
  checkVec3,
  describe,
  messageOf,
} from '../../base/check.ts';
import { apart, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../../base/space.ts';
import { Character } from '../../physics/character.ts';
import type { Walk } from '../../physics/walk.ts';
import {
  checkEntityName,
  checkSavedEntity,
  MAX_ENTITIES,
  type SavedEntity,
} from '../../storage/entity-record.ts';
import type { BlockSource } from '../../voxels/block-source.ts';
import { raycast } from '../../voxels/raycast.ts';
import type { Saves } from '../saving/saves.ts';
import { Crowd, meeting, shoveApart } from './crowd.ts';
import { Entity, type Home } from './entity.ts';
import { encodeEntity, EntityRecords } from './entity-records.ts';
import {
  CALLBACKS,
  type EntityData,
  type EntityDefinition,
  type EntityHit,
  type SpawnOptions,
} from './entity-types.ts';

const TICK_SECONDS = 1 / 60;
/** A new search gets this many places before the long ones go on, so that a short walk starts at once. */
const HEAD_START = 96;
const MAX_SHOVE = 0.15;
const NO_SIZE = { width: 0, height: 0 };

/**
 * A world's creatures, projectiles and pickups: up to 100,000. Iterating gives them all, asleep or not.
 * @example
 * world.entities.define('ball', {
 *   body: { width: 0.4, height: 0.4, bounce: 0.7 },
 *   onTouch: (ball, other) => other.type === 'goal' && ball.remove(),
 * });
 * world.entities.spawn('ball', { position: [0, 40, 0], velocity: [8, 6, 0] });
 * const [nearest] = world.entities.near([0, 40, 0], 10);
 */
export class Entities {
  readonly #home: Home;
  readonly #saves: Saves;
  readonly #definitions = new Map<string, EntityDefinition>();
  readonly #all = new Map<string, Entity>();
  readonly #crowd = new Crowd();
  /** The walks that wait for a search, the oldest first. */
  readonly #searching = new Map<Walk, Entity>();
  readonly #reported = new Set<string>();
  readonly #awake: Entity[] = [];
  readonly #neighbours: Entity[] = [];
  #records: EntityRecords | undefined;
  #pathBudget = 400;
  #spawned = 0;
  #isTicking = false;

  /** @internal */
  constructor(source: BlockSource, saves: Saves) {
    this.#home = { source, changed: (entity) => this.#changed(entity) };
    this.#saves = saves;
    this.reload();
  }

  get count(): number {
    return this.#all.size;
  }

  /** The places that all searches for paths together may visit in one tick. Default: 400. */
  get pathBudget(): number {
    return this.#pathBudget;
  }

  set pathBudget(places: number) {
    this.#pathBudget = checkInteger('pathBudget', places, 1, 1e6);
  }

  /** Adds a type, and wakes the saved entities that have waited for it. */
  define<Data extends object = EntityData>(type: string, definition: EntityDefinition<Data> = {}): void {
    if (this.has(checkEntityName('type', type)))
      throw new Error(`The type ${describe(type)} is defined already.`);
    checkKeys('A type of entity', definition, ['body', 'model', 'data', 'saved', ...CALLBACKS]);
    const { flying = false, fixed = false, pushes = true, ...options } = definition.body ?? {};
    for (const [name, value] of Object.entries({ flying, fixed, pushes, saved: definition.saved ?? true }))
      checkBoolean(name, value);
    const faulty = CALLBACKS.find((name) => !['function', 'undefined'].includes(typeof definition[name]));
    if (faulty) throw new TypeError(`${faulty} must be a function, but is ${describe(definition[faulty])}.`);
    const { width } = new Character(this.#home.source, options).options;
    this.#crowd.margin = Math.max(this.#crowd.margin, width / 2);
    const kept = { ...definition, body: { ...definition.body } } as EntityDefinition;
    this.#definitions.set(type, kept);
    for (const entity of this) if (entity.type === type) entity.become(kept);
  }

  /** Whether a type is defined. */
  has(type: string): boolean {
    return this.#definitions.has(type);
  }

  /** Spawning a saved entity is an edit: it makes a preview a world. It may go where nothing is loaded. */
  spawn<Data extends object = EntityData>(type: string, options: SpawnOptions<Data>): Entity<Data> {
    this.#saves.checkOpen();
    const definition = this.#definitions.get(type);
    if (!definition)
      throw new RangeError(`The type ${describe(type)} is not defined. Call entities.define first.`);
    checkKeys('spawn', options, ['position', 'velocity', 'yaw', 'data', 'saved']);
    checkInteger('The number of entities', this.count + 1, 1, MAX_ENTITIES);
    const { position, velocity = [0, 0, 0], yaw = 0, data = {}, saved = definition.saved ?? true } = options;
    const fields = checkSavedEntity({ id: crypto.randomUUID(), type, position, velocity, yaw, data });
    const entity = this.#make(
      { ...fields, data: { ...structuredClone(definition.data), ...data } },
      checkBoolean('saved', saved),
    );
    if (saved) encodeEntity(entity);
    return this.#add(entity) as Entity<Data>;
  }

  /** @internal Adds the likeness of a server's entity, whose type need not be defined. */
  mirror(fields: SavedEntity): Entity {
    return this.#add(Object.assign(this.#make(fields, false), { isRemote: true }));
  }

  get(id: string): Entity | undefined {
    return this.#all.get(id);
  }

  /** Those whose `position` is within a radius, the nearest first, and only of one type if that is given. */
  near(point: ReadonlyVec3, radius: number, type?: string): Entity[] {
    const center = checkVec3('point', point, -2 * WORLD_LIMIT, 2 * WORLD_LIMIT);
    const found: Entity[] = [];
    this.#crowd.gather(center, checkNumber('radius', radius, 0, Infinity), found);
    return found
      .filter((entity) => apart(entity.position, center) <= radius && (type ?? entity.type) === entity.type)
      .sort((a, b) => apart(a.position, center) - apart(b.position, center));
  }

  /** The first entity that a ray meets before it meets a block, of those that `accepts` lets count. */
  raycast(
    origin: ReadonlyVec3,
    direction: ReadonlyVec3,
    maxDistance: number,
    accepts: (entity: Entity) => boolean = () => true,
  ): EntityHit | undefined {
    const reach = raycast(this.#home.source, origin, direction, maxDistance)?.distance ?? maxDistance;
    const length = Math.hypot(...direction);
    const pointAt = (distance: number): Vec3 =>
      [0, 1, 2].map((axis) => origin[axis] + (direction[axis] / length) * distance) as Vec3;
    const [end, found] = [pointAt(reach), [] as Entity[]];
    this.#crowd.gather(pointAt(reach / 2), reach / 2 + this.#crowd.margin, found);
    let hit: EntityHit | undefined;
    for (const entity of found) {
      const distance = meeting(origin, end, NO_SIZE, entity, entity.position) * reach;
      if (distance < (hit?.distance ?? Infinity) && accepts(entity))
        hit = { entity, distance, point: pointAt(distance) };
    }
    return hit;
  }

  [Symbol.iterator](): Iterator<Entity> {
    return this.#all.values();
  }

  /** @internal Takes the entities of the world that is now open, unless that is still the same one. */
  reload(): void {
    const { shown } = this.#saves;
    if (shown.world !== this.#records?.world) {
      for (const entity of this) {
        entity.leave();
        this.#crowd.file(entity);
      }
      this.#all.clear();
      this.#records = new EntityRecords(shown.world, this.#all);
      this.#records.read((saved) => this.#revive(saved));
      this.#records.hasChanges = false;
    }
    shown.entities = this.#records;
  }

  /** @internal */
  tick(): void {
    if (this.#isTicking) throw new Error('An entity cannot tick the world from inside a tick.');
    if (this.#all.size + this.#awake.length === 0) return;
    this.#isTicking = true;
    try {
      this.#search();
      this.#advance();
    } finally {
      this.#isTicking = false;
    }
  }

  #make({ id, type, position, velocity, yaw, data }: SavedEntity, isSaved: boolean): Entity {
    const entity = new Entity<EntityData>(this.#home, id, type, data, isSaved);
    const definition = this.#definitions.get(type);
    if (definition) entity.become(definition);
    entity.body.moveTo(position);
    Object.assign(entity.previous, entity.position);
    return Object.assign(entity, { velocity, yaw, order: this.#spawned++ });
  }

  #add(entity: Entity): Entity {
    this.#all.set(entity.id, entity);
    this.#changed(entity);
    this.#call(entity, 'onSpawn');
    return entity;
  }

  #revive(saved: SavedEntity[]): void {
    for (const fields of saved) this.#all.set(fields.id, this.#make(fields, true));
    for (const { id, parent, offset } of saved) {
      const entity = this.#all.get(id)!;
      try {
        if (parent !== undefined) entity.attachTo(this.#all.get(parent), offset);
      } catch (error) {
        this.#report(entity, 'The attachment', error);
      }
      this.#crowd.file(entity);
    }
  }

  #changed(entity: Entity): void {
    this.#crowd.file(entity);
    if (entity.isSaved) {
      this.#records!.hasChanges = true;
      this.#saves.noteEdit();
    }
    if (!entity.isRemoved) return;
    this.#all.delete(entity.id);
    this.#call(entity, 'onRemove');
  }

  /** Half of the budget goes to head starts. The rest finishes one search at a time, which bounds their memory. */
  #search(): void {
    if (this.#searching.size === 0) return;
    let left = this.#pathBudget;
    for (let round = 0; round < 2; round++) {
      for (const [walk, entity] of this.#searching) {
        if (left <= (round === 0 ? this.#pathBudget / 2 : 0)) break;
        if (entity.walk !== walk || !walk.search) this.#searching.delete(walk);
        else if (round === 1) left -= walk.think(left);
        else if (walk.search.visited < HEAD_START) left -= walk.think(Math.min(left, HEAD_START));
      }
    }
  }

  #advance(): void {
    const awake = this.#awake;
    let count = 0;
    for (const entity of this.#all.values()) {
      for (let axis = 0; axis < 3; axis++) (entity.previous as Vec3)[axis] = entity.position[axis];
      // What rides is carried out of unloaded space too. −1 marks those that take no part.
      entity.travel = entity.isRemote || entity.isAsleep ? -1 : 0;
      if (entity.travel === 0 || entity.parent) awake[count++] = entity;
      // All that concerns one entity alone is done in one go, while it is in the processor's cache.
      if (entity.travel < 0 || entity.parent) continue;
      this.#move(entity);
      entity.travel = apart(entity.position, entity.previous);
      this.#crowd.file(entity);
    }
    if (awake.length !== count) awake.length = count;
    for (const entity of awake) {
      if (!entity.parent) continue;
      entity.ride();
      if (entity.travel === 0) entity.travel = apart(entity.position, entity.previous);
      this.#crowd.file(entity);
    }
    for (const entity of awake) if (entity.travel >= 0 && !entity.isRemoved) this.#meet(entity);
    for (const entity of awake) if (entity.isShoved) this.#yield(entity);
    for (const entity of awake) {
      const { impact } = entity;
      entity.impact = undefined;
      if (entity.parent) {
        entity.ride();
        this.#crowd.file(entity);
      }
      if (impact) this.#call(entity, 'onHitBlock', impact);
      if (entity.travel >= 0) this.#call(entity, 'onTick', TICK_SECONDS);
    }
  }

  #move(entity: Entity): void {
    try {
      const reached = entity.step(TICK_SECONDS);
      if (entity.walk?.search) this.#searching.set(entity.walk, entity);
      if (reached !== undefined) this.#call(entity, 'onArrive', reached);
    } catch (error) {
      entity.velocity.fill(0);
      entity.stop();
      this.#report(entity, 'A step', error);
    }
  }

  /** Of two entities, the one that moved further looks for the other, so that nothing fast is missed. */
  #meet(entity: Entity): void {
    const { previous, position, travel, order } = entity;
    const { options } = entity.body;
    const found = this.#neighbours;
    const nearby = this.#crowd.gather(position, options.width / 2 + this.#crowd.margin + 2 * travel, found);
    let count = 0;
    for (let index = 0; index < nearby; index++) {
      const other = found[index];
      if (other.travel < 0 || other.travel > travel || (other.travel === travel && other.order <= order))
        continue;
      if (!other.definition || other.parent === entity || entity.parent === other) continue;
      const time = meeting(previous, position, options, other, other.previous);
      if (time > 1) continue;
      // In the order of meeting, so that an arrow stops in the first of a row.
      let slot = count++;
      for (; slot > 0 && travel > options.width; slot--) {
        const before = found[slot - 1];
        if (meeting(previous, position, options, before, before.previous) <= time) break;
        found[slot] = before;
      }
      found[slot] = other;
    }
    for (let index = 0; index < count && !entity.isRemoved; index++) {
      const other = found[index];
      if (other.isRemoved) continue;
      if (entity.pushes && other.pushes) shoveApart(entity, other);
      // Both hear of it, even if the first removes one of them.
      this.#call(entity, 'onTouch', other);
      this.#call(other, 'onTouch', entity, true);
    }
  }

  #yield(entity: Entity): void {
    const { shove } = entity;
    entity.isShoved = false;
    const scale = Math.min(1, MAX_SHOVE / Math.sqrt(shove[0] ** 2 + shove[2] ** 2));
    shove[0] *= scale;
    shove[2] *= scale;
    if (!entity.definition!.body?.fixed && !entity.parent) entity.body.nudge(shove);
    shove[0] = shove[2] = 0;
    this.#crowd.file(entity);
  }

  #call(
    entity: Entity,
    name: (typeof CALLBACKS)[number],
    detail?: unknown,
    isDue = name === 'onRemove',
  ): void {
    if (entity.isRemoved && !isDue) return;
    try {
      entity.definition?.[name]?.(entity, detail as never);
    } catch (error) {
      this.#report(entity, name, error);
    }
  }

  /** Once for each type and callback, since the same fault tends to come 60 times a second. */
  #report({ type }: Entity, what: string, error: unknown): void {
    const place = `${what} of the entity type ${describe(type)}`;
    if (this.#reported.has(place)) return;
    this.#reported.add(place);
    console.error(error);
    this.#saves.news.notify('entity', `${place} failed: ${messageOf(error)}`);
  }
}

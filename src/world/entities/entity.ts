import { checkBoolean, checkInteger, checkKeys, checkNumber, checkVec3, describe } from '../../base/check.ts';
import { type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../../base/space.ts';
import { Character, type Impact, type Intent } from '../../physics/character.ts';
import { intent as walking, Walk, type WalkOptions } from '../../physics/walk.ts';
import { MAX_OFFSET } from '../../storage/entity-record.ts';
import type { BlockSource } from '../../voxels/block-source.ts';
import type { EntityData, EntityDefinition } from './entity-types.ts';

/** What an entity needs of its world. */
export interface Home {
  readonly source: BlockSource;
  /** It was put somewhere, or removed. */
  changed(entity: Entity): void;
}

const SHARED_OPTIONS = /* @__PURE__ */ new WeakMap<EntityDefinition, Character['options']>();
const COAST: Intent = { coast: true };
/** The share of a turn that is made in one tick. */
const TURN_RATE = 0.2;
const clampToWorld = (value: number): number => Math.max(-WORLD_LIMIT, Math.min(WORLD_LIMIT, value));

/**
 * A thing in a world, from `world.entities.spawn`. Left alone it falls, floats and keeps its speed in the air.
 * @example
 * const wolf = world.entities.spawn('wolf', { position: [0, 40, 0], data: { health: 8 } });
 * wolf.walkTo([20, 40, 5]);
 * wolf.data.health -= 1;
 * wolf.velocity[1] = 6;
 */
export class Entity<Data extends object = EntityData> {
  /** Stays the same when the world is opened again. */
  readonly id: string;
  readonly type: string;
  readonly isSaved: boolean;
  /** Change it freely. */
  data: Data;
  /** In radians; at 0 it faces −z, as a camera does. It turns the way that it walks. */
  yaw = 0;
  /** Its type's, unless you set another, or false for none. It is not saved. */
  model: unknown;
  /** Lifts the head of its model, or tilts all of one without a head. Like the next three, it is not saved. */
  pitch = 0;
  /** The clip that its model plays. Without one, it picks `idle`, `walk`, `run`, `swim` or `fly` by itself. */
  clip: string | undefined;
  /** A name tag, as plain text. */
  label: string | undefined;
  /** Multiplies the colours of its model, as in '#f88'. */
  tint: string | undefined;
  /** Where it was one tick ago, for drawing between ticks. */
  readonly previous: ReadonlyVec3 = [0.5, 0.5, 0.5];

  /** @internal A server moves it, so it takes no part in a tick here. */
  isRemote = false;
  /** @internal Absent while its type is unknown. */
  definition: EntityDefinition | undefined;
  /** @internal */
  walk: Walk | undefined;
  /** @internal The block that it met in this tick. */
  impact: Impact | undefined;
  /** @internal */
  offset: ReadonlyVec3 | undefined;
  /** @internal */
  pushes = false;
  /** @internal How others shove it in this tick. */
  readonly shove: Vec3 = [0, 0, 0];
  /** @internal */
  isShoved = false;
  /** @internal How far it moved in this tick, and the number that breaks a tie. */
  travel = 0;
  /** @internal */
  order = 0;
  /** @internal Its list in the crowd, and the one after it there. */
  column = -1;
  /** @internal */
  next: Entity | undefined;

  readonly #home: Home;
  #body: Character;
  #intent = COAST;
  #parent: Entity | undefined;
  #isRemoved = false;

  /** @internal */
  constructor(home: Home, id: string, type: string, data: Data, isSaved: boolean) {
    this.#home = home;
    this.id = id;
    this.type = type;
    this.data = data;
    this.isSaved = isSaved;
    this.#body = new Character(home.source);
  }

  /** Its size and state: `box`, `onGround`, `swimming`, `climbing`, `flying`. */
  get body(): Character {
    return this.#body;
  }

  /** The middle of its soles. The array changes as it moves; setting it is `moveTo`. */
  get position(): ReadonlyVec3 {
    return this.#body.position;
  }

  set position(position: ReadonlyVec3) {
    this.moveTo(position);
  }

  /** In blocks a second. Change it to throw the entity. */
  get velocity(): Vec3 {
    return this.#body.velocity;
  }

  set velocity(velocity: ReadonlyVec3) {
    Object.assign(this.#body.velocity, checkVec3('velocity', velocity, -4096, 4096));
  }

  /** It sleeps where the world is not loaded, and while its type is not defined. */
  get isAsleep(): boolean {
    const { position } = this.#body;
    const { floor } = Math;
    return (
      !(this.definition || this.isRemote) ||
      !this.#home.source.isLoaded(floor(position[0]), floor(position[1]), floor(position[2]))
    );
  }

  /** Also true once another world has been opened in the place of its own. */
  get isRemoved(): boolean {
    return this.#isRemoved;
  }

  /** Where it is walking to. */
  get goal(): ReadonlyVec3 | undefined {
    return this.walk?.goal;
  }

  /** What it is attached to. */
  get parent(): Entity | undefined {
    return this.#parent?.isRemoved ? undefined : this.#parent;
  }

  /** Puts it at a point, at rest. */
  moveTo(position: ReadonlyVec3): void {
    this.#body.moveTo(position);
    Object.assign(this.previous, this.position);
    if (this.walk) this.walk = new Walk(this.#home.source, this.#body, this.walk.goal, this.walk.options);
    this.#tell();
  }

  /**
   * Walks, jumps, swims and climbs to a point, or as near as it can get. To chase, call it at every tick.
   * A flying body goes straight.
   */
  walkTo(goal: ReadonlyVec3, options: WalkOptions = {}): void {
    const point = checkVec3('goal', goal, -WORLD_LIMIT, WORLD_LIMIT);
    checkKeys('walkTo', options, ['pace', 'maxDrop', 'swims', 'budget']);
    const pace = checkNumber('pace', options.pace ?? 1, 0.1, 1);
    const maxDrop = checkNumber('maxDrop', options.maxDrop ?? 3, 0, 256);
    const swims = checkBoolean('swims', options.swims ?? true);
    const budget = checkInteger('budget', options.budget ?? 8000, 1, 1e6);
    const { walk } = this;
    this.#intent = COAST;
    if (walk?.options.maxDrop === maxDrop && walk.options.swims === swims) {
      Object.assign(walk.options, { pace, budget });
      walk.goal = point;
    } else this.walk = new Walk(this.#home.source, this.#body, point, { pace, maxDrop, swims, budget });
  }

  /** Moves by an intent, without a path, until it is told otherwise. */
  steer(intent: Intent): void {
    checkKeys('An intent', intent, ['x', 'z', 'rise', 'sprint', 'autoJump', 'coast']);
    checkVec3('[x, rise, z]', [intent.x ?? 0, intent.rise ?? 0, intent.z ?? 0], -4096, 4096);
    this.#intent = intent;
    this.walk = undefined;
  }

  /** Ends `walkTo` and `steer`. */
  stop(): void {
    this.steer(COAST);
  }

  /** Rides on another entity, at an offset that turns with it, until that is removed. `undefined` lets go. */
  attachTo(parent: Entity | undefined, offset: ReadonlyVec3 = [0, 0, 0]): void {
    const checked = checkVec3('offset', offset, -MAX_OFFSET, MAX_OFFSET);
    if (parent !== undefined && !(parent instanceof Entity && parent.#home === this.#home))
      throw new TypeError(`parent must be an entity of the same world, but is ${describe(parent)}.`);
    for (let above = parent, depth = 0; above; above = above.parent) {
      if (above.id === this.id || ++depth > 64)
        throw new RangeError('Attached entities cannot form a ring, or a chain of more than 64.');
    }
    this.#parent = parent;
    this.offset = checked;
    this.ride();
    this.moveTo(this.position);
  }

  /** Takes it out of the world for good. A second call does nothing. */
  remove(): void {
    if (this.#isRemoved) return;
    this.leave();
    this.#home.changed(this as Entity);
  }

  /** @internal */
  leave(): void {
    this.#isRemoved = true;
    this.walk = undefined;
  }

  /** @internal Gives it the body and behaviour of its type. */
  become(definition: EntityDefinition): void {
    const { flying = false, fixed, pushes = !fixed, ...options } = definition.body ?? {};
    const body = new Character(this.#home.source, options);
    Object.assign(body.position, this.position);
    Object.assign(body.velocity, this.velocity);
    body.flying = flying;
    // One object for the whole type, since a large crowd waits for memory more than it computes.
    if (!SHARED_OPTIONS.has(definition)) SHARED_OPTIONS.set(definition, body.options);
    Object.assign(body, { options: SHARED_OPTIONS.get(definition) });
    if (definition.onHitBlock) body.onImpact = (impact) => (this.impact = impact);
    this.#body = body;
    this.definition = definition;
    this.pushes = pushes;
    this.model ??= definition.model;
    if (this.walk) this.walk = new Walk(this.#home.source, body, this.walk.goal, this.walk.options);
  }

  /** @internal Moves for one tick. If that ends a walk, it tells whether the goal was reached. */
  step(seconds: number): boolean | undefined {
    if (this.parent || this.definition!.body?.fixed) return undefined;
    const reached = this.walk?.steer();
    if (reached !== undefined) this.walk = undefined;
    const intent = this.walk ? walking : this.#intent;
    this.#body.step(seconds, intent);
    const { velocity } = this.#body;
    if (intent !== COAST && Math.abs(velocity[0]) + Math.abs(velocity[2]) > 0.2) {
      const turn = Math.atan2(-velocity[0], -velocity[2]) - this.yaw;
      this.yaw += (turn - Math.round(turn / (2 * Math.PI)) * 2 * Math.PI) * TURN_RATE;
    }
    return reached;
  }

  /** @internal Goes to its place on its parent. */
  ride(): void {
    const { parent, offset } = this;
    if (!parent) return;
    parent.ride();
    const { position } = this.#body;
    const sin = Math.sin((this.yaw = parent.yaw));
    const cos = Math.cos(parent.yaw);
    position[0] = clampToWorld(parent.position[0] + offset![0] * cos + offset![2] * sin);
    position[1] = clampToWorld(parent.position[1] + offset![1]);
    position[2] = clampToWorld(parent.position[2] + offset![2] * cos - offset![0] * sin);
  }

  #tell(): void {
    if (!this.#isRemoved) this.#home.changed(this as Entity);
  }
}

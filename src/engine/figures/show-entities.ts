import { checkKeys } from '../../base/check.ts';
import { shortestTurn, type Vec3 } from '../../base/space.ts';
import { entriesOf } from '../../geometry/models/clip-definition.ts';
import { type EntityModel, type Model, toModel } from '../../geometry/models/model.ts';
import type { Entity } from '../../world/entities/entity.ts';
import type { Engine } from '../engine.ts';
import { Figure, troupeOf } from './figure.ts';

/** What `showEntities` takes. */
export interface ShowEntitiesOptions {
  /** By the name of the type, for entities that have no model of their own, such as those of a server. */
  readonly models?: Readonly<Record<string, EntityModel>>;
}

/** An entity as it was last shown. */
interface Shown extends Pick<Entity, 'model' | 'clip' | 'label' | 'tint'> {
  /** Absent if its model is bad. */
  figure?: Figure;
  /** Position, yaw and pitch. */
  readonly pose: number[];
  /** Its yaw in the last tick, and in the one before. */
  readonly yaws: number[];
}

/** Keeps a figure for each entity of an engine's world. */
class EntityFigures {
  users = 0;
  readonly models = new Map<string, Model>();
  readonly shown = new Map<Entity, Shown>();
  readonly #engine: Engine;
  readonly #reported = new Set<string>();
  readonly #stance = { position: [0, 0, 0] as Vec3, yaw: 0, pitch: 0 };
  readonly #unsubscribe: () => void;

  constructor(engine: Engine) {
    this.#engine = engine;
    troupeOf(engine).movers.add(this.#update);
    this.#unsubscribe = engine.on('tick', () => {
      for (const [{ yaw }, { yaws }] of this.shown) {
        yaws[1] = yaws[0];
        yaws[0] = yaw;
      }
    });
  }

  stop(): void {
    this.#unsubscribe();
    troupeOf(this.#engine).movers.delete(this.#update);
    for (const { figure } of this.shown.values()) figure?.remove();
  }

  readonly #update = (blend: number): void => {
    const { world } = this.#engine;
    for (const [entity, { model, figure }] of this.shown) {
      if (!entity.isRemoved && !entity.isAsleep && this.#modelOf(entity) === model) continue;
      figure?.remove();
      this.shown.delete(entity);
    }
    for (const entity of world.entities) {
      try {
        const shown = this.show(entity);
        if (shown?.figure) this.#follow(entity, shown, shown.figure, world.paused ? 1 : blend);
      } catch (error) {
        const message = `An entity of type "${entity.type}" cannot be shown as it is: ${(error as Error).message}`;
        if (!this.#reported.has(entity.type)) console.error(message);
        this.#reported.add(entity.type);
      }
    }
  };

  show(entity: Entity): Shown | undefined {
    const known = this.shown.get(entity);
    const model = known || this.#modelOf(entity);
    if (known || !model || entity.isAsleep || entity.isRemoved) return known;
    const { yaw, position } = entity;
    const looks = { clip: undefined, label: undefined, tint: undefined };
    const shown: Shown = { ...looks, model, figure: undefined, pose: Array(5).fill(NaN), yaws: [yaw, yaw] };
    this.shown.set(entity, shown);
    shown.figure = new Figure(this.#engine, model as EntityModel, { position });
    return shown;
  }

  #modelOf({ model, type }: Entity): unknown {
    return model ?? this.models.get(type);
  }

  #follow(entity: Entity, shown: Shown, figure: Figure, blend: number): void {
    const { previous, position, yaw, pitch, body } = entity;
    const { pose, yaws } = shown;
    const stance = this.#stance;
    const turn = yaw - yaws[1];
    stance.yaw = yaw - (shortestTurn(turn) || 0) * (1 - blend);
    stance.pitch = pitch;
    let hasMoved = pose[3] !== stance.yaw || pose[4] !== pitch;
    for (let axis = 0; axis < 3; axis++) {
      const part = previous[axis] + (position[axis] - previous[axis]) * blend;
      hasMoved ||= pose[axis] !== part;
      pose[axis] = stance.position[axis] = part;
    }
    pose[3] = stance.yaw;
    pose[4] = pitch;
    // Setting a figure asks for a frame, which an entity at rest must not do.
    if (hasMoved) figure.set(stance);
    figure.rate = this.#engine.world.paused ? 0 : 1;
    figure.gait = entity.parent ? 'idle' : body.flying ? 'fly' : body.swimming ? 'swim' : undefined;
    // Each is noted before it is tried, so that a bad one fails once.
    if (entity.label !== shown.label) figure.label = shown.label = entity.label;
    if (entity.tint !== shown.tint) figure.set({ color: (shown.tint = entity.tint) ?? '#fff' });
    if (entity.clip !== shown.clip) figure.play((shown.clip = entity.clip));
  }
}

const running = /* @__PURE__ */ new WeakMap<Engine, EntityFigures>();

/**
 * Draws each entity that is awake and has an `EntityModel`, smoothly between ticks, with its `clip`, `label`
 * and `tint`. Returns a function that ends it. If it is called twice, entities are still drawn once, until both
 * have ended it.
 *
 * @example
 * world.entities.define('villager', { model: createHumanoid({ coat: '#4a8f5a' }) });
 * world.entities.spawn('villager', { position: [0, 40, 0] }).label = 'Baker';
 * showEntities(engine);
 */
export function showEntities(engine: Engine, options: ShowEntitiesOptions = {}): () => void {
  checkKeys('showEntities', options, ['models']);
  const models = entriesOf('models', options.models ?? {}).map(
    ([type, model]) => [type, toModel(model)] as const,
  );
  const figures = running.get(engine) ?? new EntityFigures(engine);
  running.set(engine, figures);
  for (const [type, model] of models) figures.models.set(type, model);
  figures.users++;
  let hasEnded = false;
  return () => {
    if (hasEnded) return;
    hasEnded = true;
    if (--figures.users > 0) return;
    figures.stop();
    running.delete(engine);
  };
}

/**
 * The figure with which `showEntities` draws an entity. It gets a new one when it wakes or changes its model.
 *
 * @example
 * const knight = world.entities.spawn('knight', { position: [0, 40, 0] });
 * const arm = figureOf(engine, knight)?.part('rightArm');
 * if (arm) engine.scene.addMesh(mesh, { parent: arm, position: [0, -0.5, 0] });
 */
export function figureOf(engine: Engine, entity: Entity): Figure | undefined {
  return running.get(engine)?.show(entity)?.figure;
}

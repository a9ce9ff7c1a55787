import { describe } from '../base/check.ts';
import type { Vec3 } from '../base/space.ts';
import type { Mesh } from '../geometry/mesh.ts';
import type { MeshObject, MeshOptions } from '../render/scene/scene.ts';
import type { Entity } from '../world/entities/entity.ts';
import type { Engine } from './engine.ts';

export interface ModelPart extends Omit<MeshOptions, 'position' | 'rotation'> {
  readonly mesh: Mesh;
}

/** One mesh or several, with the feet at their origin and facing −z. `modelToMesh` gives one for a `VoxelModel`. */
export type EntityModel = Mesh | ModelPart | readonly (Mesh | ModelPart)[];

export function partsOf(model: unknown): ModelPart[] {
  return [model as Mesh | ModelPart].flat().map((given) => {
    const part = (given as ModelPart | null)?.mesh ? (given as ModelPart) : { mesh: given as Mesh };
    if (typeof part.mesh?.getAttribute === 'function') return part;
    throw new TypeError(
      `A model must be a Mesh, { mesh, … } or a list of those, but has ${describe(given)}.`,
    );
  });
}

/** The quaternion of a yaw. */
export const turned = (yaw: number): number[] => [0, Math.sin(yaw / 2), 0, Math.cos(yaw / 2)];

interface Figure {
  readonly model: unknown;
  readonly objects: MeshObject[];
  /** Position and yaw, as last set. */
  readonly pose: number[];
}

/**
 * Draws each entity that is awake and has an `EntityModel`, smoothly between ticks. Returns a function that
 * ends it.
 * @example
 * const ball = createIcosphere({ radius: 0.3 }).transform({ position: [0, 0.3, 0] });
 * world.entities.define('ball', { body: { height: 0.6 }, model: { mesh: ball, color: '#e5483f' } });
 * showEntities(engine);
 */
export function showEntities(engine: Engine): () => void {
  const { world, scene } = engine;
  const figures = new Map<Entity, Figure>();
  const hide = (entity: Entity): void => {
    for (const object of figures.get(entity)!.objects) object.remove();
    figures.delete(entity);
  };
  const show = (entity: Entity): Figure => {
    const figure: Figure = { model: entity.model, objects: [], pose: [] };
    figures.set(entity, figure);
    try {
      for (const { mesh, ...looks } of partsOf(entity.model)) figure.objects.push(scene.addMesh(mesh, looks));
    } catch (error) {
      // Its figure stays empty, so this is told once.
      console.error(error);
    }
    return figure;
  };

  const position: Vec3 = [0, 0, 0];
  const unsubscribe = engine.on('frame', ({ blend }) => {
    for (const [entity, { model }] of figures)
      if (entity.isRemoved || entity.isAsleep || entity.model !== model) hide(entity);
    for (const entity of world.entities) {
      if (!entity.model || entity.isAsleep) continue;
      const { objects, pose } = figures.get(entity) ?? show(entity);
      const { previous, yaw } = entity;
      let hasMoved = pose[3] !== yaw;
      for (let axis = 0; axis < 3; axis++) {
        position[axis] =
          previous[axis] + (entity.position[axis] - previous[axis]) * (world.paused ? 1 : blend);
        hasMoved ||= pose[axis] !== position[axis];
        pose[axis] = position[axis];
      }
      pose[3] = yaw;
      // Setting a mesh asks for a frame, which an entity at rest must not do.
      if (hasMoved) for (const object of objects) object.set({ position, rotation: turned(yaw) });
    }
  });
  return () => {
    unsubscribe();
    for (const entity of figures.keys()) hide(entity);
  };
}

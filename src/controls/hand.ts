import type { Engine } from '../engine/engine.ts';
import type { Character } from '../physics/character.ts';
import type { Outline } from '../render/scene/scene.ts';
import { aimedBoxes, isPlant, SOURCE_LEVEL } from '../blocks/block-state.ts';
import { MAX_RAY_DISTANCE, raycast, type RaycastHit } from '../voxels/raycast.ts';
import { type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { takesSlab } from '../world/behaviours.ts';
import type { Entity } from '../world/entities/entity.ts';
import type { EntityHit } from '../world/entities/entity-types.ts';
import { filtered } from '../voxels/filtered-source.ts';
import type { ScreenPoint } from './input.ts';

/**
 * Takes the place of breaking and placing.
 *
 * @example
 * player.tool = { onPrimary: ({ block }) => engine.world.setBlock(...block, engine.blocks.id('lamp')) };
 */
export interface Tool {
  /** A left click, a tap in digging mode, or the right trigger. */
  onPrimary?(hit: RaycastHit): void;
  /** A right click, a tap in building mode, or the left trigger. */
  onSecondary?(hit: RaycastHit): void;
  /** Called each frame with what the player aims at. */
  onAim?(hit: RaycastHit | undefined): void;
  /** Returns true if it has used the key, which then does nothing else. */
  onKey?(code: string, event: KeyboardEvent): boolean;
}

/** How far beyond the player a tool or a distant camera reaches. */
const LONG_REACH = 512;
const DEFAULT_REACH = 8;

const add = (a: ReadonlyVec3, b: ReadonlyVec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const isInWorld = (cell: ReadonlyVec3): boolean => cell.every((part) => Math.abs(part) < WORLD_LIMIT);

/** Finds the block that the player aims at, outlines it, and edits there. */
export class Hand {
  cursor: ScreenPoint | undefined;
  target: RaycastHit | undefined;
  tool: Tool | undefined;
  readonly #engine: Engine;
  readonly #character: Character;
  readonly #reach: number | undefined;
  readonly #outline: Outline;

  constructor(engine: Engine, character: Character, reach: number | undefined) {
    this.#engine = engine;
    this.#character = character;
    this.#reach = reach;
    this.#outline = engine.scene.addOutline([]);
  }

  /** Casts the ray anew, since the view or the world may have changed since the last frame. */
  aim(): RaycastHit | undefined {
    const { camera, world } = this.#engine;
    const { origin, direction } = camera.ray(...(this.cursor ?? []));
    const hit = raycast(world, origin, direction, this.#range());
    const isThere = hit && isInWorld(hit.block) && world.isLoaded(...hit.block);
    this.#setTarget(isThere && this.#reaches(hit.point) ? hit : undefined);
    return this.target;
  }

  /** The ray of the aim, and the entity within reach that it meets before any block. */
  aimAtEntities(own: Entity | undefined): { origin: Vec3; direction: Vec3; entity: EntityHit | undefined } {
    const { camera, world } = this.#engine;
    const { origin, direction } = camera.ray(...(this.cursor ?? []));
    const isOther = (entity: Entity): boolean => !own || (entity !== own && entity.parent !== own);
    const hit = world.entities.raycast(origin, direction, this.#range(), isOther);
    return { origin, direction, entity: hit && this.#reaches(hit.point) ? hit : undefined };
  }

  /** Takes the outline away until the next `aim`. */
  rest(): void {
    this.#setTarget(undefined);
  }

  break({ block }: RaycastHit): void {
    this.#engine.world.breakBlock(...block);
  }

  /** Tells whether the block has a use, and so takes the click. */
  use({ block, id }: RaycastHit): boolean {
    const { world, blocks } = this.#engine;
    return world.useBlock(...block) || blocks.get(id).definition.toggles !== undefined;
  }

  /** Takes away the still fluid that is aimed through, and tells whether there was any. */
  scoop(): boolean {
    const { camera, world, blocks } = this.#engine;
    const { origin, direction } = camera.ray(...(this.cursor ?? []));
    const withoutFlow = filtered(world, ({ fluidLevel }) => fluidLevel === 0 || fluidLevel === SOURCE_LEVEL);
    const hit = raycast(withoutFlow, origin, direction, this.#range(), { fluids: true });
    if (!hit || !this.#reaches(hit.point)) return false;
    return blocks.get(hit.id).fluidLevel > 0 && world.setBlock(...hit.block, 0);
  }

  place({ block, normal, point, id: hitId }: RaycastHit, id: number): void {
    const { world, blocks, camera } = this.#engine;
    const hit = blocks.get(hitId);
    // A block takes the place of a plant, as if the ground under it had been hit.
    const replaces = isPlant(hit);
    const doubles = takesSlab(hit, blocks.get(id)) && normal[1] === (hit.properties.half === 'top' ? -1 : 1);
    const cell = replaces || doubles ? block : add(block, normal);
    if (!isInWorld(cell) || !world.isLoaded(...cell)) return;
    world.placeBlock(...cell, id, {
      placement: {
        normal: replaces ? [0, 1, 0] : normal,
        direction: camera.ray(...(this.cursor ?? [])).direction,
        upperHalf: point[1] - block[1] > 0.5,
      },
      fits: (at, state) => !this.#character.wouldCollide(at, state),
    });
  }

  dispose(): void {
    this.#outline.remove();
  }

  #range(): number {
    const { mode, standoff } = this.#engine.camera;
    if (mode === 'first-person' && !this.tool) return this.#reach ?? DEFAULT_REACH;
    return Math.min(MAX_RAY_DISTANCE, 2 * standoff + LONG_REACH);
  }

  /** An outside camera stands behind the player, so reach counts from the eyes. */
  #reaches([x, y, z]: ReadonlyVec3): boolean {
    if (this.#reach === undefined || this.tool) return true;
    const eyes = this.#engine.camera.position;
    return Math.hypot(x - eyes[0], y - eyes[1], z - eyes[2]) <= this.#reach + 1e-6;
  }

  #setTarget(hit: RaycastHit | undefined): void {
    this.target = hit;
    if (!hit) return this.#outline.set([]);
    const boxes = aimedBoxes(this.#engine.blocks.get(hit.id));
    this.#outline.set(boxes.map(({ min, max }) => ({ min: add(hit.block, min), max: add(hit.block, max) })));
  }
}

import type { Engine } from '../engine/engine.ts';
import type { Character } from '../physics/character.ts';
import type { Outline } from '../render/scene/scene.ts';
import { type BlockState, SOURCE_LEVEL } from '../blocks/block-state.ts';
import { MAX_RAY_DISTANCE, raycast, type RaycastHit } from '../voxels/raycast.ts';
import { type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { filtered } from './filtered-source.ts';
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

const add = (a: ReadonlyVec3, b: ReadonlyVec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const isInWorld = (cell: ReadonlyVec3): boolean => cell.every((part) => Math.abs(part) < WORLD_LIMIT);
const isPlant = ({ shape, solid }: BlockState): boolean => shape === 'cross' && !solid;

/** Finds the block that the player aims at, outlines it, and edits there. */
export class Hand {
  cursor: ScreenPoint | undefined;
  target: RaycastHit | undefined;
  tool: Tool | undefined;
  readonly #engine: Engine;
  readonly #character: Character;
  readonly #reach: number;
  readonly #outline: Outline;

  constructor(engine: Engine, character: Character, reach: number) {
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
    this.#setTarget(hit && isInWorld(hit.block) && world.isLoaded(...hit.block) ? hit : undefined);
    return this.target;
  }

  /** Takes the outline away until the next `aim`. */
  rest(): void {
    this.#setTarget(undefined);
  }

  break({ block: [x, y, z] }: RaycastHit): void {
    const { world, blocks } = this.#engine;
    // A plant would be left in mid-air.
    if (isPlant(blocks.get(world.getBlock(x, y + 1, z)))) world.setBlock(x, y + 1, z, 0);
    world.setBlock(x, y, z, 0);
  }

  /** Takes away the still fluid that is aimed through, and tells whether there was any. */
  scoop(): boolean {
    const { camera, world, blocks } = this.#engine;
    const { origin, direction } = camera.ray(...(this.cursor ?? []));
    const withoutFlow = filtered(world, ({ fluidLevel }) => fluidLevel === 0 || fluidLevel === SOURCE_LEVEL);
    const hit = raycast(withoutFlow, origin, direction, this.#range(), { fluids: true });
    return hit !== undefined && blocks.get(hit.id).fluidLevel > 0 && world.setBlock(...hit.block, 0);
  }

  place({ block, normal, point, id: hitId }: RaycastHit, id: number): void {
    const { world, blocks, camera } = this.#engine;
    // A block takes the place of a plant, as if the ground under it had been hit.
    const replaces = isPlant(blocks.get(hitId));
    const cell = replaces ? block : add(block, normal);
    const present = blocks.get(world.getBlock(...cell));
    const placed = blocks.placed(id, {
      normal: replaces ? [0, 1, 0] : normal,
      direction: camera.ray(...(this.cursor ?? [])).direction,
      upperHalf: point[1] - block[1] > 0.5,
    });
    const isFree = world.isLoaded(...cell) && (present.boxes.length === 0 || isPlant(present));
    if (isFree && !this.#character.wouldCollide(cell, placed)) world.setBlock(...cell, placed);
  }

  dispose(): void {
    this.#outline.remove();
  }

  #range(): number {
    const { mode, standoff } = this.#engine.camera;
    if (mode === 'first-person' && !this.tool) return this.#reach;
    return Math.min(MAX_RAY_DISTANCE, 2 * standoff + LONG_REACH);
  }

  #setTarget(hit: RaycastHit | undefined): void {
    this.target = hit;
    if (!hit) return this.#outline.set([]);
    const { boxes } = this.#engine.blocks.get(hit.id);
    this.#outline.set(boxes.map(({ min, max }) => ({ min: add(hit.block, min), max: add(hit.block, max) })));
  }
}

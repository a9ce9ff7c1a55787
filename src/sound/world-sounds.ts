import { apart, type ReadonlyVec3, type Vec3 } from '../base/space.ts';
import { type BlockState, SOURCE_LEVEL } from '../blocks/block-state.ts';
import { type Character, fluidAt } from '../physics/character.ts';
import { raycast } from '../voxels/raycast.ts';
import type { World } from '../world/world.ts';
import type { BlockChange } from '../world/world-types.ts';
import type { SoundMaterial } from './built-in.ts';
import type { Ears, PlayOptions } from './voice.ts';

/** What lies around the ears. */
export interface Surroundings {
  /** The share of the sky that is open, from 0 to 1. */
  readonly openness: number;
  /** The nearest open surface of each. */
  readonly water: Vec3 | undefined;
  readonly lava: Vec3 | undefined;
}

/** What a body did up to the last tick. */
interface Track {
  readonly position: Vec3;
  walked: number;
  fallSpeed: number;
  isWet: boolean;
}

export const SURVEY_REACH = 12;
const STEP_RANGE = 20;
const MAX_WALKERS = 8;
const SKY_RAYS: readonly Vec3[] = [
  [0, 1, 0],
  [1, 1, 0],
  [-1, 1, 0],
  [0, 1, 1],
  [0, 1, -1],
];
/** A body that falls faster is heard to land, or to splash. */
const LOUD_FALL = 5;
/** The soles' middle first, then their corners, since at a ledge nothing lies under the middle. */
const SOLES = [0, 0, -1, -1, 1, -1, -1, 1, 1, 1];

/** Tells what there is to hear in a world: edits, feet, and the surroundings. It needs no browser. */
export class WorldSounds {
  readonly #world: World;
  readonly #ears: Ears;
  readonly #play: (name: string, options: PlayOptions) => void;
  readonly #materialOf: (block: BlockState) => SoundMaterial;
  /** Of the edits since the last tick that sound alike, only the nearest is heard. */
  readonly #edits = new Map<string, Vec3>();
  #tracks = new Map<Character, Track>();

  constructor(
    world: World,
    ears: Ears,
    play: (name: string, options: PlayOptions) => void,
    materialOf: (block: BlockState) => SoundMaterial,
  ) {
    this.#world = world;
    this.#ears = ears;
    this.#play = play;
    this.#materialOf = materialOf;
  }

  noteChange({ x, y, z, id, previous }: BlockChange): void {
    const name = this.#soundOf(this.#world.blocks.get(previous), this.#world.blocks.get(id));
    if (!name) return;
    const position: Vec3 = [x + 0.5, y + 0.5, z + 0.5];
    const other = this.#edits.get(name);
    const ears = this.#ears.position;
    if (!other || apart(position, ears) < apart(other, ears)) this.#edits.set(name, position);
  }

  tick(): void {
    for (const [name, position] of this.#edits) this.#vary(name, position, 1, 32);
    this.#edits.clear();
    for (const [body, track] of this.#tracks) this.#follow(body, track);
  }

  /** Looks around, and chooses whose feet are heard: the player's own body, and the nearest entities but `double`. */
  survey(own?: Character, double?: Character): Surroundings {
    const world = this.#world;
    const ears = this.#ears.position;
    const others = world.entities
      .near(ears, STEP_RANGE)
      .filter(({ body, parent }) => body !== double && !parent);
    const bodies = [...(own ? [own] : []), ...others.slice(0, MAX_WALKERS).map(({ body }) => body)];
    this.#tracks = new Map(
      bodies.map((body) => [
        body,
        this.#tracks.get(body) ?? { position: [...body.position], walked: 0, fallSpeed: 0, isWet: true },
      ]),
    );
    const open = SKY_RAYS.filter((direction) => !raycast(world, ears, direction, 32)).length;
    return { openness: open / SKY_RAYS.length, ...this.#findFluids() };
  }

  #soundOf(before: BlockState, after: BlockState): string | undefined {
    const isThere = (block: BlockState): boolean => block.id !== 0 && block.fluidLevel === 0;
    if (before.baseId === after.baseId) {
      const { open, double } = after.properties;
      if (open !== before.properties.open) return open ? 'open' : 'close';
      return double && !before.properties.double ? `place/${this.#materialOf(after)}` : undefined;
    }
    if (isThere(after)) return `place/${this.#materialOf(after)}`;
    if (isThere(before)) return `break/${this.#materialOf(before)}`;
    // Fluid that only flows is part of the surroundings.
    return after.fluidLevel === SOURCE_LEVEL ? 'splash' : undefined;
  }

  #follow(body: Character, track: Track): void {
    const { position, options } = body;
    const moved = Math.hypot(
      position[0] - track.position[0],
      body.climbing ? position[1] - track.position[1] : 0,
      position[2] - track.position[2],
    );
    const isWet = fluidAt(this.#world, position[0], position[1] + 0.1, position[2]).fluidLevel > 0;
    const volume = Math.min(1, options.height / 1.8);
    const hasFallen = track.fallSpeed > LOUD_FALL;
    const isHeld = body.onGround || body.climbing || body.swimming;
    // A longer move is a teleport.
    if (isHeld && moved < 1) track.walked += moved;
    if (isWet && !track.isWet && hasFallen) this.#vary('splash', position, volume, STEP_RANGE);
    else if ((body.onGround && hasFallen) || track.walked > 0.8 + options.height / 2) {
      const name = isWet ? 'swim' : `step/${this.#materialOf(this.#ground(body))}`;
      this.#vary(name, position, volume * (hasFallen ? 1.6 : 1), STEP_RANGE);
      track.walked = 0;
    }
    Object.assign(track.position, position);
    track.fallSpeed = isHeld ? 0 : -body.velocity[1];
    track.isWet = isWet;
  }

  #ground({ position: [x, y, z], options, climbing }: Character): BlockState {
    const world = this.#world;
    const reach = options.width / 2 - 0.01;
    for (let index = 0; ; index += 2) {
      const id = world.getBlock(
        x + SOLES[index] * reach,
        y + (climbing ? 0.2 : -0.02),
        z + SOLES[index + 1] * reach,
      );
      const block = world.blocks.get(id);
      if (block.solid || block.climbable || index === SOLES.length - 2) return block;
    }
  }

  /** Every other column is looked at, on a grid that stays in place as the ears move. */
  #findFluids(): Pick<Surroundings, 'water' | 'lava'> {
    const world = this.#world;
    const ears = this.#ears.position;
    const found: { water: Vec3 | undefined; lava: Vec3 | undefined } = { water: undefined, lava: undefined };
    const [middleX, top, middleZ] = ears.map((part) => 2 * Math.floor(part / 2));
    for (let x = middleX - SURVEY_REACH; x <= middleX + SURVEY_REACH; x += 2) {
      for (let z = middleZ - SURVEY_REACH; z <= middleZ + SURVEY_REACH; z += 2) {
        for (let y = top + 3, above = -1; y >= top - 8; y--) {
          const { id, fluidLevel, light } = world.blocks.get(world.getBlock(x, y, z));
          if (fluidLevel > 0 && above === 0) {
            const [kind, point] = [
              light[0] > 0 ? 'lava' : 'water',
              [x + 0.5, y + 1, z + 0.5] as Vec3,
            ] as const;
            if (!found[kind] || apart(point, ears) < apart(found[kind], ears)) found[kind] = point;
          }
          above = id;
        }
      }
    }
    return found;
  }

  /** No two steps sound quite alike. */
  #vary(name: string, position: ReadonlyVec3, volume: number, range: number): void {
    this.#play(name, { position, volume, range, pitch: 0.9 + 0.2 * Math.random() });
  }
}

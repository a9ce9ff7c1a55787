import type { ReadonlyVec3 } from '../base/space.ts';
import { type Character, fluidAt } from '../physics/character.ts';
import { isFoliage } from '../render/chunks/block-materials.ts';
import type { World } from '../world/world.ts';
import type { BlockChange } from '../world/world-types.ts';
import type { ParticleOptions } from './particle-kinds.ts';

/** Nothing farther from the camera is worth a burst. */
const RANGE = 48;
const LEAF_RANGE = 18;
/** The first burst compiles two pipelines, which must not hold up the first view. */
const FIRST_LEAF_TICKS = 300;
/** A program that clears a hill block by block would otherwise raise a storm. */
const MAX_BREAKS_A_TICK = 8;
const SURVEY_TICKS = 10;
const MAX_BODIES = 16;
/** A body that falls into a fluid faster than this splashes. */
const SPLASHING_SPEED = 3;

/** Tells what raises particles in a world: broken blocks, bodies that hit water, and trees. It needs no browser. */
export class WorldParticles {
  readonly #world: World;
  readonly #camera: { readonly position: ReadonlyVec3 };
  readonly #emit: (kind: string, position: ReadonlyVec3, options: ParticleOptions) => void;
  /** How fast each body fell at the last tick; 0 in a fluid. */
  #falls = new Map<Character, number>();
  #breaks = 0;
  #ticks = 0;

  constructor(
    world: World,
    camera: { readonly position: ReadonlyVec3 },
    emit: (kind: string, position: ReadonlyVec3, options: ParticleOptions) => void,
  ) {
    this.#world = world;
    this.#camera = camera;
    this.#emit = emit;
  }

  noteChange({ x, y, z, id, previous }: BlockChange): void {
    const [before, after] = [this.#world.blocks.get(previous), this.#world.blocks.get(id)];
    const [eyeX, eyeY, eyeZ] = this.#camera.position;
    const isBroken = previous !== 0 && before.fluidLevel === 0 && (id === 0 || after.fluidLevel > 0);
    if (!isBroken || before.invisible || Math.hypot(x - eyeX, y - eyeY, z - eyeZ) > RANGE) return;
    if (this.#breaks++ >= MAX_BREAKS_A_TICK) return;
    const options = { block: previous, shape: before.shape === 'cross' ? 'flake' : undefined } as const;
    this.#emit('break', [x + 0.5, y + 0.5, z + 0.5], options);
  }

  /** `own` is the player's body, and `double` that of the entity which goes with it. */
  tick(dropsLeaves: boolean, own?: Character, double?: Character): void {
    this.#breaks = 0;
    if (this.#ticks++ % SURVEY_TICKS === 0) {
      const others = this.#world.entities.near(this.#camera.position, RANGE).map(({ body }) => body);
      const bodies = [
        ...(own ? [own] : []),
        ...others.filter((body) => body !== double).slice(0, MAX_BODIES),
      ];
      this.#falls = new Map(bodies.map((body) => [body, this.#falls.get(body) ?? 0]));
    }
    this.#falls.forEach(this.#follow);
    if (dropsLeaves) this.#dropLeaf();
  }

  readonly #follow = (fall: number, body: Character): void => {
    const [x, y, z] = body.position;
    const fluid = fluidAt(this.#world, x, y + 0.1, z);
    this.#falls.set(body, fluid.fluidLevel > 0 ? 0 : -body.velocity[1]);
    if (fluid.fluidLevel === 0 || fall < SPLASHING_SPEED) return;
    const surface = Math.floor(y + 0.1) + 1;
    const force = Math.min(fall / 10, 1.5) * Math.min(body.options.height, 1);
    const isLava = fluid.light[0] > 0;
    this.#emit('splash', [x, surface, z], {
      count: Math.ceil(8 + 56 * force),
      velocity: [0, 2 + 3 * force, 0],
      ...(isLava && { block: fluid.id, glow: 1 }),
    });
    if (!isLava) this.#emit('bubble', [x, surface - 1, z], { velocity: [0, -8 * force, 0] });
  };

  /** Tries one line of cells, so that leaves fall as thickly as trees stand. */
  #dropLeaf(): void {
    if (this.#ticks % 4 !== 0 || this.#ticks < FIRST_LEAF_TICKS) return;
    const world = this.#world;
    const [x, middle, z] = this.#camera.position.map((part, axis) =>
      Math.floor(part + (axis === 1 ? 0 : (Math.random() * 2 - 1) * LEAF_RANGE)),
    );
    for (let y = middle - 8, below = -1; y < middle + 14; y++) {
      const block = world.sections.blockAt(x, y, z) ?? -1;
      if (below === 0 && block > 0 && isFoliage(world.blocks.get(block)))
        return this.#emit('leaf', [x + 0.5, y - 0.4, z + 0.5], { block });
      below = block;
    }
  }
}

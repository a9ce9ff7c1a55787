import { type ReadonlyVec3, shortestTurn } from '../base/space.ts';
import type { Engine } from '../engine/engine.ts';
import { Figure } from '../engine/figures/figure.ts';
import { createHumanoid } from '../geometry/models/humanoid.ts';
import type { Model } from '../geometry/models/model.ts';
import type { Character } from '../physics/character.ts';
import type { Outline } from '../render/scene/scene.ts';

/** The player as the orbit and isometric cameras show it. */
export class Avatar {
  readonly #engine: Engine;
  readonly #character: Character;
  #model: Model | undefined;
  #shown: { figure: Figure; marker: Outline; pose?: string; clip?: string } | undefined;
  #yaw = 0;

  constructor(engine: Engine, character: Character, model?: Model) {
    this.#engine = engine;
    this.#character = character;
    this.#model = model;
  }

  /** `isHidden` adds a frame that shows through whatever stands in front. */
  show(feet: ReadonlyVec3, seconds: number, isHidden: boolean, clip: string | undefined): void {
    const engine = this.#engine;
    const { velocity, options, flying, swimming } = this.#character;
    if (!this.#shown) this.#yaw = engine.camera.yaw;
    const shown = (this.#shown ??= {
      figure: new Figure(engine, (this.#model ??= createHumanoid({ height: options.height }))),
      marker: engine.scene.addOutline([], { color: '#ffcf5c', onTop: true }),
    });
    const { figure, marker } = shown;
    const [x, y, z] = feet;
    const half = options.width / 2;
    marker.set(
      isHidden ? [{ min: [x - half, y, z - half], max: [x + half, y + options.height, z + half] }] : [],
    );

    if (Math.hypot(velocity[0], velocity[2]) > 0.1) {
      const turn = Math.atan2(-velocity[0], -velocity[2]) - this.#yaw;
      this.#yaw += shortestTurn(turn) * Math.min(1, seconds * 14);
    }
    figure.gait = flying ? 'fly' : swimming ? 'swim' : undefined;
    if (clip !== shown.clip) figure.play(Object.hasOwn(figure.model.clips, clip!) ? clip : undefined);
    // Setting a figure asks for a frame, which one at rest must not do.
    const pose = [...feet, this.#yaw].join();
    if (pose !== shown.pose) figure.set({ position: feet, yaw: this.#yaw });
    Object.assign(shown, { pose, clip });
  }

  hide(): void {
    this.#shown?.figure.remove();
    this.#shown?.marker.remove();
    this.#shown = undefined;
  }
}

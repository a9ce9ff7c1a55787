import type { Character, Intent } from '../physics/character.ts';
import type { Camera } from '../render/scene/camera.ts';
import { type Vec3, WORLD_LIMIT } from '../base/space.ts';

const EYE_SHARE = 0.9;
/** The share of a step's height that the eyes still lag by after each tick. */
const STEP_LAG = 0.75;

/** Ties a character to a camera: the camera follows it smoothly, and it follows when the camera is moved. */
export class Body {
  readonly eyeHeight: number;
  /** Set by a teleport: no gravity until the player acts, so that the view stays where it was put. */
  hovering = false;
  readonly #character: Character;
  readonly #camera: Camera;
  #previous: Vec3 = [0, 0, 0];
  #current: Vec3 = [0, 0, 0];
  /** The camera's position as it was last seen or set here. */
  #shown: Vec3 = [0, 0, 0];
  #stepLag = 0;

  constructor(character: Character, camera: Camera) {
    this.#character = character;
    this.#camera = camera;
    this.eyeHeight = character.options.height * EYE_SHARE;
    this.jumpToCamera(false);
  }

  jumpToCamera(hover: boolean): void {
    const [x, y, z] = this.#camera.position;
    this.#character.moveTo([x, Math.max(y - this.eyeHeight, -WORLD_LIMIT), z]);
    this.#previous = this.#current = this.#shown = [x, y, z];
    this.#stepLag = 0;
    this.hovering = hover;
  }

  tick(seconds: number, intent: Intent): void {
    this.#followCamera();
    const character = this.#character;
    const { flying, onGround: wasOnGround, position } = character;
    const feetBefore = position[1];
    if (intent.x || intent.z || intent.rise || character.velocity.some(Boolean)) this.hovering = false;

    character.flying ||= this.hovering;
    character.step(seconds, intent);
    character.flying = flying;
    if (character.onGround) this.hovering = false;

    const climb = position[1] - feetBefore;
    if (wasOnGround && character.onGround && climb <= character.options.stepHeight) this.#stepLag += climb;
    this.#stepLag = Math.abs(this.#stepLag) < 0.002 ? 0 : this.#stepLag * STEP_LAG;
    const eyes = position[1] + this.eyeHeight - this.#stepLag;
    this.#previous = this.#current;
    // Going from eyes to feet and back rounds, which must not count as a move.
    this.#current = [
      position[0],
      Math.abs(eyes - this.#current[1]) < 1e-6 ? this.#current[1] : eyes,
      position[2],
    ];
  }

  /** Puts the camera between the last two ticks. */
  show(blend: number): void {
    this.#followCamera();
    const eyes = this.#previous.map((from, axis) => from + (this.#current[axis] - from) * blend) as Vec3;
    if (eyes.every((part, axis) => part === this.#shown[axis])) return;
    this.#shown = eyes;
    this.#camera.position = [...eyes];
  }

  #followCamera(): void {
    if (this.#shown.some((part, axis) => part !== this.#camera.position[axis])) this.jumpToCamera(true);
  }
}

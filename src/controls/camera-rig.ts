import { type Camera, CAMERA_MODES, type CameraMode } from '../render/scene/camera.ts';
import type { BlockSource } from '../voxels/block-source.ts';
import { raycast } from '../voxels/raycast.ts';
import type { Vec3 } from '../base/space.ts';
import { filtered } from '../voxels/filtered-source.ts';

const STRAIGHT_UP = Math.PI / 2 - 0.001;
const QUARTER_TURN = Math.PI / 2;

/** The pitch and distance with which each camera starts, and how far input can tilt it. */
const RIGS: Readonly<Record<CameraMode, { pitch: number; distance: number; highest: number }>> = {
  'first-person': { pitch: -0.1, distance: 32, highest: STRAIGHT_UP },
  orbit: { pitch: -0.4, distance: 7, highest: 1.2 },
  isometric: { pitch: -Math.atan(Math.SQRT1_2), distance: 20, highest: -0.2 },
};
const MIN_DISTANCE = 2;
const MAX_DISTANCE = 400;
/** Further out, the orbit shows a landscape, and jumping in front of every hill would only distract. */
const CLOSE_ORBIT = 24;
const WALL_CLEARANCE = 0.35;

const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

/** Turns and zooms a camera. It changes only what it is asked to, so a program may set the camera too. */
export class CameraRig {
  readonly #camera: Camera;
  /** The world with only the blocks that hide things. */
  readonly #walls: BlockSource;
  /** The radius that the orbit returns to, while a wall holds it at a shorter one. */
  #pulledIn: { from: number; to: number } | undefined;

  constructor(camera: Camera, world: BlockSource) {
    this.#camera = camera;
    this.#walls = filtered(world, ({ transparency }) => transparency === 'opaque');
  }

  setMode(mode: CameraMode): void {
    const camera = this.#camera;
    if (mode === camera.mode) return;
    camera.mode = mode;
    camera.pitch = RIGS[mode].pitch;
    camera.distance = RIGS[mode].distance;
    this.#pulledIn = undefined;
    if (mode === 'isometric') camera.yaw = (Math.floor(camera.yaw / QUARTER_TURN) + 0.5) * QUARTER_TURN;
  }

  /** A spawn's pitch suits the eyes, but would have an outside camera look along or up through the ground. */
  leaveGroundLevel(): void {
    const camera = this.#camera;
    if (camera.mode !== 'first-person' && camera.pitch > RIGS.isometric.highest)
      camera.pitch = RIGS[camera.mode].pitch;
  }

  get nextMode(): CameraMode {
    return CAMERA_MODES[(CAMERA_MODES.indexOf(this.#camera.mode) + 1) % CAMERA_MODES.length];
  }

  look(left: number, up: number): void {
    const camera = this.#camera;
    camera.yaw += left;
    camera.pitch = clamp(camera.pitch + up, -STRAIGHT_UP, RIGS[camera.mode].highest);
  }

  zoom(factor: number): void {
    if (this.#camera.mode === 'first-person') return;
    this.#camera.distance = clamp(this.#wantedDistance() * factor, MIN_DISTANCE, MAX_DISTANCE);
    this.#pulledIn = undefined;
  }

  /** Pulls the orbit in front of a wall, and lets it out again afterwards. */
  avoidWalls(): void {
    const camera = this.#camera;
    const wanted = this.#wantedDistance();
    camera.distance = wanted;
    this.#pulledIn = undefined;
    if (camera.mode !== 'orbit') return;
    if (wanted > CLOSE_ORBIT && this.#walls.getBlock(...camera.eye()) === 0) return;
    const wall = this.#wallBehind(wanted + WALL_CLEARANCE);
    if (wall === undefined) return;
    camera.distance = Math.max(0.05, wall - WALL_CLEARANCE);
    this.#pulledIn = { from: wanted, to: camera.distance };
  }

  /** Whether something stands between the eye and the point that it looks at. */
  isViewBlocked(): boolean {
    return this.#wallBehind(this.#camera.standoff) !== undefined;
  }

  #wantedDistance(): number {
    const { distance } = this.#camera;
    return this.#pulledIn?.to === distance ? this.#pulledIn.from : distance;
  }

  #wallBehind(distance: number): number | undefined {
    const backwards = this.#camera.forward().map((part) => -part) as Vec3;
    return raycast(this.#walls, this.#camera.position, backwards, Math.min(distance, 2 * MAX_DISTANCE))
      ?.distance;
  }
}

import { checkChoice, checkNumber, checkVec3 } from '../../base/check.ts';
import { type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../../base/space.ts';

export const CAMERA_MODES = ['first-person', 'orbit', 'isometric'] as const;
export type CameraMode = (typeof CAMERA_MODES)[number];

/** A half-line, as `Camera.ray` gives it and `Engine.raycast` takes it. */
export interface Ray {
  readonly origin: Vec3;
  /** Of length 1. */
  readonly direction: Vec3;
}

const dot = (a: ReadonlyVec3, b: ReadonlyVec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/**
 * Where the world is seen from, in double precision. Angles are in radians.
 *
 * @example
 * engine.camera.position = [20, 60, 20];
 * engine.camera.lookAt([0, 40, 0]);
 *
 * @example
 * // Circle around a point.
 * Object.assign(engine.camera, { mode: 'orbit', position: [0, 40, 0], distance: 50, pitch: -0.5 });
 * engine.on('frame', ({ seconds }) => (engine.camera.yaw += seconds / 4));
 */
export class Camera {
  /** The eyes, or the point that the orbit and isometric cameras look at. */
  position: Vec3 = [0, 0, 0];
  /** 0 looks along −z, and positive turns left. */
  yaw = 0;
  /** Positive looks up. */
  pitch = 0;
  /** Width over height. The renderer keeps it in step with the canvas. */
  aspect = 1;
  #mode: CameraMode = 'first-person';
  #fov = (70 * Math.PI) / 180;
  #distance = 32;

  get mode(): CameraMode {
    return this.#mode;
  }

  set mode(mode: CameraMode) {
    this.#mode = checkChoice('camera.mode', mode, CAMERA_MODES);
  }

  /** The vertical field of view. */
  get fov(): number {
    return this.#fov;
  }

  set fov(fov: number) {
    this.#fov = checkNumber('camera.fov (in radians)', fov, 0.01, 3);
  }

  /** The orbit's radius. The isometric camera frames as much as an orbit of this radius does. */
  get distance(): number {
    return this.#distance;
  }

  set distance(distance: number) {
    this.#distance = checkNumber('camera.distance', distance, 0.01, 100_000);
  }

  /** How far the eye is behind `position`. The isometric eye stands well back, so that hills are not cut open. */
  get standoff(): number {
    if (this.#mode === 'first-person') return 0;
    return this.#mode === 'orbit' ? this.#distance : 256 + 4 * this.#distance;
  }

  eye(): Vec3 {
    const { standoff } = this;
    return this.forward().map((part, axis) => this.position[axis] - part * standoff) as Vec3;
  }

  forward(): Vec3 {
    const level = Math.cos(this.pitch);
    return [-Math.sin(this.yaw) * level, Math.sin(this.pitch), -Math.cos(this.yaw) * level];
  }

  right(): Vec3 {
    return [Math.cos(this.yaw), 0, -Math.sin(this.yaw)];
  }

  up(): Vec3 {
    const tilt = Math.sin(this.pitch);
    return [Math.sin(this.yaw) * tilt, Math.cos(this.pitch), Math.cos(this.yaw) * tilt];
  }

  /** Turns so that the view runs from `position` towards the target. */
  lookAt(target: ReadonlyVec3): void {
    const point = checkVec3('The target', target, -WORLD_LIMIT, WORLD_LIMIT);
    const [x, y, z] = point.map((part, axis) => part - this.position[axis]);
    if (x !== 0 || z !== 0) this.yaw = Math.atan2(-x, -z);
    this.pitch = Math.atan2(y, Math.hypot(x, z));
  }

  /**
   * The ray through a point of the screen, from (−1, −1) at the bottom left to (1, 1) at the top right.
   *
   * @example
   * // Find the block under the pointer.
   * const x = (pointer.offsetX / canvas.clientWidth) * 2 - 1;
   * const y = 1 - (pointer.offsetY / canvas.clientHeight) * 2;
   * const { origin, direction } = engine.camera.ray(x, y);
   * const hit = engine.raycast(origin, direction, engine.camera.standoff + 64);
   */
  ray(ndcX = 0, ndcY = 0): Ray {
    const half = this.#halfHeightAt(1);
    const up = this.up();
    const offset = this.right().map((part, axis) => (part * ndcX * this.aspect + up[axis] * ndcY) * half);
    if (this.#mode === 'isometric') {
      const origin = this.eye().map((part, axis) => part + offset[axis]) as Vec3;
      return { origin, direction: this.forward() };
    }
    const towards = this.forward().map((part, axis) => part + offset[axis]);
    const length = Math.hypot(...towards);
    return { origin: this.eye(), direction: towards.map((part) => part / length) as Vec3 };
  }

  /**
   * Where a point shows on the screen, in the coordinates of `ray`; undefined behind the eye.
   *
   * @example
   * // Keep a label over a place.
   * const shown = engine.camera.project([8, 42, 8]);
   * label.hidden = !shown;
   * if (shown) Object.assign(label.style, { left: `${50 + shown[0] * 50}%`, top: `${50 - shown[1] * 50}%` });
   */
  project(point: ReadonlyVec3): [ndcX: number, ndcY: number] | undefined {
    const offset = this.eye().map((part, axis) => point[axis] - part) as Vec3;
    const depth = dot(offset, this.forward());
    if (depth <= 0) return undefined;
    const half = this.#halfHeightAt(depth);
    return [dot(offset, this.right()) / (half * this.aspect), dot(offset, this.up()) / half];
  }

  #halfHeightAt(depth: number): number {
    return Math.tan(this.#fov / 2) * (this.#mode === 'isometric' ? this.#distance : depth);
  }
}

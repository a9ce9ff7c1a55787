/*
 * Shadows come from maps of growing radius around the camera. The near ones are drawn for every picture. The
 * wide ones hold most of the world, so they are kept, and take turns to catch up with the sun and the chunks.
 */
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { cross, dot } from '../../geometry/vector.ts';
import type { Camera } from './camera.ts';
import { SUN_AXIS } from './daylight.ts';
import { matrixOf, parallelDepth, type Projection, type Row } from './projection.ts';

/** How far towards the light a cascade looks for casters, beyond its own radius. */
const CASTER_REACH = 256;
/** Cascades that a preset makes wider than this are kept. */
const KEPT_RADIUS = 300;
const TURN_SECONDS = 0.15;

export interface CascadeProjection extends Projection {
  /** In blocks. */
  readonly texel: number;
  /** Takes depth to 1 where the cascade's own radius ends, and only casters lie beyond. */
  readonly stretch: number;
}

/** What the renderer knows of the things that cast shadows. */
export interface Casters {
  /** Grows whenever a kept map would come out differently. */
  readonly revision: number;
  /** Whether kept maps may not wait for their turn. */
  readonly isUrgent: boolean;
}

/**
 * One shadow map's place in the world. Its centre follows the camera in whole texels, so a shadow's
 * edge stays put as you move. As the sun turns, the grid turns about that centre and not about the
 * world's origin, from which a small angle would slide it by many texels.
 */
export class Cascade {
  #centre: Vec3 = [Infinity, 0, 0];

  project(
    target: ReadonlyVec3,
    origin: ReadonlyVec3,
    light: ReadonlyVec3,
    radius: number,
    size: number,
  ): CascadeProjection {
    const offsetTo = (point: ReadonlyVec3): Vec3 =>
      point.map((part, axis) => part - this.#centre[axis]) as Vec3;
    if (!(Math.hypot(...offsetTo(target)) < radius)) this.#centre = target.map(Math.round) as Vec3;
    const up = cross(light, SUN_AXIS);
    const texel = (2 * radius) / size;
    for (const direction of [SUN_AXIS, up, light]) {
      const move = Math.round(dot(offsetTo(target), direction) / texel) * texel;
      this.#centre = this.#centre.map((part, axis) => part + direction[axis] * move) as Vec3;
    }
    const parallel = light.map((part) => -part) as Vec3;
    const across = [SUN_AXIS, up].map((direction): Row => [direction, 1 / radius, 0]);
    const depth = parallelDepth(parallel, -radius - CASTER_REACH, 2 * radius);
    const matrix = matrixOf([...across, ...depth], offsetTo(origin));
    return { matrix, parallel, texel, stretch: 1 + CASTER_REACH / (3 * radius) };
  }
}

type Pose = readonly [target: Vec3, light: ReadonlyVec3, radius: number, revision: number];

export class Cascades {
  readonly #cascades: Cascade[] = [];
  /** As each map was last drawn. */
  readonly #poses: Pose[] = [];
  #turn = 0;
  #turnedAt = 0;

  /** As many cascades as the view needs. Those that are due must be drawn. */
  place(
    { camera, viewDistance, seconds }: { camera: Camera; viewDistance: number; seconds: number },
    { cascades: radii, shadowSize }: { cascades: readonly number[]; shadowSize: number },
    origin: ReadonlyVec3,
    light: ReadonlyVec3,
    { revision, isUrgent }: Casters,
  ): (CascadeProjection & { isKept: boolean; isDue: boolean })[] {
    // Cameras that stand back see more, so their shadows reach farther; in steps, to keep texels still.
    const isFirstPerson = camera.mode === 'first-person';
    const zoom = isFirstPerson ? 1 : 2 ** Math.max(Math.ceil(Math.log2(camera.distance / 32)), 0);
    const forward = camera.forward();
    const isTurn = seconds > this.#turnedAt + TURN_SECONDS;
    if (isTurn) [this.#turnedAt, this.#turn] = [seconds, this.#turn + 1];

    return radii.flatMap((unzoomed, index) => {
      const isKept = unzoomed > KEPT_RADIUS;
      if (isKept && radii[index - 1] * zoom >= viewDistance) return [];
      const radius = Math.min(unzoomed * zoom, isKept ? viewDistance : Infinity);
      const stride = radius / 16;
      const target = camera.position.map((part, axis) =>
        isKept
          ? Math.round(part / stride) * stride
          : part + (isFirstPerson ? (forward[axis] * radius) / 2 : 0),
      ) as Vec3;
      const [drawn, wanted] = [this.#poses[index], [target, light, radius, revision] as const];
      const mayDraw = isUrgent || !drawn || (isTurn && (this.#turn + index) % 2 === 0);
      const isDue = !isKept || (mayDraw && String(drawn) !== String(wanted));
      const pose = (this.#poses[index] = isDue ? wanted : drawn);
      const cascade = (this.#cascades[index] ??= new Cascade());
      return { ...cascade.project(pose[0], origin, pose[1], pose[2], shadowSize), isKept, isDue };
    });
  }
}

import type { Engine, Ray, RaycastHit, ReadonlyVec3, Vec3 } from 'chunkwright';

/** How far above and below the eyes the ground is looked for. */
const GROUND_SEARCH = 48;

/** Keeps a flat preview from flickering against the ground that it lies on. */
export const HOVER = 0.02;

export const add = (a: ReadonlyVec3, b: ReadonlyVec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: ReadonlyVec3, b: ReadonlyVec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** The free cell that a click means: the one before the face, or that of a plant. */
export function cellBefore({ blocks }: Engine, { block, normal, id }: RaycastHit): Vec3 {
  return blocks.get(id).solid ? add(block, normal) : [...block];
}

/** The ray that gave a hit. */
export function rayOf({ camera }: Engine, { point, distance }: RaycastHit): Ray {
  const way = camera.mode === 'isometric' ? camera.forward() : subtract(point, camera.eye());
  const direction = way.map((part) => part / Math.hypot(...way)) as Vec3;
  return { origin: point.map((part, axis) => part - direction[axis] * distance) as Vec3, direction };
}

/** The height of the land or water that is nearest to the player's feet, so that treetops and cave roofs do not count. */
export function groundLevel({ camera, world, blocks }: Engine, x: number, z: number): number {
  const feet = Math.floor(camera.position[1]) - 1;
  const carries = (y: number): boolean => {
    const { solid, shape, transparency } = blocks.get(world.getBlock(x, y, z));
    return shape === 'fluid' || (solid && transparency !== 'cutout');
  };
  for (let distance = 0; distance <= GROUND_SEARCH; distance++) {
    for (const y of [feet - distance, feet + distance]) if (carries(y - 1) && !carries(y)) return y;
  }
  return feet;
}

/** A cell on the ground where something that reaches `radius` from it is seen whole. */
export function groundInView(engine: Engine, radius: number): Vec3 {
  const { camera } = engine;
  const { origin, direction } = camera.ray();
  const fitting = camera.mode === 'first-person' ? 2 + (2.2 * radius) / Math.min(1, camera.aspect * 1.3) : 0;
  const beforeFog = engine.settings.viewDistance / 2;
  const least = Math.max(radius + 2, Math.min(fitting, beforeFog));
  const hit = engine.raycast(origin, direction, camera.standoff + Math.min(2 * least, beforeFog), {
    fluids: true,
  });
  const isRoomy = hit && Math.hypot(...subtract(hit.point, camera.position)) >= least;
  const [x, , z] = (
    isRoomy
      ? hit.block
      : add(camera.position, [-Math.sin(camera.yaw) * least, 0, -Math.cos(camera.yaw) * least])
  ).map(Math.floor);
  return [x, groundLevel(engine, x, z), z];
}

/** The level direction, along an axis, that is nearest to the view's after some quarter turns to the left. */
export function facing({ camera }: Engine, quarterTurns: number): Vec3 {
  const turns = (Math.round(camera.yaw / (Math.PI / 2)) + quarterTurns) & 3;
  return [[0, -1, 0, 1][turns], 0, [-1, 0, 1, 0][turns]];
}

/** The step that an arrow key means from where the player looks, or a page key up and down. */
export function stepOfKey(
  engine: Engine,
  { code, ctrlKey, metaKey, altKey }: KeyboardEvent,
): Vec3 | undefined {
  if (ctrlKey || metaKey || altKey) return undefined;
  if (code === 'PageUp' || code === 'PageDown') return [0, code === 'PageUp' ? 1 : -1, 0];
  const turns = ['ArrowUp', 'ArrowLeft', 'ArrowDown', 'ArrowRight'].indexOf(code);
  return turns < 0 ? undefined : facing(engine, turns);
}

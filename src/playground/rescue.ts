import type { Vec3 } from 'chunkwright';
import type { Playground } from './context.ts';

/** Well under the lowest floating island. */
const VOID_HEIGHT = -128;
const MIN_FALL_SECONDS = 2;
/** Nobody gets this far in one tick but by a teleport. */
const TELEPORT_DISTANCE = 16;
const LOOK_DOWN = 1024;

/** Brings back a player who has stepped off a floating island. A fall that will end is left to end. */
export function rescueFromFalls({ engine, player, notify }: Playground): void {
  const { character } = player;
  let footing: Vec3 = [...character.position];
  let last = footing;
  let fallen = 0;
  const hasGroundBelow = (): boolean => {
    const origin = [last[0], last[1] - LOOK_DOWN, last[2]].map((part) => Math.floor(part / 32) * 32) as Vec3;
    return Boolean(
      engine.generator.uniformBlock?.({ origin, size: 32, step: 1 }, engine.blocks) ||
      engine.raycast(last, [0, -1, 0], LOOK_DOWN, { fluids: true }),
    );
  };
  engine.on('tick', ({ seconds }) => {
    const wasMoved = character.position.some((part, axis) => Math.abs(part - last[axis]) > TELEPORT_DISTANCE);
    last = [...character.position];
    if (wasMoved || character.onGround || character.swimming || character.flying)
      [footing, fallen] = [last, 0];
    else if (character.velocity[1] < 0 && player.enabled) fallen += seconds;
    if (fallen < MIN_FALL_SECONDS || last[1] > VOID_HEIGHT || hasGroundBelow()) return;
    character.moveTo(footing);
    character.flying = true;
    notify('That was a long way down. You are back, and flying.');
  });
}

const MAX_LAND_RISE = 768;

/** Keeps a walker on the surface while a slider raises the land, who would otherwise come out in some cave. */
export function keepAboveNewLand({ engine, player }: Playground): void {
  const { world, blocks } = engine;
  const { character } = player;
  let wasPlaced = false;
  let isWatching = false;
  engine.on('teleport', () => {
    wasPlaced = true;
    isWatching = false;
  });
  engine.on('worldChanged', () => (isWatching = !wasPlaced && !character.flying));
  engine.on('tick', () => {
    wasPlaced = false;
    if (!isWatching) return;
    const [x, feet, z] = character.position;
    const head = feet + character.options.height;
    let top = Math.floor(head) + MAX_LAND_RISE;
    while (top > head && blocks.get(world.getBlock(x, top, z)).transparency !== 'opaque') top--;
    if (top > head) character.moveTo([x, top + 1, z]);
    isWatching = engine.stats.progress < 1;
  });
}

import type { Playground } from './context.ts';

/** Longer than the fall from any mountain. */
const MAX_FALL_SECONDS = 6;

/** Brings back a player who has stepped off a floating island. */
export function rescueFromFalls({ engine, player, notify }: Playground): void {
  const { character } = player;
  let footing = [...character.position] as const;
  let fallen = 0;
  engine.on('tick', ({ seconds }) => {
    if (character.onGround || character.swimming || character.flying) {
      footing = [...character.position];
      fallen = 0;
    } else if (character.velocity[1] < 0 && player.enabled) {
      fallen += seconds;
    }
    if (fallen < MAX_FALL_SECONDS) return;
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

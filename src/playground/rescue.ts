import type { Playground } from './context.ts';

/** Longer than the fall from any mountain. */
const MAX_FALL_SECONDS = 6;

/** Brings back a player who has stepped off a floating island. */
export function rescueFromFalls({ engine, player, notify }: Playground): void {
  const { character } = player;
  let footing = [...engine.camera.position] as const;
  let fallen = 0;
  engine.on('tick', ({ seconds }) => {
    if (character.onGround || character.swimming || character.flying) {
      footing = [...engine.camera.position];
      fallen = 0;
    } else if (character.velocity[1] < 0 && player.enabled) {
      fallen += seconds;
    }
    if (fallen < MAX_FALL_SECONDS) return;
    engine.teleport(...footing);
    character.flying = true;
    notify('That was a long way down. You are back, and flying.');
  });
}

const MAX_LAND_RISE = 768;

/** Keeps a walker on the surface while a slider raises the land, who would otherwise come out in some cave. */
export function keepAboveNewLand({ engine, player }: Playground): void {
  const { world, blocks, camera } = engine;
  let wasPlaced = false;
  let isWatching = false;
  engine.on('teleport', () => {
    wasPlaced = true;
    isWatching = false;
  });
  engine.on('worldChanged', () => (isWatching = !wasPlaced && !player.character.flying));
  engine.on('tick', () => {
    wasPlaced = false;
    if (!isWatching) return;
    const [x, eyes, z] = camera.position;
    let top = Math.floor(eyes) + MAX_LAND_RISE;
    while (top > eyes && blocks.get(world.getBlock(x, top, z)).transparency !== 'opaque') top--;
    if (top > eyes) engine.teleport(x, top + 1 + eyes - player.character.position[1], z);
    isWatching = engine.stats.progress < 1;
  });
}

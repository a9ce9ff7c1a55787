import { generator, START } from '../level.js';
import { setUp } from '../rules.js';

const isDirection = (data) =>
  Array.isArray(data) &&
  data.length === 3 &&
  data.every(Number.isFinite) &&
  Math.abs(Math.hypot(...data) - 1) < 0.01;

export const game = {
  generator,
  setup(world) {
    const click = setUp(world, (event, position) => world.broadcast(event, position));
    world.spawn = { position: START };
    world.on('message', ({ player, data }) => isDirection(data) && click(player.entity, data));
    world.on('beforeEdit', ({ origin, cancel }) => world.players.has(origin) && cancel('Fight fair.'));
  },
};

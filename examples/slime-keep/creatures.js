const burst = () => [8 * Math.random() - 4, 7, 8 * Math.random() - 4];
const way = (from, to, speed) => to.position.map((at, axis) => (at - from.position[axis]) * speed);

export function defineCreatures({ entities }, tell) {
  const define = (type, size, body, callbacks) =>
    entities.define(type, { body: { width: size, height: size, ...body }, saved: false, ...callbacks });
  const enemy = (drops) => ({
    onTick(slime) {
      const [prey] = entities.near(slime.position, 64, 'player');
      if (prey) slime.walkTo(prey.position, { maxDrop: 16 });
    },
    onTouch(slime, other) {
      if (other.type === 'player') slime.velocity = way(other, slime, 14).with(1, 7);
      if (other.type === 'player') tell('hurt', slime.position);
      if (other.type !== 'spark') return;
      for (const type of drops()) entities.spawn(type, { position: slime.position, velocity: burst() });
      for (const spent of [slime, other]) spent.remove();
      tell('pop', slime.position);
    },
  });
  const pickup = {
    onTick(item) {
      const [finder] = entities.near(item.position, 3, 'player');
      if (finder) item.velocity = way(item, finder, 6);
    },
    onTouch(item, other) {
      if (other.type !== 'player') return;
      item.remove();
      tell(item.type, item.position);
    },
  };
  const [twins, loot] = [() => ['slimeling', 'slimeling'], () => [Math.random() < 0.15 ? 'heart' : 'gem']];
  entities.define('player', { body: { fixed: true } });
  define('slime', 1.3, { walkSpeed: 2.8 }, enemy(twins));
  define('slimeling', 0.7, { walkSpeed: 4 }, enemy(loot));
  define('spark', 0.4, { gravity: 5, pushes: false }, { onHitBlock: (spark) => spark.remove() });
  for (const type of ['gem', 'heart']) define(type, 0.5, { bounce: 0.5, pushes: false }, pickup);
}

import { raycast } from 'chunkwright';
import { defineCreatures } from './creatures.js';
import { buildKeep, START } from './level.js';

export function setUp(world, show) {
  const { entities, blocks } = world;
  const all = (type) => entities.near(START, Infinity, type);
  let [now, started, safeUntil] = [0, 0, 0];
  buildKeep(world);
  defineCreatures(world, tell);
  entities.define('keep', { body: { fixed: true }, data: { score: 0, best: 0 }, onTick });
  const { data } = all('keep')[0] ?? entities.spawn('keep', { position: [0.5, 7, 0.5] });
  const intro =
    'Ten gems unlock the keep. Click to start.\nWASD walks, Space jumps, a click throws or opens.';
  Object.assign(data, { hearts: 0, gems: 0, note: intro });

  function onTick() {
    if (++now % 100 > 0 || data.hearts === 0 || all('slime').length > 4) return;
    const angle = 2 * Math.PI * Math.random();
    entities.spawn('slime', { position: [18 * Math.sin(angle), 12, 18 * Math.cos(angle)] });
  }

  function tell(event, position) {
    if (event === 'hurt' && now < safeUntil) return;
    if (event === 'hurt') [data.hearts, safeUntil] = [data.hearts - 1, now + 60];
    if (event === 'heart') data.hearts = Math.min(data.hearts + 1, 5);
    if (event === 'gem' && ++data.gems === 10) data.note = 'The door is unlocked!';
    const bonus = 200 * data.hearts + Math.max(0, 3600 - (now - started));
    data.score += { pop: 10, gem: 50, win: bonus }[event] ?? 0;
    data.best = Math.max(data.best, data.score);
    show(event, position);
    if (event === 'hurt' && data.hearts === 0) tell('lose', position);
    const ending = { win: 'The treasure is yours!', lose: 'The slimes got you.' }[event];
    if (!ending) return;
    [data.hearts, data.note, safeUntil] = [0, `${ending} Click to play again.`, now + 120];
    for (const entity of entities) if (!['keep', 'player'].includes(entity.type)) entity.remove();
  }

  return function click({ position: [x, y, z], data: thrower }, direction) {
    if (now < thrower.readyAt || (data.hearts === 0 && now < safeUntil)) return;
    thrower.readyAt = now + 10;
    const hit = raycast(world, [x, y + 1.62, z], direction, 4);
    const { properties, definition } = blocks.get(hit?.id ?? 0);
    if (data.hearts === 0) {
      buildKeep(world);
      [data.hearts, data.gems, data.score, data.note, started] = [5, 0, 0, '', now];
      tell('start', START);
    } else if (properties.open !== false) {
      entities.spawn('spark', { position: [x, y + 1.3, z], velocity: direction.map((part) => 30 * part) });
      tell('throw', [x, y, z]);
    } else if (data.gems < 10) tell('locked', hit.point);
    else if (world.useBlock(...hit.block) && definition.name === 'chest') tell('win', hit.point);
  };
}

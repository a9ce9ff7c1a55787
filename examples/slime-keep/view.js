import { Engine, Particles, Player, showEntities, Sounds } from 'chunkwright';
import { START } from './level.js';
import { models } from './models.js';

const SOUNDS = { start: 'jump', gem: 'pickup', heart: 'pickup', locked: 'hit' };

export async function createView(world, onClick, entity) {
  const canvas = document.querySelector('canvas');
  const engine = await Engine.create({ canvas, world, timeOfDay: 0.71, dayLength: 0 });
  const player = new Player(engine, { entity, reach: 4, canFly: false });
  const [sounds, particles] = [new Sounds(engine, { player }), new Particles(engine)];
  const hud = document.body.appendChild(document.createElement('pre'));
  hud.style.cssText = `position: fixed; inset: 0; margin: 0; padding: 3vmin; pointer-events: none;
    font: bold 4.5vmin/1.6 sans-serif; color: #fff; text-align: center; text-shadow: 0 2px 4px #000;
    background: radial-gradient(circle, #fff 2px, #0008 4px, #0000 5px)`;
  function goToStart() {
    engine.teleport(...START.with(0, 4 * Math.random() - 2));
    engine.camera.lookAt([0, 4, 0]);
  }
  goToStart();
  showEntities(engine, { models });
  player.on('action', ({ direction, cancel }) => (cancel(), onClick(direction)));
  engine.on('frame', () => {
    for (const { position } of world.entities.near(START, 99, 'spark'))
      particles.emit('spark', position, { count: 2, speed: 1, seconds: 0.4 });
    const [keep] = world.entities.near(START, 99, 'keep');
    if (!keep) return;
    const { hearts, gems, score, best, note } = keep.data;
    const health = '♥'.repeat(hearts).padEnd(5, '♡');
    hud.textContent = `${health}   ◆ ${gems}/10   Score ${score}   Best ${best}\n${note}`;
  });
  function show(event, position) {
    const color = { pop: '#c9f', gem: '#3df', heart: '#f33', win: '#fd4' }[event];
    sounds.play(SOUNDS[event] ?? event, { position });
    if (color) particles.emit('spark', position, { color, count: event === 'win' ? 400 : 40 });
    if (event === 'hurt') hud.animate({ backgroundColor: ['#f006', '#f000'] }, 500);
    if (event === 'start') goToStart();
  }
  return { engine, player, show };
}

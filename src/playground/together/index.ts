/*
 * The playground in a world that a server keeps. It is loaded only when the address names one, and takes the
 * place of the list of worlds. Every tool stays as it is, because a shared world is a World.
 *
 *    #join=… ─► Keyring ─► a name ─► joinWorld ─► Engine ─► Page ◄─ chips, chat, players, links
 */
import { Engine, type Settings, showEntities } from 'chunkwright';
import type { SharedWorld } from 'chunkwright/net';
import type { Playground } from '../context.ts';
import { element, update } from '../dom.ts';
import { hudButton, iconOf, nameWithKey } from '../hud/buttons.ts';
import { actionOf } from '../hud/keys.ts';
import { Chat } from './chat.ts';
import { enter, type Visit } from './entrance.ts';
import { obstacleOf } from './obstacles.ts';
import { showPlayers } from './players-dialog.ts';
import { keepSeat, takeSeat } from './seat.ts';
import { closingWords, statusOf } from './status.ts';
import { showWorld } from './world-dialog.ts';
import './together.css';

const MAX_DOTS = 5;

/** A shared world on the canvas, and what adds its controls once there is a page. */
export interface Joined {
  readonly engine: Engine;
  readonly world: SharedWorld;
  mount(playground: Playground): void;
}

/** Asks for a name on the cover, and joins the world of the page's address. */
export async function join(
  canvas: HTMLCanvasElement,
  cover: HTMLElement,
  settings: Partial<Settings>,
): Promise<Joined> {
  const visit = await enter(cover);
  const { world, seat } = visit;
  try {
    const pose = await takeSeat(world, seat);
    const engine = await Engine.create({ canvas, world, ...settings });
    Object.assign(engine.camera, pose);
    return { engine, world, mount: (playground) => mount(playground, visit) };
  } catch (error) {
    // Else the others would see someone stand there for as long as the failure is on screen.
    const wasSentAway = world.status === 'closed';
    await world.close();
    throw wasSentAway ? obstacleOf(error) : error;
  }
}

function mount(playground: Playground, visit: Visit): void {
  const { engine, player, statusBar, notify, addKeys } = playground;
  const { world, seat, chat: heard } = visit;
  playground.admin = visit.admin;
  const chat = new Chat(playground, world, heard);
  const manage = (): void => showWorld(playground, visit);
  const listPlayers = (): void => showPlayers(playground, world, manage);
  const chatChip = hudButton({ className: 'chip chat-chip', onclick: () => chat.toggle() }, iconOf('chat'));
  engine.on('frame', () => nameWithKey(chatChip, 'Chat', player, 'chat'));
  statusBar.append(
    element(
      'div',
      { className: 'together' },
      worldChip(engine, world, manage),
      playersChip(playground, world, listPlayers),
      chatChip,
    ),
    chat.element,
  );
  addKeys((event) => {
    const action = event.repeat ? undefined : actionOf(player, event);
    if (action === 'chat') chat.toggle();
    else if (action === 'players') listPlayers();
    else return false;
    return true;
  });

  showEntities(engine);
  keepSeat(engine, seat);
  world.on('refused', ({ reason }) => world.status === 'closed' || notify(reason, 'warning'));
  explainClosing(playground, world);
  addEventListener('beforeunload', (event) => {
    if (world.unconfirmed > 0 && world.status !== 'closed') event.preventDefault();
  });

  document.title = `${world.name} · Chunkwright`;
  document.body.dataset.role = world.me.role;
  if (world.me.role === 'visitor')
    notify('You are a visitor here: you can look around and chat, but not build.');
  else if (world.me.role === 'owner' && world.players.size === 0)
    notify('Nobody else is here yet. To invite someone, open the list of players at the top left.');
}

/** The world's name, and whether the server has all edits. */
function worldChip(engine: Engine, world: SharedWorld, onclick: () => void): HTMLElement {
  const label = element('span', { className: 'state' });
  const name = element('span', { className: 'name' }, world.name);
  const chip = hudButton({ className: 'chip save-indicator', title: 'This world', onclick }, name, label);
  const refresh = (): void => {
    const status = statusOf(world);
    update(chip.dataset, 'state', status.state);
    update(label, 'textContent', status.label);
  };
  engine.on('frame', refresh);
  world.on('status', refresh);
  refresh();
  return chip;
}

/** How many are here, with a dot in the colour of each of the others. */
function playersChip({ engine, player }: Playground, world: SharedWorld, onclick: () => void): HTMLElement {
  const chip = hudButton({ className: 'chip players-chip', onclick });
  const refresh = (): void => {
    const dots = [...world.players.values()].slice(0, MAX_DOTS).map(({ color }) => {
      const dot = element('i');
      dot.style.background = color;
      return dot;
    });
    chip.hidden = world.status !== 'connected';
    chip.replaceChildren(iconOf('players'), String(world.players.size + 1), ...dots);
  };
  for (const name of ['join', 'leave', 'status'] as const) world.on(name, refresh);
  engine.on('frame', () => nameWithKey(chip, 'Players', player, 'players'));
  refresh();
  return chip;
}

function explainClosing({ offer }: Playground, world: SharedWorld): void {
  const explain = (): void => {
    if (world.status !== 'closed') return;
    document.exitPointerLock?.();
    offer(closingWords(world), {
      'Join again': () => location.reload(),
      'Go to my own worlds': () => location.assign(location.pathname),
    });
  };
  world.on('status', explain);
  explain();
}

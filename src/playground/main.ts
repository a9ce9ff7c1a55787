/*
 * The playground is a game like any user's: it stands on the public API alone. The link says what to open,
 * `Page` lays the player and the HUD over the engine, and each feature mounts itself on that page through
 * the `Playground` interface (context.ts).
 *
 *    URL ─► parseLink ─► Engine ─► Page ◄─ panel/  tools/  files/  and worlds/ or together/
 */
import { Engine } from 'chunkwright';
import { AddressBar, isReload, namesSharedWorld, showView } from './address-bar.ts';
import { mount as mountChests } from './chest.ts';
import { mount as mountEffects } from './effects.ts';
import { showFailure } from './failure.ts';
import { mount as mountFiles } from './files/index.ts';
import { parseLink } from './link.ts';
import { Page } from './page.ts';
import { mount as mountPanel } from './panel/index.ts';
import { rememberPlayer } from './player-memory.ts';
import { keepAboveNewLand, rescueFromFalls } from './rescue.ts';
import { mount as mountSound } from './sound.ts';
import { mount as mountTools } from './tools/index.ts';
import { mount as mountWildlife } from './wildlife.ts';
import { keptMinecraftTerrain, mount as mountWorlds } from './worlds/index.ts';

const isShared = namesSharedWorld();

async function start(canvas: HTMLCanvasElement, cover: HTMLElement): Promise<void> {
  const { generator, settings, view, hud, problems } = parseLink(location.search);
  const reloaded = isReload();
  // The clock has run on since the URL was written, and the save has kept up with it.
  const timeOfDay = reloaded ? undefined : settings.timeOfDay;
  const joined = isShared
    ? await (await import('./together/index.ts')).join(canvas, cover, settings)
    : undefined;
  const engine =
    joined?.engine ??
    (await Engine.create({ canvas, generator, generators: [keptMinecraftTerrain], ...settings, timeOfDay }));
  const page = new Page(engine, joined?.world);
  const { player } = page;

  // After a reload the save knows the player's place more exactly, and more recently, than the URL.
  const hasSavedPlayer = rememberPlayer(engine, player);
  // A teleport holds the player where it was left, even if that was in mid-air.
  if (hasSavedPlayer) engine.teleport(...engine.camera.position);
  if (!(reloaded && hasSavedPlayer)) showView(engine, player, view);
  rescueFromFalls(page);
  keepAboveNewLand(page);

  mountPanel(page, new AddressBar(page, hud));
  if (joined) joined.mount(page);
  else mountWorlds(page);
  mountTools(page);
  mountFiles(page);
  mountChests(page);
  const sounds = mountSound(page);
  const wildlife = mountWildlife(page, sounds);
  const effects = mountEffects(page, sounds);

  for (const text of [...problems, ...engine.notices.map(({ message }) => message)])
    page.notify(text, 'warning');
  engine.on('notice', ({ message }) => page.notify(message, 'warning'));
  page.hud.hidden = hud === false;
  document.body.append(page.hud);
  Object.assign(window, { engine, player, wildlife, sounds }, effects);
}

const cover = document.querySelector<HTMLElement>('#cover')!;
start(document.querySelector('canvas')!, cover).then(
  () => cover.remove(),
  (error) => showFailure(cover, error),
);

// A link that is pasted over this page's address differs only in its fragment, and would load nothing.
addEventListener('hashchange', () => (isShared || namesSharedWorld()) && location.reload());

// Only a built site has a service worker. Where storage is forbidden, the page simply needs the network.
if (import.meta.env.PROD) navigator.serviceWorker?.register('service-worker.js').catch(() => {});

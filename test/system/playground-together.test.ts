import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFlatGenerator, MemoryStore, openWorld } from 'chunkwright';
import { openMinecraftSave } from 'chunkwright/formats';
import { joinWorld, WorldAdmin } from 'chunkwright/net';
import { createServer } from 'chunkwright/server';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';
import { PROJECT, run } from '../support/installed-app.ts';
import { loose, meadowSave } from '../support/minecraft-saves.ts';
import { packZip, png, stripOf } from '../support/model-files.ts';
import {
  blockAt,
  cameraOf,
  drop,
  pixelOf,
  steadyLockedMouse,
  ticks,
  whenReady,
} from '../support/playground.ts';

const QUERY = '?viewDistance=24&animate=false&quality=low&maxPixels=60000';
const DESKTOP = { viewport: { width: 800, height: 480 } };
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };
const HOSTILE = `<img src=x onerror="window.owned=1"> &lt; fvex 7`;

const [first, second] = [useBrowser(), useBrowser()];
const scratch = (name) => join(inject('scratch'), `together-${name}`);
let server;
const start = async (port) =>
  (server = await createServer({
    port,
    data: scratch('data'),
    page: scratch('site'),
    limits: { players: 3 },
  }));

beforeAll(async () => {
  await run(PROJECT, 'npx', '--no', '--', 'vite', 'build', '--outDir', scratch('site'));
  await start(0);
});
afterAll(() => server.close());

const addWorld = (name) => server.addWorld({ name, generator: createFlatGenerator() });
const soon = (read) => expect.poll(read, { timeout: 30_000 });
const textOf = (page, selector) => soon(() => page.locator(selector).allTextContents());
const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
const rowOf = (page, text) => page.locator('dialog li', { hasText: text });
const stateIs = (page, label) => textOf(page, '.save-indicator .state').toEqual([label]);

async function giveName(page, name) {
  await page.getByLabel('What should the others call you?').fill(name);
  await page.keyboard.press('Enter');
  return page;
}

const enter = async (browser, link, name, options = DESKTOP) =>
  whenReady(await giveName(await browser.open(link.replace('#', `${QUERY}#`), options), name));

/** The share of a patch of the screen, around a point of the world, that differs between two pictures. */
function changeAround([x, y], before, after) {
  const patch = [-4, 0, 4].flatMap((dx) => [-4, 0, 4].map((dy) => [x + dx, y + dy]));
  const differs = (at) =>
    before.at(...at).some((value, channel) => Math.abs(value - after.at(...at)[channel]) > 12);
  return patch.filter(differs).length / patch.length;
}

/** Whether the other player's chest is drawn: the picture there changes when only their figure is hidden. */
async function seesOther(page) {
  const [x, y, z] = await page.evaluate(() => [...engine.world.players.values()][0].position);
  const pictures = [];
  for (const isShown of [false, true]) {
    await page.evaluate((isShown) => {
      const [{ entity }] = engine.world.players.values();
      window.avatar ??= entity.model;
      entity.model = isShown && window.avatar;
    }, isShown);
    await ticks(page, 2);
    await page.evaluate(() => engine.whenIdle());
    pictures.push(await picture(page));
  }
  return changeAround(await pixelOf(page, [x, y + 1.1, z]), ...pictures) > 0.7;
}

test('two people meet, chat and build through a restart, until one link is revoked', async () => {
  for (const { allow } of [first, second]) allow(/Failed to load resource|WebSocket/);
  const { owner } = await addWorld('<i>Harbour</i>');
  const ada = await enter(first, owner, 'Ada', {
    ...DESKTOP,
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  expect(new URL(ada.url()).hash).toMatch(/^#world=[\w-]+$/);
  await ada.keyboard.press('l');
  await press(ada, 'Invite…');
  await textOf(ada, 'dialog h2').toEqual(['<i>Harbour</i>']);
  await rowOf(ada, 'Yours').waitFor();
  await ada.getByLabel('Whom it is for').fill('For Grace');
  await press(ada, 'New link');
  await ada.getByText('Link copied').waitFor();
  const link = await ada.evaluate(() => navigator.clipboard.readText());
  await ada.keyboard.press('Escape');

  // The newcomer stands apart, and looks at the one who was there.
  const name = '<b>Grace</b>';
  const grace = await enter(second, link, name);
  const told = [];
  grace
    .context()
    .on('request', (request) => told.push(request.url().split('#')[0], request.headers().referer));
  await textOf(ada, '.chat li').toEqual([`${name} joined`]);
  const gap = async () => {
    const [a, b] = [(await cameraOf(ada)).position, (await cameraOf(grace)).position];
    return Math.hypot(...a.map((part, axis) => part - b[axis]));
  };
  expect(await gap()).toBeGreaterThan(3);
  expect(await seesOther(grace)).toBe(true);

  const stance = () => [
    engine.camera.mode,
    engine.camera.position,
    player.hotbar.selected,
    player.character.flying,
  ];
  const before = await grace.evaluate(stance);
  await grace.keyboard.press('t');
  await grace.keyboard.type(HOSTILE);
  await grace.keyboard.press('Enter');
  for (const page of [ada, grace]) {
    await textOf(page, '.chat .said').toEqual([`${name}: ${HOSTILE}`]);
    expect(await page.locator('.chat :is(img, b), dialog, .tool-hint:visible').count()).toBe(0);
  }
  expect(await grace.evaluate(stance)).toEqual(before);

  await grace.evaluate(
    () => (engine.teleport(300.5, 1.62, 0.5), Object.assign(engine.camera, { yaw: 0, pitch: 0 })),
  );
  await ada.waitForFunction(() => [...engine.world.players.values()][0].position[0] === 300.5);
  await ada.keyboard.press('l');
  await press(rowOf(ada, name), 'Jump to');
  await soon(gap).toBeCloseTo(5);
  await soon(() => seesOther(ada)).toBe(true);

  // Each builds one block with the mouse, and undo takes back only one's own.
  const [adas, graces] = [
    [300, 0, -3],
    [300, 0, -1],
  ];
  const bothSee = async (...names) => {
    for (const page of [ada, grace])
      await soon(async () => [await blockAt(page, adas), await blockAt(page, graces)]).toEqual(names);
  };
  async function place(page, slot, pitch) {
    await steadyLockedMouse(page);
    await page.keyboard.press(slot);
    await page.evaluate((pitch) => ((engine.camera.pitch = pitch), engine.whenIdle()), pitch);
    await page.mouse.click(400, 300);
    await page.waitForFunction(() => document.pointerLockElement);
    await page.mouse.click(400, 300, { button: 'right' });
    // The headless shell keeps a core busy for as long as the mouse is locked.
    await page.evaluate(() => document.exitPointerLock());
  }
  await place(grace, '5', -1);
  await place(ada, '3', -0.68);
  await bothSee('planks', 'bricks');
  await grace.keyboard.press('Control+z');
  await bothSee('planks', 'air');
  await stateIs(grace, 'Saved');

  await server.close();
  await stateIs(grace, 'Reconnecting…');
  await grace.keyboard.press('Control+y');
  await stateIs(grace, 'Reconnecting… · 1 unsaved');
  await start(server.port);
  await stateIs(grace, 'Saved');
  await bothSee('planks', 'bricks');
  await textOf(ada, '.chat .event').toEqual([`${name} joined`]);

  // A reload asks nothing, and brings back the same player at the same place.
  const identity = () => [engine.world.me, engine.camera.position.map(Math.floor), player.hotbar.selected];
  const was = await grace.evaluate(identity);
  await grace.reload();
  expect(await (await whenReady(grace)).evaluate(identity)).toEqual(was);
  expect(told.length).toBeGreaterThan(4);
  expect(told.filter((text) => text?.includes(link.slice(-32)))).toEqual([]);
  const stored = await grace.evaluate(async () => {
    await navigator.serviceWorker.ready;
    const cache = await caches.open((await caches.keys())[0]);
    return [navigator.serviceWorker.controller !== null, (await cache.keys()).map(({ url }) => url).join()];
  });
  expect(stored).toEqual([true, expect.not.stringMatching(/\/(api|matchmake)\//)]);

  await ada.keyboard.press('l');
  await press(rowOf(ada, name), 'Roll back…');
  await press(ada, 'Roll back');
  await bothSee('planks', 'air');
  await press(ada, 'Invite…');
  await press(rowOf(ada, 'For Grace'), 'Revoke…');
  await press(ada, 'Revoke');
  await stateIs(grace, 'Disconnected');
  await textOf(grace, '.offer').toEqual([expect.stringContaining('Your link has been revoked.')]);
  await press(grace, 'Join again');
  await grace.getByRole('heading', { name: 'This link does not work' }).waitFor();
  expect([await ada.evaluate(() => window.owned), await rowOf(ada, 'For Grace').count()]).toEqual([
    undefined,
    0,
  ]);
});

test("an owner's models, blocks, tools and clock reach a visitor on a phone, who can only look and talk", async () => {
  const { owner, visitor } = await addWorld('Gallery');
  const [ada, guest] = await Promise.all([
    enter(first, owner, 'Ada'),
    enter(second, visitor, 'Guest', PHONE),
  ]);
  await stateIs(guest, 'Visiting');
  await guest.locator('.chat-chip').tap();
  await guest.keyboard.type('Hello');
  await guest.getByRole('button', { name: 'Send' }).tap();
  await textOf(ada, '.chat .said').toEqual(['Guest: Hello']);
  await guest.evaluate(() => void (engine.camera.pitch = -0.9));
  await guest.touchscreen.tap(180, 400);
  await guest.getByText('Visitors can look and talk').waitFor();

  const AROUND = { min: [-40, -4, -40], max: [40, 48, 40] };
  const census = (page) =>
    page.evaluate(async ({ min, max }) => {
      const release = await engine.world.loadRegion({ min, max });
      const counts = {};
      for (let y = min[1]; y < max[1]; y++) {
        for (let z = min[2]; z < max[2]; z++) {
          for (let x = min[0]; x < max[0]; x++) {
            const { name } = engine.blocks.get(engine.world.getBlock(x, y, z));
            counts[name] = (counts[name] ?? 0) + 1;
          }
        }
      }
      return (release(), counts);
    }, AROUND);
  let last = await census(ada);
  const arrives = async () => {
    await soon(() => census(ada)).not.toEqual(last);
    last = await census(ada);
    await soon(() => census(guest)).toEqual(last);
  };

  await ada.keyboard.press('b');
  await ada.mouse.click(400, 330);
  await arrives();
  await ada.keyboard.press('x');
  for (const x of [250, 330]) await ada.mouse.click(x, 300);
  for (const key of ['PageUp', '5', 'Enter']) await ada.keyboard.press(key);
  await arrives();
  await ada.keyboard.press('Escape');
  await ada.getByRole('button', { name: 'Files' }).click();
  await press(ada, 'Try the sample model');
  await press(ada, 'Stamp');
  await arrives();
  await press(ada, 'Close the model');

  writeFileSync(scratch('tile.png'), png([[0, 65_535]], 16));
  await drop(ada, scratch('tile.png'));
  await press(ada, 'Make a block');
  await ada.evaluate(() => engine.world.setBlock(9, 9, 9, player.hotbar.block));
  await arrives();
  const texture = () => [...engine.blocks.get(engine.world.getBlock(9, 9, 9)).textures[0].data];
  expect(await guest.evaluate(texture)).toEqual(await ada.evaluate(texture));

  await ada.getByRole('button', { name: 'Files' }).click();
  await ada.getByRole('button', { name: 'View', exact: true }).click();
  await ada.locator('.tp-lblv', { hasText: 'Time of day' }).locator('input').fill('18');
  await ada.keyboard.press('Enter');
  await soon(() => guest.evaluate(() => engine.timeOfDay)).toBeCloseTo(0.75, 1);

  await ada.locator('.players-chip').click();
  await press(rowOf(ada, 'Guest'), 'Remove…');
  await press(ada, 'Remove');
  await guest.getByRole('button', { name: 'Join again' }).tap();
  await guest.getByRole('heading', { name: 'You were removed from this world' }).waitFor();
});

test("an owner uploads one of the browser's worlds and a file, and downloads the shared one", async () => {
  first.allow(/Failed to load resource/);
  const { owner } = await addWorld('Quay');
  const page = await whenReady(await first.open(`${server.url}${QUERY}&generator=flat`, DESKTOP));
  await page.evaluate(() => {
    engine.world.setBlock(1, 2, 3, engine.blocks.id('lamp'));
    return engine.saves.rename(engine.saves.current.id, 'Shed');
  });
  expect(
    await page.evaluate(() => performance.getEntries().filter(({ name }) => /together-/.test(name))),
  ).toEqual([]);
  // Only the fragment changes, as when a link is pasted over the address.
  await page.evaluate((hash) => void (location.hash = hash), new URL(owner).hash);
  await whenReady(await giveName(page, 'Ada'));
  await page.evaluate(() => engine.world.setBlock(4, 5, 6, engine.blocks.id('bricks')));

  await page.locator('.save-indicator').click();
  await rowOf(page, 'Yours').waitFor();
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download this world')]);
  expect(download.suggestedFilename()).toBe('Quay.chunkworld');
  const copy = await openWorld({ store: new MemoryStore() });
  await copy.saves.open((await copy.saves.import(readFileSync(await download.path()))).id);
  await copy.loadRegion({ min: [0, 0, 0], max: [8, 8, 8] });
  expect(copy.getBlock(4, 5, 6)).toBe(copy.blocks.id('bricks'));
  await copy.saves.rename(copy.saves.current.id, 'Quay again');

  async function upload(buffer) {
    const [picker] = await Promise.all([
      page.waitForEvent('filechooser'),
      press(page, 'Upload a .chunkworld…'),
    ]);
    await picker.setFiles({ name: 'a.chunkworld', mimeType: 'application/octet-stream', buffer });
  }
  await upload(Buffer.from('no world'));
  await page.getByText('The file cannot be shared').waitFor();
  await upload(Buffer.from(await copy.saves.export()));
  await copy.close();
  await rowOf(page, 'Quay again').waitFor();
  await press(page, 'Upload one of my worlds…');
  await press(rowOf(page, 'Shed'), 'Upload');
  await press(rowOf(page, /ShedShared · Owner/), 'Open');
  await page.getByRole('heading', { name: 'Shed' }).waitFor();
  expect(await page.locator('#player-name').inputValue()).toBe('Ada');
  await press(page, 'Join');
  await page.waitForFunction(() => window.engine);
  await soon(() => blockAt(page, [1, 2, 3])).toBe('lamp');

  // A second tab is a second player, and does not throw the first out.
  const tab = await giveName(await first.open(page.url(), { context: page.context() }), 'Twin');
  await textOf(page, '.chat li').toEqual(['Twin joined']);
  await tab.close();
  await stateIs(page, 'Saved');
});

test('whoever cannot get in is told why, and what to do', async () => {
  first.allow(/Failed to load resource/);
  const { owner, builder, visitor } = await addWorld('Crowded');
  const page = await first.open('about:blank', { serviceWorkers: 'block' });
  async function meets(address, title, name) {
    await page.goto('about:blank');
    await page.goto(address);
    if (name) await giveName(page, name);
    await textOf(page, '#cover[role=alert] h1').toEqual([title]);
    expect(await page.locator('#cover li').count()).toBeGreaterThan(0);
  }

  await meets(`${server.url}#world=home`, 'You need a link to this world');
  await meets(builder.slice(0, -5), 'This link is not whole');
  await meets(builder.slice(0, -32) + 'x'.repeat(32), 'This link does not work');
  await meets(inject('serverUrl') + '/' + new URL(builder).hash, 'This site has no shared worlds');

  const crowd = await Promise.all([1, 2, 3].map(() => joinWorld(visitor)));
  await meets(builder, 'This world is full', 'Late');
  await Promise.all(crowd.map((bot) => bot.close()));

  await page.route('**/matchmake/**', (route) =>
    route.continue({ postData: { ...route.request().postDataJSON(), protocol: 0 } }),
  );
  await meets(builder, 'This page and the server differ in version', 'Old');
  await page.route('**/api/**', (route) => route.abort());
  await meets((await new WorldAdmin(owner).createLink('builder')).url, 'The server does not answer');
});

test('a guest stands at the spawn of a hosted Minecraft save', async () => {
  const { visitor } = await server.addWorld({
    minecraft: await openMinecraftSave(loose(await meadowSave())),
  });
  const page = await enter(first, visitor, 'Ada');
  expect((await cameraOf(page)).position[1]).toBeCloseTo(9.62);
  expect([await blockAt(page, [3, 9, -5]), await blockAt(page, [-3, 0, 3])]).toEqual([
    'minecraft:gold_block',
    'minecraft:tuff',
  ]);
});

test("an owner's resource pack is worn by those who join, and a visitor takes it off only for themselves", async () => {
  const { owner, visitor } = await addWorld('Dressed');
  const ada = await enter(first, owner, 'Ada');
  writeFileSync(scratch('Embers.zip'), packZip({ stone: stripOf([[255, 0, 0]]) }));
  await drop(ada, scratch('Embers.zip'));
  await ada.getByText('The others see that when they next join.').waitFor();
  await ada.close();

  const bo = await enter(first, visitor, 'Bo');
  const redOfStone = ({ blocks } = engine) =>
    blocks.skin(blocks.get(blocks.id('stone'))).textures[0].data?.[0];
  await soon(() => bo.evaluate(redOfStone)).toBe(255);
  for (const button of ['Files', 'Take off together-Embers']) await press(bo, button);
  await bo.getByText('only for you').waitFor();
  expect([await bo.evaluate(redOfStone), (await new WorldAdmin(owner).resourcePack()).name]).toEqual([
    undefined,
    'together-Embers',
  ]);
});

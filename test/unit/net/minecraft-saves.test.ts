import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openWorld } from 'chunkwright';
import { openMinecraftSave } from 'chunkwright/formats';
import { WorldAdmin } from 'chunkwright/net';
import { createServer } from 'chunkwright/server';
import { expect, onTestFinished, test } from 'vitest';
import { readTerrainFile } from '../../../src/net/admin.ts';
import { loose, meadowSave, regionsOf } from '../../support/minecraft-saves.ts';
import { HOME, nameAt, until, useServer } from './support.ts';

const server = useServer();
const door = (x, y, z) =>
  x === 600 && z === 0 && y < 2
    ? `birch_door[facing=east,half=${y ? 'upper' : 'lower'},hinge=left,open=false,powered=false]`
    : 'air';
const minecraft = await openMinecraftSave(
  loose({ ...(await meadowSave()), ...(await regionsOf([[37, 0]], door)) }),
);
const host = () => server.addWorld({ minecraft, generator: undefined });

test('players see a hosted save, build on it, and find it again after a restart', async () => {
  const { builder, visitor } = await host();
  const [ada, bo] = [await server.join(builder), await server.join(visitor)];
  expect(ada.name).toBe('Meadow');
  await Promise.all([ada.loadRegion(HOME), bo.loadRegion(HOME)]);
  expect([nameAt(bo, -20, 0, 20), nameAt(bo, 3, 9, -5)]).toEqual(['minecraft:tuff', 'minecraft:gold_block']);
  ada.setBlock(0, 8, 0, ada.getBlock(3, 9, -5));
  ada.breakBlock(3, 9, -5);
  await ada.flush();
  await until(() =>
    expect([nameAt(bo, 0, 8, 0), nameAt(bo, 3, 9, -5)]).toEqual(['minecraft:gold_block', 'air']),
  );

  // A region that is asked for while the server is away comes when it is back.
  const far = { min: [600, 0, 0], max: [601, 2, 1] };
  let loading;
  await server.restart(async () => {
    loading = ada.loadRegion(far);
    await until(() => expect(ada.status).toBe('reconnecting'));
  });
  await loading;
  await until(() => expect(ada.status).toBe('connected'));
  expect(ada.useBlock(600, 0, 0)).toBe(true);
  await ada.flush();
  const late = await server.join(visitor);
  await Promise.all([late.loadRegion(HOME), late.loadRegion(far)]);
  await until(() => expect(nameAt(late, 600, 1, 0)).toMatch(/^minecraft:birch_door.*open=true/));
  expect([nameAt(late, 0, 8, 0), nameAt(late, 3, 9, -5), nameAt(late, 3, 10, -5)]).toEqual([
    'minecraft:gold_block',
    'air',
    'minecraft:gold_block',
  ]);
});

test('its files need a link that is still valid', async () => {
  const admin = new WorldAdmin((await host()).owner);
  const { id, url } = await admin.createLink('visitor');
  const region = minecraft.files[1];
  expect(await (await readTerrainFile(url, region)).arrayBuffer()).toEqual(
    await (await minecraft.read(region)).arrayBuffer(),
  );
  await admin.revokeLink(id);
  await expect(readTerrainFile(url, region)).rejects.toThrow(/link/);
  expect((await fetch(new URL(`api/terrain/${region}`, url))).status).toBe(401);
});

test("its files never lie in the page's folder", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'chunkwright-saves-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [page, data] = [join(folder, 'page'), join(folder, 'data')];
  mkdirSync(page);
  await server.restart(async () => {
    const options = { port: 0, page, data, terrainFolder: join(page, 'land'), world: { minecraft } };
    await expect(createServer(options)).rejects.toThrow(/anyone could read it/);
  });
  expect(readdirSync(page)).toEqual([]);
});

test('a world is taken only if the server has the save under it', async () => {
  const admin = new WorldAdmin((await host()).owner);
  const exportOn = async ({ generator }) => (await openWorld({ generator, store: false })).saves.export();
  const other = await openMinecraftSave(loose(await regionsOf([[0, 0]], () => 'tuff')));
  await expect(admin.upload(await exportOn(other))).rejects.toThrow(/lacks the Minecraft save/);
  await expect(admin.upload(await exportOn(minecraft))).resolves.toBeTruthy();
});

import { deflateSync } from 'node:zlib';
import { resourcePackOf, setResourcePack } from 'chunkwright';
import { readResourcePack } from 'chunkwright/formats';
import { WorldAdmin } from 'chunkwright/net';
import { expect, test } from 'vitest';
import { parseLink } from '../../../src/net/link.ts';
import { packZip, stripOf } from '../../support/model-files.ts';
import { useServer } from './support.ts';

const server = useServer();
const { warnings: _, ...pack } = await readResourcePack(
  packZip({ stone: stripOf([[200, 0, 0]]) }, 'Rubies/'),
);

test("an owner's pack reaches every player, outlives edits and a restart, and goes with the world's file", async () => {
  const { owner, visitor } = await server.addWorld();
  const [admin, guest] = [new WorldAdmin(owner), new WorldAdmin(visitor)];
  const ada = await server.join(owner);
  expect(await guest.resourcePack()).toBeUndefined();
  await admin.setResourcePack(pack);
  ada.setBlock(0, 0, 0, 1);
  await ada.flush();
  await server.restart();
  expect(await guest.resourcePack()).toEqual(pack);

  const copy = new WorldAdmin(await admin.upload(await admin.download()));
  await admin.setResourcePack(undefined);
  expect([await guest.resourcePack(), await copy.resourcePack()]).toEqual([undefined, pack]);
});

test("a player's own pack changes their view alone", async () => {
  const { builder, visitor } = await server.addWorld();
  const bo = await server.join(visitor);
  setResourcePack(bo, pack);
  const stone = bo.blocks.skin(bo.blocks.get(bo.blocks.id('stone')));
  expect([stone.textures[0].data[0], resourcePackOf(bo), bo.unconfirmed]).toEqual([200, pack, 0]);
  const admin = new WorldAdmin(builder);
  for (const change of [pack, undefined])
    await expect(admin.setResourcePack(change)).rejects.toThrow('owner');
  expect(await admin.resourcePack()).toBeUndefined();
  await bo.close();
});

test('a damaged or too large pack is refused, and leaves the one before', async () => {
  const { owner } = await server.addWorld();
  const [admin, { server: address, token }] = [new WorldAdmin(owner), parseLink(owner)];
  const post = async (body) => {
    const headers = { authorization: `Bearer ${token}` };
    return (await fetch(`${address}api/world/pack`, { method: 'POST', headers, body })).status;
  };
  await admin.setResourcePack(pack);
  expect([await post(''), await post(deflateSync('no pack'))]).toEqual([422, 422]);
  expect(await post(deflateSync(Buffer.alloc(2 ** 25 + 1)))).toBe(413);
  expect(await admin.resourcePack()).toEqual(pack);
});

// What the server needs of a database. SQLite runs it in test/unit, and PostgreSQL in test/system.
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createFlatGenerator, MemoryStore, openWorld } from 'chunkwright';
import { expect, onTestFinished, test, vi } from 'vitest';
import { backUp, restore } from '../../src/server/database/backup.ts';
import { Links } from '../../src/server/database/links.ts';
import { openDatabase } from '../../src/server/database/open-database.ts';
import { SqlStore } from '../../src/server/database/sql-store.ts';
import { seededRandom } from './random.ts';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'chunkwright-server-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** What one server process has. */
async function connect(options, leaseMilliseconds) {
  const database = await openDatabase(options);
  const store = new SqlStore(database, leaseMilliseconds);
  onTestFinished(() => store.close().then(() => database.close()));
  return { database, store, links: new Links(database) };
}

const records = (entries) =>
  new Map(Object.entries(entries).map(([key, bytes]) => [key, bytes && Uint8Array.from(bytes)]));

/** `createDatabase` gives the options of a new, empty one. */
export function databaseSuite(createDatabase) {
  test('random writes leave what they leave in a MemoryStore', async () => {
    const [{ store }, truth] = [await connect(await createDatabase()), new MemoryStore()];
    const random = seededRandom(15);
    const ids = ['home', "it's", 'größe'];
    const odd = ['header', '', 'nul\0', "'); DROP TABLE chunkwright_records; --", '$1', '🧱'];
    for (const id of ids) await store.lock(id, 0);
    for (let step = 0; step < 40; step++) {
      const id = ids[random.int(3)];
      const keys = [...odd, ...Array.from({ length: random.int(150) }, () => `${random.int(200)},0,-1`)];
      const bytes = () => Uint8Array.from({ length: random.int(40) }, () => random.int(256)).subarray(1);
      const changes = new Map(
        keys.map((key) => [key, key === 'header' || random.int(5) ? bytes() : undefined]),
      );
      if (step % 13 === 12) await Promise.all([store.delete(id), truth.delete(id)]);
      else expect(await store.write(id, changes)).toBe(await truth.write(id, changes));
      expect(await store.read(id)).toEqual(await truth.read(id));
    }
    expect(await store.headers()).toEqual(await truth.headers());
  });

  test('writes land in the order of the calls, and one that fails leaves nothing', async () => {
    const { store, database } = await connect(await createDatabase());
    await store.lock('home', 0);
    await Promise.all([1, 2, 3, 4, 5].map((value) => store.write('home', records({ header: [value] }))));
    // With a table gone, a delete fails at its second statement.
    await database.run('DROP TABLE chunkwright_links');
    await expect(store.delete('home')).rejects.toThrow('chunkwright_links');
    expect(await store.read('home')).toEqual(records({ header: [5] }));
    expect(await store.write('home', records({ header: [6] }))).toBe(true);
  });

  test('a world saved through it opens with its edits in another process', async () => {
    const options = await createDatabase();
    const [first, second] = [await connect(options), await connect(options)];
    const world = await openWorld({ store: first.store, id: 'home', generator: createFlatGenerator() });
    world.setBlock(5, 100, -70, world.blocks.id('glass'));
    await world.close();
    const again = await openWorld({ store: second.store, id: 'home' });
    await again.loadRegion({ min: [5, 100, -70], max: [6, 101, -69] });
    expect([again.getBlock(5, 100, -70), again.saves.current.isGuest]).toEqual([
      again.blocks.id('glass'),
      false,
    ]);
    await again.close();
  });

  test('one process owns a world at a time, and only it can write', async () => {
    const options = await createDatabase();
    const all = [await connect(options), await connect(options), await connect(options)];
    const locks = await Promise.all(all.map(({ store }) => store.lock('home', 0)));
    expect(locks.filter(Boolean)).toHaveLength(1);
    const [owner, other] = [all[locks.findIndex(Boolean)].store, all[locks.indexOf(undefined)].store];
    expect(await owner.lock('home', 0)).toBeUndefined();
    await owner.write('home', records({ header: [1] }));
    await expect(other.write('home', records({ header: [2] }))).rejects.toThrow('not owned');
    await expect(other.delete('home')).rejects.toThrow('not owned');
    const waiting = other.lock('home', 30_000);
    locks.find(Boolean)();
    expect(await waiting).toBeTypeOf('function');
    expect(await other.read('home')).toEqual(records({ header: [1] }));
  });

  test('an owner that stalls is replaced, and can write no more even when its successor has gone', async () => {
    const options = await createDatabase();
    const [{ store: stale }, { store: next }] = [await connect(options, 50), await connect(options)];
    const lost = [];
    stale.leases.onLost = (world) => lost.push(world);
    await stale.lock('home', 0);
    stale.leases.stop();
    const unlock = await next.lock('home', 30_000);
    await next.write('home', records({ header: [2] }));
    await expect(stale.write('home', records({ header: [1] }))).rejects.toThrow('not owned');
    unlock();
    await next.close();
    await expect(stale.write('home', records({ header: [1] }))).rejects.toThrow('not owned');
    expect([await next.read('home'), lost]).toEqual([records({ header: [2] }), ['home']]);
  });

  test('an owner that writes nothing renews its lease, and learns when that is taken', async () => {
    const { store, database } = await connect(await createDatabase(), 80);
    const lost = [];
    store.leases.onLost = (world) => lost.push(world);
    await Promise.all([store.lock('kept', 0), store.lock('taken', 0)]);
    const expiry = async () =>
      (await database.rows("SELECT expires FROM chunkwright_leases WHERE world = 'kept'"))[0].expires;
    const first = await expiry();
    await database.run("UPDATE chunkwright_leases SET holder = 'another' WHERE world = 'taken'");
    await vi.waitUntil(async () => (await expiry()) > first && lost.length > 0, { timeout: 30_000 });
    expect(lost).toEqual(['taken']);
  });

  test('a link opens its own world in its own role, until it is revoked', async () => {
    const { links } = await connect(await createDatabase());
    const [owner, builder] = [
      await links.create('home', 'owner'),
      await links.create('home', 'builder', "A'nn"),
    ];
    expect(await links.find(builder.token)).toEqual(builder);
    const secret = builder.token.split('.')[1];
    expect(Buffer.from(secret, 'base64url')).toHaveLength(24);
    const wrong = [
      `other.${secret}`,
      `home.${[...secret].reverse().join('')}`,
      builder.id,
      'home.',
      undefined,
      {},
    ];
    for (const token of wrong) expect(await links.find(token)).toBeUndefined();
    await links.revoke('other', builder.id);
    expect(await links.list('home')).toHaveLength(2);
    await links.revoke('home', builder.id);
    expect([await links.find(builder.token), await links.list('home')]).toEqual([undefined, [owner]]);
  });

  test('processes that start together agree on their links', async () => {
    const options = await createDatabase();
    const all = await Promise.all([1, 2, 3].map(() => connect(options)));
    await Promise.all(all.map(({ store }) => store.create('home', records({ header: [1] }))));
    const found = await Promise.all(all.map(({ links }) => links.labelled('home', 'owner', 'First')));
    expect(found).toEqual(Array(3).fill(found[0]));
  });

  test('two owners cannot revoke each other at once', async () => {
    const { links } = await connect(await createDatabase());
    const owners = [await links.create('home', 'owner'), await links.create('home', 'owner')];
    const results = await Promise.all(owners.map(({ id }) => links.revoke('home', id)));
    expect([results.sort(), (await links.list('home')).length]).toEqual([[false, true], 1]);
  });

  test('a backup that is taken during writes is of one moment, and restores with its links', async () => {
    const [from, to, folder] = [await createDatabase(), await createDatabase(), scratchFolder()];
    const { store, links } = await connect(from);
    const link = await links.create('home', 'owner');
    const keys = ['', 'header', ...Array.from({ length: 600 }, (_, index) => `${index},0,0`)];
    const stepOf = (step) => new Map(keys.map((key) => [key, new Uint8Array([step, key.length])]));
    await store.create('idle', stepOf(7));
    await store.lock('home', 0);
    await store.write('home', stepOf(0));
    const file = join(folder, 'backup.sqlite');
    let summary;
    const done = backUp(file, from).then((result) => (summary = result));
    for (let step = 1; step < 256 && !summary; step++) await store.write('home', stepOf(step));
    expect(await done).toEqual({ worlds: 2, records: 2 * keys.length, links: 1 });
    expect([readdirSync(folder), statSync(file).mode & 0o077]).toEqual([['backup.sqlite'], 0]);

    expect(await restore(file, to)).toEqual(summary);
    const restored = await connect(to);
    const home = await restored.store.read('home');
    expect([home, await restored.store.read('idle')]).toEqual([stepOf(home.get('header')[0]), stepOf(7)]);
    expect(await restored.links.find(link.token)).toEqual(link);
    expect(await restored.store.lock('home', 0)).toBeTypeOf('function');

    await expect(restore(file, to)).rejects.toThrow('already has worlds');
    await expect(backUp(file, from)).rejects.toThrow('exists already');
    writeFileSync(file, 'Shopping list');
    await expect(restore(file, to)).rejects.toThrow('It is not a backup');
  });

  test('a database of a later version is refused', async () => {
    const options = await createDatabase();
    await (await connect(options)).database.run('UPDATE chunkwright_schema SET version = version + 1');
    await expect(openDatabase(options)).rejects.toThrow('a later version of Chunkwright');
  });
}

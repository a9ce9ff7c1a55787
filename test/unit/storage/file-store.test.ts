import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FileStore } from 'chunkwright';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { openGame, reopen } from './helpers.ts';

let parent, folder, file;
beforeEach(() => {
  parent = mkdtempSync(join(tmpdir(), 'chunkwright-store-'));
  folder = join(parent, 'new', 'worlds');
  file = join(folder, 'home.chunklog');
});
afterEach(() => rmSync(parent, { recursive: true, force: true }));

const write = (store, id, records, guard) =>
  store.write(
    id,
    new Map(
      Object.entries(records).map(([key, text]) => [key, text === undefined ? text : Buffer.from(text)]),
    ),
    guard,
  );
const texts = (records) =>
  Object.fromEntries([...records].map(([key, bytes]) => [key, Buffer.from(bytes).toString()]));
const read = async (id = 'home') => texts(await new FileStore(folder).read(id));

test('a world with an id is saved in a folder by default, and a second opener builds in a copy', async () => {
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(parent);
  const first = await openGame({ id: 'home' }).finally(() => cwd.mockRestore());
  first.put(0, 0, 0, 'stone');
  const store = new FileStore(join(parent, 'chunkwright-worlds'));
  const second = await reopen(first, { store });
  expect([second.at(0, 0, 0), second.saves.current.id, second.notices]).toEqual(['stone', 'home', []]);
  expect(await store.lock('home', 0)).toBeUndefined();
  await second.world.close();
  expect(readdirSync(join(parent, 'chunkwright-worlds'))).toEqual(['home.chunklog']);
  expect(() => new FileStore('')).toThrow('folder must be a path');
});

test('any id stays inside the folder, and apart from its likes', async () => {
  const store = new FileStore(folder);
  expect([await store.headers(), await store.read('home')]).toEqual([new Map(), new Map()]);
  const ids = ['home', 'Home', '../up', '__/up', '雪'.repeat(100), '(preview)'];
  expect(await Promise.all(ids.map((id) => write(store, id, { header: id })))).toEqual(ids.map(() => false));
  writeFileSync(join(folder, 'notes.txt'), 'not a world');
  await store.delete('Home');
  expect(texts(await store.headers())).toEqual(Object.fromEntries(ids.toSpliced(1, 1).map((id) => [id, id])));
  expect([
    readdirSync(join(parent, 'new')),
    await write(store, 'home', {}),
    await write(store, 'Home', {}),
  ]).toEqual([['worlds'], true, false]);
});

test('a file that is cut off anywhere holds the last whole write, and takes the next', async () => {
  const store = new FileStore(folder);
  await write(store, 'home', { header: '1', a: 'one', b: 'two' });
  const first = statSync(file).size;
  await write(store, 'home', { header: '2', a: undefined, c: 'three' });
  const whole = readFileSync(file);
  expect(await read()).toEqual({ header: '2', b: 'two', c: 'three' });
  const torn = Array.from({ length: whole.length - first }, (_, extra) => whole.subarray(0, first + extra));
  for (const bytes of [...torn, Buffer.from(whole).fill(0, first), Buffer.from(whole).fill(0, first + 14)]) {
    writeFileSync(file, bytes);
    expect(await read()).toEqual({ header: '1', a: 'one', b: 'two' });
  }
  appendFileSync(file, Buffer.alloc(100));
  writeFileSync(file, whole.subarray(0, -1));
  await write(store, 'home', { b: '' });
  expect(await read()).toEqual({ header: '1', a: 'one', b: '' });
});

test('damage inside a frame costs only that record, and a file with a damaged frame length is left alone', async () => {
  const store = new FileStore(folder);
  for (const text of ['one', 'two', 'six'])
    await write(store, 'home', { header: text, [text]: text.toUpperCase() });
  const whole = readFileSync(file);
  writeFileSync(file, whole.with(whole.indexOf('TWO'), 88).with(whole.indexOf('ONE'), 88));
  expect(await read()).toEqual({ header: 'six', one: 'XNE', two: 'XWO', six: 'SIX' });

  const damaged = whole.with(whole.length / 3 + 1, 1);
  writeFileSync(file, damaged);
  await expect(write(new FileStore(folder), 'home', { a: '' })).rejects.toThrow(
    `damaged after byte ${whole.length / 3}`,
  );
  expect([readFileSync(file).equals(damaged), texts(await store.headers())]).toEqual([true, { home: '' }]);
});

test('a file is compacted as it grows, and keeps every record', async () => {
  const [store, random, expected] = [new FileStore(folder), seededRandom(1), {}];
  const sizes = [];
  for (let step = 0; step < 40; step++) {
    const change = {
      [random.int(5)]: random() < 0.2 ? undefined : String(step).padEnd(100_000),
      header: String(step),
    };
    await write(store, 'home', change);
    Object.assign(expected, change);
    sizes.push(statSync(file).size);
  }
  expect(await read()).toEqual(expected);
  expect(Math.max(...sizes)).toBeLessThan(1_200_000);
  expect(sizes.filter((size, step) => size < sizes[step - 1]).length).toBeLessThan(6);
});

test('a guard sees the header that another process wrote, and stops the write', async () => {
  const [mine, other, seen] = [new FileStore(folder), new FileStore(folder), []];
  const guard = {
    check: (header) => seen.push(header && Buffer.from(header).toString()) > 3 && JSON.parse('{'),
  };
  await write(mine, 'home', { header: 'mine' }, guard);
  await write(mine, 'home', { a: '' }, guard);
  await write(mine, 'home', { b: '' }, guard);
  await write(other, 'home', { header: 'theirs' });
  await expect(write(mine, 'home', { header: 'stale' }, guard)).rejects.toThrow(SyntaxError);
  expect([seen, await read()]).toEqual([
    [undefined, 'mine', 'mine', 'theirs'],
    { header: 'theirs', a: '', b: '' },
  ]);
});

test('a lock waits for its holder, and is void once that process has gone', async () => {
  const store = new FileStore(folder);
  const unlock = await store.lock('home', 0);
  const waiting = new FileStore(folder).lock('home', 20_000);
  expect(await store.lock('home', 30)).toBeUndefined();
  unlock();
  expect(await waiting).toBeTypeOf('function');

  const isGranted = async (owner, time = new Date()) => {
    writeFileSync(`${file}.lock`, String(owner));
    utimesSync(`${file}.lock`, time, time);
    return (await store.lock('home', 0)) !== undefined;
  };
  const dead = spawnSync(process.execPath, ['-e', '']).pid;
  expect([
    await isGranted(process.ppid, 0),
    await isGranted(dead),
    await isGranted(''),
    await isGranted(process.pid, 0),
  ]).toEqual([false, true, true, true]);
});

test('a failure of the file system is passed on, and the next call still runs', async () => {
  const store = new FileStore(folder);
  mkdirSync(file, { recursive: true });
  await expect(store.read('home')).rejects.toThrow('EISDIR');
  expect(await write(store, 'other', { header: 'other' })).toBe(false);
  await store.delete('nowhere');
  await expect(new FileStore(join(folder, 'other.chunklog')).headers()).rejects.toThrow('ENOTDIR');
  expect(() => new FileStore(7)).toThrow('folder must be a path, but is 7.');
});

test('a first frame is never taken for torn, and the cause of damage is kept', async () => {
  await write(new FileStore(folder), 'home', { header: 'one' });
  const whole = readFileSync(file);
  for (const bytes of [whole.subarray(0, 5), whole.subarray(0, -1), Buffer.alloc(whole.length)]) {
    writeFileSync(file, bytes);
    await expect(read()).rejects.toThrow('is damaged after byte 0, and was left as it is.');
  }
  expect((await read().catch((error) => error)).cause.message).toBe("A frame's length is damaged.");
  writeFileSync(file, whole.with(-1, 88));
  expect(await read()).toEqual({ header: 'onX' });
});

test('a large file is rewritten only once it has doubled, also by a later process, and without what was removed', async () => {
  const sizes = [];
  const store = new FileStore(folder);
  await write(store, 'home', { header: ''.padEnd(2e6), gone: '' });
  for (let step = 0; step < 7; step++) {
    await write(step === 1 ? new FileStore(folder) : store, 'home', {
      part: ''.padEnd(7e5),
      gone: undefined,
    });
    sizes.push(Math.round(statSync(file).size / 1e5));
    if (step === 3) expect(readFileSync(file).includes('gone')).toBe(false);
  }
  expect(sizes).toEqual([27, 34, 41, 27, 34, 41, 48]);
});

test('a lock from earlier in this process holds, and giving one back twice does no harm', async () => {
  const store = new FileStore(folder);
  const unlock = await store.lock('home', 0);
  const time = new Date(Date.now() - 500 * process.uptime());
  utimesSync(`${file}.lock`, time, time);
  expect(await store.lock('home', 0)).toBeUndefined();

  // Another user's process cannot be signalled, but is alive.
  writeFileSync(`${file}.lock`, '1');
  const kill = vi.spyOn(process, 'kill').mockImplementation(() => {
    throw Object.assign(new Error(), { code: 'EPERM' });
  });
  expect(await store.lock('home', 0).finally(() => kill.mockRestore())).toBeUndefined();
  unlock();
  unlock();
  expect(readdirSync(folder)).toEqual([]);
});

test('a file is named for its id', async () => {
  for (const id of ['my-home_2', 'My home']) await write(new FileStore(folder), id, { header: '' });
  expect(readdirSync(folder).sort()).toEqual([
    'my-home_2.chunklog',
    expect.stringMatching(/^my_home\.[\da-f]{8}\.chunklog$/),
  ]);
});

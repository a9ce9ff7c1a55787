import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { FormatError, openFolder } from '../../../src/formats/index.ts';

const text = (value) => new TextEncoder().encode(value);
const contents = async (data) =>
  Object.fromEntries(
    await Promise.all(
      (await openFolder(data)).map(async ({ path, read }) => [path, new TextDecoder().decode(await read())]),
    ),
  );
/** A view of the first entry in a zip's directory. */
const firstEntry = (zip) => new DataView(zip.buffer, Buffer.from(zip).indexOf('PK\x01\x02'));

test('a zip and loose files give the same entries, without litter', async () => {
  const expected = { 'a/b.txt': 'deflated '.repeat(99), 'a/ü.txt': 'stored', empty: '' };
  const zip = zipSync({
    a: { 'b.txt': text(expected['a/b.txt']), 'ü.txt': [text('stored'), { level: 0 }] },
    empty: text(''),
    '__MACOSX/a/._b.txt': text('litter'),
  });
  expect(await contents(zip)).toEqual(expected);
  const loose = [
    { path: '/a/b.txt', file: text(expected['a/b.txt']) },
    { path: 'a\\ü.txt', file: new Blob(['stored']) },
    new File([], 'empty'),
  ];
  expect(await contents(loose)).toEqual(expected);
});

test('reads the 64-bit directory of a large zip', async () => {
  const zip = Buffer.from(zipSync({ a: text('large') }));
  const end = zip.subarray(-22);
  const wide = Buffer.alloc(56 + 20);
  wide.write('PK\x06\x06');
  wide.writeUInt32LE(end.readUInt32LE(12), 40);
  wide.writeUInt32LE(end.readUInt32LE(16), 48);
  wide.write('PK\x06\x07', 56);
  wide.writeUInt32LE(zip.length - 22, 64);
  expect(await contents(Buffer.concat([zip.subarray(0, -22), wide, end.fill(255, 8, 20)]))).toEqual({
    a: 'large',
  });
});

test('a file is held to its limit, whatever the zip declares', async () => {
  const zip = zipSync({ big: new Uint8Array(3 * 2 ** 20) });
  await expect((await openFolder(zip))[0].read(2 ** 20)).rejects.toThrow('big: It holds more than 1 MiB');
  firstEntry(zip).setUint32(24, 5000, true);
  await expect((await openFolder(zip))[0].read(2 ** 20)).rejects.toThrow(
    'inflates to more than the zip declares',
  );
});

test.each([
  ['checksum', 16, 'truncated or damaged'],
  ['flags', 8, 'password'],
  ['method', 10, 'method 9'],
  ['offset', 42, 'entry in the zip is damaged'],
])('a wrong %s costs that file', async (_, at, message) => {
  const zip = zipSync({ bad: text('one'), good: text('two') });
  firstEntry(zip).setUint8(at, firstEntry(zip).getUint8(at) ^ 1);
  const [bad, good] = await openFolder(zip);
  await expect(bad.read()).rejects.toThrow(message);
  expect(await good.read()).toEqual(text('two'));
});

test('a zip that is cut off is refused by name', async () => {
  const opening = openFolder(new File([zipSync({ a: text('one') }).slice(0, -9)], 'cut.zip'));
  await expect(opening).rejects.toThrow(FormatError);
  await expect(opening).rejects.toThrow('cut.zip: It is not a zip, or is cut off');
});

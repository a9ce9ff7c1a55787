import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

const SOURCE = join(import.meta.dirname, '../../src');
const ORDER =
  'base blocks voxels terrain lighting meshing geometry physics formats storage world building render engine controls sound effects wildlife net server playground cli'.split(
    ' ',
  );
const folderOf = (path) => relative(SOURCE, path).split(sep)[0];

const imports = readdirSync(SOURCE, { recursive: true })
  .filter((file) => file.endsWith('.ts') && file.includes(sep))
  .flatMap((file) => {
    const path = join(SOURCE, file);
    const targets = [...readFileSync(path, 'utf8').matchAll(/(?:from |import\()'(\.[^']*\.ts)/g)];
    return targets.map(([, target]) => ({
      file,
      from: folderOf(path),
      to: folderOf(join(dirname(path), target)),
    }));
  });

test('imports point up the list of folders, never down', () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(
    imports.filter(({ from, to }) => !ORDER.includes(to) || ORDER.indexOf(to) > ORDER.indexOf(from)),
  ).toEqual([]);
});

test('the playground uses only the public API', () => {
  expect(imports.filter(({ from, to }) => from === 'playground' && to !== from)).toEqual([]);
});

import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const FOLDER = join(import.meta.dirname, '../../../src/formats');
const importsOf = (path, pattern) =>
  [...readFileSync(path, 'utf8').matchAll(pattern)].map(([, target]) => join(dirname(path), target));

test('no module of the formats leads back to itself, even by a type', () => {
  const cleared = new Set();
  function visit(path, trail) {
    expect(trail).not.toContain(path);
    if (cleared.has(path) || !path.startsWith(FOLDER)) return;
    for (const target of importsOf(path, /(?:from |import\()'(\.[^']*\.ts)/g))
      visit(target, [...trail, path]);
    cleared.add(path);
  }
  for (const file of readdirSync(FOLDER, { recursive: true }))
    if (file.endsWith('.ts')) visit(join(FOLDER, file), []);
  expect(cleared.size).toBeGreaterThan(40);
});

test("the decoders and Minecraft's tables load only on demand", () => {
  const loaded = new Set([join(FOLDER, 'index.ts')]);
  for (const path of loaded)
    for (const target of importsOf(path, /from '(\.[^']*\.ts)'/g)) loaded.add(target);
  expect(
    [...loaded].filter((path) => /draco|read-gltf|block-mapper|nbt/.test(path.slice(FOLDER.length))),
  ).toEqual([]);
});

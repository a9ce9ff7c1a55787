import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

const RENDER = join(import.meta.dirname, '../../../src/render');
const ORDER = ['..', 'scene', 'frame.ts', 'gpu', 'chunks', 'passes', 'terrain', 'renderer.ts', 'index.ts'];
const rankOf = (path) => ORDER.indexOf(relative(RENDER, path).split(sep)[0]);

test("the renderer's folders import only from those before them", () => {
  const files = readdirSync(RENDER, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const backwards = files.flatMap((file) => {
    const path = join(RENDER, file);
    const targets = [...readFileSync(path, 'utf8').matchAll(/from '(\.[^']*\.ts)'/g)].map(
      ([, target]) => target,
    );
    return targets
      .filter((target) => rankOf(join(dirname(path), target)) > rankOf(path))
      .map((to) => `${file} ${to}`);
  });
  expect(files.length).toBeGreaterThan(30);
  expect(backwards).toEqual([]);
});

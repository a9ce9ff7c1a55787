import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compactWgsl } from '../../../scripts/library/compact-shaders.ts';

const tokensOf = (code) => code.replace(/\/\/.*/g, '').match(/\w+|[-+*/%&|^<>=!]+|\S/g);

test('compacting keeps operators and words apart', () => {
  expect(compactWgsl('let a = b - -c; // why\nvar d: array<u32, 2> = e; /* f */')).toBe(
    'let a=b- -c;var d:array<u32,2> =e;',
  );
});

test('every shader of the package has the same tokens as its source', () => {
  for (const file of readdirSync('shaders')) {
    const code = readFileSync(`shaders/${file}`, 'utf8');
    expect(tokensOf(compactWgsl(code)), file).toEqual(tokensOf(code));
  }
});

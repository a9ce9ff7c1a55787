import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compactWgsl, shortenLocals, shortNames } from '../../../scripts/library/compact-shaders.ts';

const tokensOf = (code) => code.replace(/\/\/.*/g, '').match(/\w+|[-+*/%&|^<>=!]+|\S/g);

test('compacting keeps operators and words apart', () => {
  expect(compactWgsl('let a = b - -c; // why\nvar d: array<u32, 2> = e; /* f */')).toBe(
    'let a=b- -c;var d:array<u32,2> =e;',
  );
});

test('compacting keeps the tokens of every shader', () => {
  for (const file of readdirSync('shaders')) {
    const code = readFileSync(`shaders/${file}`, 'utf8');
    expect(tokensOf(compactWgsl(code)), file).toEqual(tokensOf(code));
  }
});

test('shortened names spare members, attributes, built-ins and whatever a local may hide', () => {
  const code = compactWgsl(`
    fn shade(@builtin(position) position: vec4f, step: f32) -> f32 { let view = view.position; let a = step(step, 1); return a + position.x; }
    fn other(light: f32) -> f32 { switch 1 { default: { return light; } } }`);
  expect(shortenLocals(code, new Set(['view']))).toBe(
    'fn shade(@builtin(position)a:vec4f,step:f32)->f32{let view=view.position;let b=step(step,1);return b+a.x;}' +
      'fn other(a:f32)->f32{switch 1{default:{return a;}}}',
  );
  expect([...shortNames(code, ['other']).keys()].sort()).toEqual(['light', 'shade', 'view']);
});

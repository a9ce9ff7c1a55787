import { parseAst } from 'vite';
import { expect, test } from 'vitest';
import { toPlainSyntax } from '../../../scripts/library/plain-syntax.ts';

const MODERN = `
  class Parent {
    #value = 1;
    static #count = 0;
    #double() { return this.#value * 2; }
    read() { return [this.#double(), ++Parent.#count, #value in this, #value in {}]; }
  }
  class Child extends Parent {
    #value = 10;
    async read(other) {
      const Inner = class { #own = 5; sum(child) { return this.#own + child.#value; } };
      return { ...{ inherited: super.read() }, own: other?.#value ?? 2 ** 3, inner: new Inner().sum(this) };
    }
  }
  export const result = Promise.all([new Child().read(), new Child().read(new Child())]);`;

const resultOf = (code) => new Function(`${code.replace(/export (\{.*|(?=const))/s, '')}; return result`)();

test('code in plain syntax stands alone, and does what it did', async () => {
  const plain = await toPlainSyntax(MODERN);
  expect(await resultOf(plain)).toEqual(await resultOf(MODERN));
  expect(JSON.stringify(parseAst(plain))).not.toMatch(
    /PrivateIdentifier|PropertyDefinition|ChainExpression|ImportDeclaration|WeakMap/,
  );
});

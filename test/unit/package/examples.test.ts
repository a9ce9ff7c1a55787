// Type-checks every `@example` of the source. An example may use any name that the source exports, and
// those in ASSUMED. Any other variable that it does not declare counts as `any`.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const ROOT = join(import.meta.dirname, '../../..');
const ASSUMED = `
  declare const engine: import('chunkwright').Engine, world: typeof engine.world, blocks: typeof engine.blocks;
  declare const player: import('chunkwright').Player, canvas: HTMLCanvasElement;
  declare const mesh: import('chunkwright').Mesh, model: import('chunkwright').VoxelModel;`;
const FREE_VARIABLE = /Cannot find name '(?!create[A-Z])[a-z]|in scope for the shorthand property/;

const sources = readdirSync(join(ROOT, 'src'), { recursive: true })
  .filter((file) => file.endsWith('.ts') && !/\bkernel[\\/]|\.d\.ts$/.test(file))
  .map((file) => ({ file: file.replaceAll('\\', '/'), text: readFileSync(join(ROOT, 'src', file), 'utf8') }));

const exportsOf = (text) =>
  Array.from(
    text.matchAll(/^export (?:async |abstract )?(?:function\*?|class|const|interface|type) (\w+)/gm),
    ([, name]) => name,
  );
const barrels = sources.filter(({ file }) => /^\w+\/index\.ts$/.test(file));

/** The file that an example in `own` means by a name: its own, else the public one, else any. */
function homeOf(name, own) {
  const homes = sources.filter(({ text }) => exportsOf(text).includes(name));
  const isPublic = ({ file }) =>
    barrels.some(
      (barrel) => file.startsWith(barrel.file.split('/')[0]) && new RegExp(`\\b${name}\\b`).test(barrel.text),
    );
  return (homes.find(({ file }) => file === own) ?? homes.find(isPublic) ?? homes[0]).file;
}

const exported = new Set(sources.flatMap(({ text }) => exportsOf(text)));
const examples = sources.flatMap(({ file, text }) =>
  Array.from(text.matchAll(/@example\b([^]*?)(?=\n\s*\* @\w|\*\/)/g), ({ 1: body, index }) => ({
    place: `${file}:${text.slice(0, index).split('\n').length}`,
    file,
    code: body.replace(/^\s*\* ?/gm, '').replace(/^(```|import ).*/gm, ''),
  })),
);

function moduleOf({ file, code }) {
  const names = [...new Set(code.match(/(?<![.\w])\w+/g))].filter((name) => exported.has(name));
  const imports = names.map((name) => `import { ${name} } from '../../src/${homeOf(name, file)}';`);
  return `${imports.join('\n')}\nexport async function example() {\n${code}\n}`;
}

test('every example in the source type-checks', () => {
  mkdirSync(join(ROOT, 'test-results'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, 'test-results/examples-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const mistake = { place: 'a mistake', code: 'createBox({ size: 1 });' };
  const all = [mistake, ...examples];
  all.forEach((example, index) => writeFileSync(join(folder, `${index}.ts`), moduleOf(example)));
  writeFileSync(join(folder, 'assumed.d.ts'), ASSUMED);
  const compilerOptions = { noUnusedLocals: false, noUnusedParameters: false, verbatimModuleSyntax: false };
  const config = { extends: '../../tsconfig.json', compilerOptions, include: ['.', '../../src/**/*.d.ts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));

  const { stdout } = spawnSync('npx --no -- tsc --pretty false', {
    cwd: folder,
    shell: true,
    encoding: 'utf8',
  });
  const errors = Array.from(stdout.matchAll(/^(\d+)\.ts\S*: error (.*)/gm))
    .filter(([, , message]) => !FREE_VARIABLE.test(message) && !/implicitly has an 'any'/.test(message))
    .map(([, index, message]) => `${all[index].place}: ${message}`);
  expect(examples.length).toBeGreaterThan(25);
  expect(errors).toEqual([expect.stringMatching(/^a mistake/)]);
});

// Compiles each src/FOLDER/kernel/index.ts, which is AssemblyScript, into src/FOLDER/kernel.generated.ts,
// unless that is up to date. src/base/kernel.ts starts the result.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('../src/', import.meta.url));
const FLAGS = '--outFile kernel.wasm -O3 --noAssert --runtime stub --enable simd --use abort='.split(' ');
const read = (path) => readFileSync(path, 'utf8');
const tools = [
  createRequire(import.meta.url)('assemblyscript/package.json').version,
  read(new URL(import.meta.url)),
];

/** The text of a file and of all that it imports, by path below src/. */
function gatherSources(name, sources = new Map()) {
  if (sources.has(name)) return sources;
  const text = read(join(SOURCE, name))
    // TypeScript allows no decorators on functions, so they stand in comments for the formatter and linter.
    .replace(/^\/\/ @inline/gm, '@inline')
    .replace(/(from '\.[^']*)\.ts'/g, "$1'")
    .replace(/\btype (?=\w+(,| }))/g, '')
    // A twin also runs as plain TypeScript, with one lane. Compiled, it gets the lanes of its kernel.
    .replace("from './lanes'", "from '../kernel/lanes'");
  sources.set(name, text);
  for (const [, target] of text.matchAll(/from '(\.[^']*)'/g))
    gatherSources(`${posix.join(posix.dirname(name), target)}.ts`, sources);
  return sources;
}

async function compile(entry, sources) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main([entry, ...FLAGS], {
    readFile: (name) => sources.get(name.replaceAll('\\', '/')) ?? null,
    writeFile: (_name, contents) => void (binary = contents),
    listFiles: () => [],
    // An inlined call with a constant argument is meant to get code of its own. Unless constants are
    // filled in first, the optimiser folds such calls back into one that tests the argument.
    transforms: [{ afterCompile: (module) => module.runPasses(['precompute-propagate']) }],
  });
  if (error) throw new Error(`src/${entry} did not compile:\n${stderr}`);
  return Buffer.from(binary);
}

for (const folder of readdirSync(SOURCE)) {
  const entry = `${folder}/kernel/index.ts`;
  if (!existsSync(join(SOURCE, entry))) continue;
  const sources = gatherSources(entry);
  const hash = createHash('sha256').update(JSON.stringify([...sources, tools]));
  const header = `// Made by scripts/build-kernel.mjs from sources ${hash.digest('hex')}.\n`;
  const output = join(SOURCE, folder, 'kernel.generated.ts');
  if (existsSync(output) && read(output).startsWith(header)) continue;

  console.log(`Compiling the ${folder} kernel…`);
  // One letter for a byte below 80 and two for the rest, which gzips nearly as well as the bytes themselves.
  const digits = [...(await compile(entry, sources))].flatMap((byte) =>
    byte < 80 ? byte : [79 + Math.floor(byte / 80), byte % 80],
  );
  const text = JSON.stringify(digits.map((digit) => String.fromCharCode(40 + digit)).join(''));
  // Renamed into place, so that a dev server or a second build never reads half a file.
  const unfinished = join(SOURCE, folder, `kernel.${process.pid}.generated.ts`);
  writeFileSync(unfinished, `${header}export const KERNEL_TEXT: string =\n  ${text};\n`);
  renameSync(unfinished, output);
}

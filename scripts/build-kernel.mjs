// Compiles the mesher kernel into src/meshing/kernel.generated.ts, unless that is up to date.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('../src/meshing/', import.meta.url));
const output = join(folder, 'kernel.generated.ts');
const read = (path) => readFileSync(path, 'utf8');

const kernelFiles = readdirSync(join(folder, 'kernel')).filter((name) => name.endsWith('.ts'));
const names = ['traits.ts', 'kernel-memory.ts', ...kernelFiles.toSorted().map((name) => `kernel/${name}`)];
const sources = new Map(names.map((name) => [name, read(join(folder, name))]));

const compilerVersion = createRequire(import.meta.url)('assemblyscript/package.json').version;
const inputs = JSON.stringify([...sources, compilerVersion, read(new URL(import.meta.url))]);
const header = `// Made by scripts/build-kernel.mjs from sources ${createHash('sha256').update(inputs).digest('hex')}.\n`;

async function compile() {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main(
    'kernel/index.ts --outFile kernel.wasm -O3 --noAssert --runtime stub --enable simd --use abort='.split(
      ' ',
    ),
    {
      // TypeScript allows no decorators on functions, so they stand in comments for the formatter and linter.
      readFile: (name) =>
        sources.get(name.replaceAll('\\', '/'))?.replace(/^\/\/ @inline/gm, '@inline') ?? null,
      writeFile: (_name, contents) => void (binary = contents),
      listFiles: () => [],
    },
  );
  if (error) throw new Error(`The mesher kernel did not compile:\n${stderr}`);
  return Buffer.from(binary);
}

if (!existsSync(output) || !read(output).startsWith(header)) {
  console.log('Compiling the mesher kernel…');
  const base64 = (await compile()).toString('base64');
  // Renamed into place, so that a dev server or a second build never reads half a file.
  const unfinished = join(folder, `kernel.${process.pid}.generated.ts`);
  writeFileSync(unfinished, `${header}export const KERNEL_BASE64: string =\n  '${base64}';\n`);
  renameSync(unfinished, output);
}

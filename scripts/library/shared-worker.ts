/*
 * The page and the workers run the same generators, light and meshers. A second copy for the workers
 * would be a quarter of an app's download, so that code becomes one function: the page calls it, and a
 * worker starts from its text.
 *
 * That text must stand alone after an app's bundler has been over it. So it is written in ES2017, which
 * leaves no later target anything to translate with helpers from outside. It is also emitted as `worker.js`.
 */
import { dirname, resolve } from 'node:path';
import { minify, type Plugin, type Rolldown } from 'vite';
import { toPlainSyntax } from './plain-syntax.ts';

export const SHARED_CHUNK = 'shared';
const HELPERS = 'rolldown-runtime.js';
const WORKER_QUERY = '?worker&inline';

/** `keepNames` wraps every function in `helper(function, "name")`. The probe shows what that helper is called. */
const CREATE_WORKER = String.raw`
export default function createWorker(options) {
  const probe = () => { let named = () => {}; return [named, named]; };
  const helper = /([\w$]+)\(\s*\(\)\s*=>/.exec(probe)?.[1];
  const text = [helper ? 'const ' + helper + ' = (value) => value;' : '', '(', sharedCode, ')(true)'].join('');
  const url = URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));
  try {
    return new Worker(url, { name: options.name, type: 'module' });
  } finally {
    URL.revokeObjectURL(url);
  }
}`;

const versionCheck = (buildId: string): string => `
if (!self.name.endsWith('${buildId}')) {
  throw new Error('The file at workerUrl is from another version of Chunkwright. Copy it from the package again.');
}`;

/** The kernels' text among code spoils the compression of both. As parameters, no minifier moves it there. */
function functionOf(body: string): string {
  const kernel = /^var (KERNEL_TEXT\S* = ".*");\n/gm;
  const kernels = Array.from(body.matchAll(kernel), (match) => match[1]);
  return `function sharedCode(isWorker, ${kernels.join(', ')}) {\n${body.replace(kernel, '')}\n}`;
}

export function sharedWorker(buildId: string): {
  plugin: Plugin;
  isShared(id: string, graph: Rolldown.ChunkingContext): boolean;
} {
  let workerId: string | undefined;
  let shared: Set<string> | undefined;

  const plugin: Plugin = {
    name: 'shared-worker',
    resolveId: {
      order: 'pre',
      async handler(source, importer) {
        if (source !== `./worker.ts${WORKER_QUERY}`) return undefined;
        const worker = await this.resolve(resolve(dirname(importer!), source.replace(WORKER_QUERY, '')));
        return (workerId = worker!.id);
      },
    },
    transform(code, id) {
      if (id !== workerId) return undefined;
      const { end } = this.parse(code, { lang: 'ts' }).body.findLast(
        ({ type }) => type === 'ImportDeclaration',
      )!;
      return `${code.slice(0, end)}\nif (isWorker) {${code.slice(end)}}\n${CREATE_WORKER}`;
    },
    async generateBundle(_, bundle) {
      const chunks = bundle as Record<string, Rolldown.OutputChunk>;
      const chunk = chunks[`${SHARED_CHUNK}.js`];
      const needs = [...chunk.imports.filter((file) => file !== HELPERS), ...chunk.dynamicImports];
      if (needs.length > 0)
        this.error(`The worker's code must import nothing, but needs ${needs.join(', ')}.`);
      const code = await toPlainSyntax(chunk.code, { [`./${HELPERS}`]: chunks[HELPERS].code });
      const list = this.parse(code).body.find((node) => node.type === 'ExportNamedDeclaration')!;
      const body = code.slice(0, list.start) + code.slice(list.end);
      const [locals, exported] = (['local', 'exported'] as const).map((side) =>
        list.specifiers.map((specifier) => code.slice(specifier[side].start, specifier[side].end)),
      );

      const file = await minify('worker.js', `${versionCheck(buildId)}\n(${functionOf(body)})(true);`);
      this.emitFile({ type: 'asset', fileName: 'worker.js', source: file.code });
      this.emitFile({ type: 'asset', fileName: 'worker.d.ts', source: 'export {};\n' });
      chunk.code = [
        functionOf(`${body}\nreturn [${locals.join(', ')}];`),
        `const [${locals.map((_, index) => `shared${index}`).join(', ')}] = sharedCode(false);`,
        `export { ${exported.map((alias, index) => `shared${index} as ${alias}`).join(', ')} };`,
      ].join('\n');
    },
  };

  function isShared(id: string, graph: Rolldown.ChunkingContext): boolean {
    if (!shared) {
      shared = new Set([workerId!]);
      for (const member of shared)
        for (const next of graph.getModuleInfo(member)!.importedIds) shared.add(next);
    }
    return shared.has(id);
  }

  return { plugin, isShared };
}

/*
 * The page and the workers run the same generators, light and meshers. A bundler gives a worker a
 * copy of its own, which would be a quarter of an app's download. Here that code becomes one function:
 * the page calls it, and a worker is started from its source text.
 */
import { dirname, resolve } from 'node:path';
import type { Plugin, Rolldown } from 'vite';

export const SHARED_CHUNK = 'shared';
const WORKER_QUERY = '?worker&inline';

const CREATE_WORKER = `
export default function createWorker(options) {
  const url = URL.createObjectURL(new Blob(['(', sharedCode.toString(), ')(true)'], { type: 'text/javascript' }));
  try {
    return new Worker(url, { ...options, type: 'module' });
  } finally {
    URL.revokeObjectURL(url);
  }
}`;

export function sharedWorker(): {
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
        if (!source.endsWith(WORKER_QUERY)) return undefined;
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
    renderChunk(code, { name, imports, dynamicImports }) {
      if (name !== SHARED_CHUNK) return undefined;
      if (imports.length + dynamicImports.length > 0) {
        this.error(
          `The worker's code must import nothing, but needs ${[...imports, ...dynamicImports].join(', ')}.`,
        );
      }
      const list = this.parse(code).body.find((node) => node.type === 'ExportNamedDeclaration')!;
      const [locals, exported] = (['local', 'exported'] as const).map((side) =>
        list.specifiers.map((specifier) => code.slice(specifier[side].start, specifier[side].end)),
      );
      return [
        `function sharedCode(isWorker) {\n${code.slice(0, list.start)}${code.slice(list.end)}`,
        `return [${locals.join(', ')}];\n}`,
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

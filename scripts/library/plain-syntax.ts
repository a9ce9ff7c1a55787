import { build, parseAst, type Rolldown } from 'vite';

type SyntaxNode = { type: string; start: number; end: number } & Record<string, unknown>;

const isNode = (value: unknown): value is SyntaxNode => typeof (value as SyntaxNode)?.type === 'string';

/**
 * Turns `#members` into properties with short names. Compilers would turn them into WeakMaps, which are
 * too slow for hot loops. Each class gets names of its own, so that none clashes with its parent's.
 */
export function renamePrivateMembers(code: string): string {
  const edits: [start: number, end: number, text: string][] = [];
  let families = 0;

  function visit(node: SyntaxNode, names: Map<unknown, string>, parent?: SyntaxNode): void {
    if (node.type === 'ClassBody') {
      names = new Map(names);
      // Classes that stand alone reuse the same names, which compress well.
      const prefix = parent!.superClass || names.size > 0 ? `$${(families++).toString(36)}$` : '$';
      let count = 0;
      for (const { key } of node.body as { key?: SyntaxNode }[]) {
        if (key?.type === 'PrivateIdentifier') names.set(key.name, prefix + (count++).toString(36));
      }
    }
    if (node.type === 'PrivateIdentifier') {
      const name = names.get(node.name)!;
      edits.push([node.start, node.end, parent!.type === 'BinaryExpression' ? `"${name}"` : name]);
    }
    for (const child of Object.values(node).flat()) if (isNode(child)) visit(child, names, node);
  }

  visit(parseAst(code) as unknown as SyntaxNode, new Map());
  for (const [start, end, text] of edits.sort((a, b) => b[0] - a[0])) {
    code = code.slice(0, start) + text + code.slice(end);
  }
  return code;
}

/** The compiler's own helpers for `{ ...rest }` also serve symbols and old browsers, at ten times the size. */
const HELPERS: Record<string, string> = {
  objectSpread2: '(...parts) => Object.fromEntries(parts.flatMap((part) => Object.entries(Object(part))))',
  objectWithoutProperties:
    '(object, keys) => Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)))',
};

/** The same module in the syntax of ES2017, with all that it needs inside: helpers, and the code of `imports`. */
export async function toPlainSyntax(code: string, imports: Record<string, string> = {}): Promise<string> {
  const entry = '/plain-syntax.js';
  const sources = new Map(Object.entries({ ...imports, [entry]: renamePrivateMembers(code) }));
  const { output } = (await build({
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    plugins: [
      {
        name: 'source',
        enforce: 'pre',
        resolveId: (id) => (sources.has(id) ? id : undefined),
        load: (id) => sources.get(id),
        transform(_, id) {
          const helper = HELPERS[/@oxc-project.*\/(\w+)\.js$/.exec(id)?.[1] ?? ''];
          return helper && `export default ${helper};`;
        },
      },
    ],
    build: {
      write: false,
      minify: false,
      target: 'es2017',
      modulePreload: false,
      rolldownOptions: {
        input: entry,
        preserveEntrySignatures: 'strict',
        transform: { assumptions: { setPublicClassFields: true } },
      },
    },
  })) as Rolldown.RolldownOutput;
  return output[0].code;
}

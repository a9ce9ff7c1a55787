import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const isWordPart = (letter = ''): boolean => /\w/.test(letter);
const isOperator = (letter = ''): boolean => /[-+*/%&|^<>=!]/.test(letter);

/** Drops comments, and every space that does not keep two words or two operators apart. */
export function compactWgsl(code: string): string {
  return code.replace(/\/\/.*|\/\*[^]*?\*\//g, ' ').replace(/\s+/g, (space, at: number, text: string) => {
    const sides = [text[at - 1], text[at + space.length]];
    return sides.every(isWordPart) || sides.every(isOperator) ? ' ' : '';
  });
}

const WORD = /\b[A-Za-z_]\w*/g;
const matches = (text: string, pattern: RegExp): string[] =>
  Array.from(text.matchAll(pattern), (match) => match[1] ?? match[0]);

/**
 * Short names for what the shaders declare, the same in all of them since they are joined at run time.
 * A name stays if it is among `keptWords`, or if WGSL gives it a meaning anywhere in them.
 */
export function shortNames(shaders: string, keptWords: readonly string[]): Map<string, string> {
  const callable = new Set(matches(shaders, /\b(?:fn|struct) (\w+)/g));
  const declared = new Set([
    ...callable,
    ...matches(shaders, /\b(?:let |const |var |var<[^>]*>)(\w+)/g),
    ...matches(shaders, /(?<!case )\b([A-Za-z]\w*):/g),
  ]);
  const kept = new Set([
    ...keptWords,
    'default',
    ...matches(
      shaders,
      /@(?:builtin|interpolate)\([^)]*|@\w+|\b(?:var|ptr|texture_storage\w*)<[^>]*/g,
    ).flatMap((text) => matches(text, WORD)),
    ...matches(shaders, /(\w+)(?:\(|<\w+[,>])/g).filter((name) => !callable.has(name)),
  ]);
  const counts = new Map<string, number>();
  for (const word of matches(shaders, WORD)) counts.set(word, (counts.get(word) ?? 0) + 1);
  const letters = [...'cdefhijklmnopqstuvABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const free = [
    ...letters,
    ...letters.slice(18).flatMap((first) => letters.map((second) => first + second)),
  ].filter((name) => !counts.has(name) && !kept.has(name));
  const renamed = [...declared].filter(
    (name) => name.length > 2 && !kept.has(name) && !/^([xyzw]+|[rgba]+)$/.test(name),
  );
  return new Map(
    renamed.sort((a, b) => counts.get(b)! - counts.get(a)!).map((name, index) => [name, free[index] ?? name]),
  );
}

/** A name that is neither a member nor part of an attribute. */
const VARIABLE = /(?<![.@]|@(?:builtin|interpolate)\([^)]*)\b[A-Za-z_]\w*/g;

/** Names each function's parameters and variables a, b, c…, unless they might hide something outside it. */
export function shortenLocals(code: string, globals: ReadonlySet<string>): string {
  return code.replace(
    /\bfn \w+\(.*?\}(?=fn |struct |const |var[< ]|alias |@(?!builtin|location|interpolate)|$)/g,
    (text) => {
      if (text.split('{').length !== text.split('}').length) return text;
      const declared = matches(text, /(?:\b(?:let|var|const) |(?<!case )\b(?=\w+:))([A-Za-z]\w*)/g);
      const locals = new Set(
        declared.filter(
          (name) => name !== 'default' && !globals.has(name) && !new RegExp(`\\b${name}\\(`).test(text),
        ),
      );
      const taken = matches(text, VARIABLE).filter((word) => !locals.has(word));
      const free = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'].filter(
        (name) => !taken.includes(name),
      );
      const names = new Map(
        locals.size > free.length ? [] : [...locals].map((name, index) => [name, free[index]]),
      );
      return text.replace(VARIABLE, (word) => names.get(word) ?? word);
    },
  );
}

function filesIn(folder: string, extension: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith(extension),
  );
  return names.sort().map((name) => readFileSync(join(folder, name), 'utf8'));
}

/** An app's minifier sees shaders as strings, and leaves them as they are. */
export function compactShaders(): Plugin {
  const all = filesIn('shaders', '.wgsl').join('\n');
  // The renderer names entry points and vertex attributes, and writes some declarations itself.
  const code = [...filesIn('src/render', '.ts'), ...filesIn('src/geometry', '.ts')].join('');
  const keptWords = [
    ...matches(all, /@(?:vertex|fragment|compute)[^]*?\bfn (\w+)/g),
    ...matches(
      code.replace(/^\s*(\/\/|\/?\*).*/gm, ''),
      /'\w+'|`[^`]*`|'[^'\n]*;[^'\n]*'|\w+(?=: '\w+\d)/g,
    ).flatMap((text) => matches(text, WORD)),
  ];
  const globals = new Set(matches(all, /^(?:@.*)?(?:fn|struct|const|var(?:<.*?>)?) (\w+)/gm));
  const shorten = (code: string): string => shortenLocals(compactWgsl(code), globals);
  const names = shortNames(shorten(all), keptWords);
  return {
    name: 'compact-shaders',
    enforce: 'pre',
    load(id) {
      if (!id.endsWith('.wgsl?raw')) return undefined;
      const compact = shorten(readFileSync(id.replace('?raw', ''), 'utf8'));
      return `export default ${JSON.stringify(compact.replace(WORD, (word) => names.get(word) ?? word))};`;
    },
  };
}

import { readFileSync } from 'node:fs';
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

/** An app's minifier sees shaders as strings, and leaves them as they are. */
export function compactShaders(): Plugin {
  return {
    name: 'compact-shaders',
    enforce: 'pre',
    load(id) {
      if (!id.endsWith('.wgsl?raw')) return undefined;
      return `export default ${JSON.stringify(compactWgsl(readFileSync(id.replace('?raw', ''), 'utf8')))};`;
    },
  };
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';

/** A use such as `mat4.multiply` or `vec3d.dot`. */
const USE = /\b(?:mat[34]|vec[234]|quat)[dn]?\.(\w+)/g;
/** The list of functions that ends each of the library's six factories. */
const FUNCTION_LIST = /(?<=\n {4}return \{\n)(?: {8}[\w, ]+\n)+(?= {4}\};)/g;
const FACTORIES = 6;

const usesIn = (code: string): string[] =>
  Array.from(code.replace(/\/\*[^]*?\*\//g, '').matchAll(USE), ([, name]) => name);

/**
 * wgpu-matrix makes its functions inside factories, where no bundler can drop the unused ones. This
 * takes them off the factories' lists. So call its functions only as `mat4.name`, never by a computed name.
 */
export function trimMatrices(): Plugin {
  return {
    name: 'trim-matrices',
    transform(code, id) {
      if (!id.includes('/wgpu-matrix/')) return undefined;
      if (code.match(FUNCTION_LIST)?.length !== FACTORIES)
        this.error('The layout of wgpu-matrix has changed.');
      const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) =>
        file.endsWith('.ts'),
      );
      const used = new Set(
        [code, ...sources.map((file) => readFileSync(join('src', file), 'utf8'))].flatMap(usesIn),
      );
      return code.replace(FUNCTION_LIST, (list) =>
        list
          .match(/\w+/g)!
          .filter((name) => used.has(name))
          .join(', '),
      );
    },
  };
}

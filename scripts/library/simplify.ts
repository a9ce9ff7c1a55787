import { minify } from 'terser';
import type { Plugin } from 'vite';

/** Every minifier does these, and they are hard to read. */
const LEFT_TO_APPS = { sequences: false, lhs_constants: false, booleans: false };

/**
 * Folds and joins statements in ways that the quick minifiers of apps do not, which saves an app about 1%.
 * Names and indentation stay, so the package can still be read in a debugger.
 */
export function simplify(): Plugin {
  return {
    name: 'simplify',
    generateBundle: {
      order: 'post',
      async handler(_, bundle) {
        for (const chunk of Object.values(bundle)) {
          if (chunk.type !== 'chunk' || chunk.moduleIds.every((id) => id.includes('node_modules'))) continue;
          const { code } = await minify(chunk.code, {
            module: true,
            // It must add no syntax that the workers' code avoids.
            ecma: 2017,
            mangle: false,
            keep_classnames: true,
            // A function that is moved into its caller would be made anew in each call.
            compress: { inline: 1, reduce_funcs: false, passes: 2, ...LEFT_TO_APPS },
            format: { beautify: true, indent_level: 2, preserve_annotations: true, comments: /ignore|@__/i },
          });
          chunk.code = code!;
        }
      },
    },
  };
}

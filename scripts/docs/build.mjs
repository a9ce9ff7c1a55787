// Writes the manual and the API reference to dist/site/docs. A link that leads nowhere fails it.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Application, CommentTag, Comment, Converter, ReflectionKind } from 'typedoc';

const { name, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
/** The name that users import, for each source file that the package exports. */
const entries = new Map(
  Object.entries(exports)
    .filter(([, target]) => target.types)
    .map(([path, { types }]) => [
      types.replace(/^\.\/dist\/types(.*)\.d\.ts$/, 'src$1.ts'),
      name + path.slice(1),
    ]),
);

const app = await Application.bootstrapWithPlugins({
  name: 'Chunkwright',
  entryPoints: [...entries.keys()],
  projectDocuments: ['docs/*.md'],
  out: 'dist/site/docs',
  favicon: 'public/icon.svg',
  // Types that are reached only through a public item get a page too.
  plugin: [fileURLToPath(new URL('node_modules/typedoc-plugin-missing-exports/index.js', import.meta.url))],
  internalModule: 'types that are not exported',
  excludeExternals: true,
  excludeInternal: true,
  skipErrorChecking: true,
  displayBasePath: '.',
  navigation: { includeCategories: true },
  categoryOrder: ['*', 'Other'],
  sort: ['documents-last', 'kind', 'alphabetical'],
  highlightLanguages: ['html', 'javascript', 'json', 'nginx', 'shellscript', 'typescript', 'wgsl'],
  logLevel: 'Warn',
});

app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  for (const module of project.getChildrenByKind(ReflectionKind.Module)) {
    module.name = entries.get(module.sources[0].fileName) ?? module.name;
    if (module.name !== name) continue;
    // The main entry is long, so it is grouped by the folders of the source.
    for (const item of module.children.filter(({ sources }) => sources)) {
      const folder = item.sources[0].fileName.split('/')[1];
      const documented = item.signatures?.[0] ?? item;
      documented.comment ??= new Comment();
      documented.comment.blockTags.push(new CommentTag('@category', [{ kind: 'text', text: folder }]));
    }
  }
});

// A link to a folder leads somewhere in the repository, although TypeDoc cannot copy it.
const warn = app.logger.validationWarning.bind(app.logger);
app.logger.validationWarning = (text, ...rest) => {
  if (!existsSync(/^The relative path (.*) is not a file/.exec(text)?.[1])) warn(text, ...rest);
};

// A checkout without a remote gets no links to the source, so none of them is broken.
const warnOfAny = app.logger.warn.bind(app.logger);
app.logger.warn = (text, ...rest) => {
  if (!text.startsWith('The provided git remote')) warnOfAny(text, ...rest);
};

const project = await app.convert();
if (project) {
  app.validate(project);
  await app.generateOutputs(project);
}
if (!project || app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1;

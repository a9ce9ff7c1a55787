// What was released keeps working. The fixtures are never made again: change the code instead.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as main from 'chunkwright';
import * as formats from 'chunkwright/formats';
import { expect, onTestFinished, test } from 'vitest';
import released from '../../fixtures/release-0.1/exports.json';

const PROJECT = join(import.meta.dirname, '../../..');
const FIXTURES = join(PROJECT, 'test/fixtures/release-0.1');
const TSC = join(createRequire(import.meta.url).resolve('typescript/package.json'), '../bin/tsc');

/** An option may take more than it did and a result may give more, so either type may be the wider. */
const COMPARISON = `
  type Fits<Old, New> = [Old] extends [New] ? true : [New] extends [Old] ? true : false;
  type Changed<Old, New> = {
    [Key in keyof Old]-?: Key extends keyof New ? (Fits<Old[Key], New[Key]> extends true ? never : Key) : Key;
  }[keyof Old];
  type Lost<Old, New> = [Old] extends [object]
    ? [New, keyof Old] extends [Old, keyof New] ? never : Changed<Old, New>
    : Exclude<Old, New>;
  type None<Members extends never> = Members;`;

const ENGINE = `{ create(options: Omit<Old.EngineOptions, 'blocks'>): Promise<Old.Engine> }`;

function compile(files, compilerOptions) {
  mkdirSync(join(PROJECT, 'node_modules/.cache'), { recursive: true });
  const folder = mkdtempSync(join(PROJECT, 'node_modules/.cache/released-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const paths = files.map((file, index) => {
    if (!file.includes('\n')) return file;
    writeFileSync(join(folder, `${index}.ts`), file);
    return join(folder, `${index}.ts`);
  });
  const config = {
    extends: join(PROJECT, 'tsconfig.json'),
    include: [join(PROJECT, 'src/**/*.d.ts')],
    files: paths,
    compilerOptions,
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  try {
    return execFileSync(process.execPath, [TSC, '-p', folder], { encoding: 'utf8' });
  } catch (error) {
    return error.stdout || error.message;
  }
}

test('every released value is still exported', () => {
  expect(Object.keys(main)).toEqual(expect.arrayContaining(released.chunkwright.values));
  expect(Object.keys(formats)).toEqual(expect.arrayContaining(released['chunkwright/formats'].values));
});

test('every released type keeps its members', () => {
  const checks = Object.entries(released).map(([entry, { values, types }]) =>
    [
      `import type * as New from '${entry}';`,
      `import type * as Old from '${entry.replace('chunkwright', 'released')}/index';`,
      COMPARISON,
      ...values.map((name) => {
        const type = name === 'Engine' ? ENGINE : `typeof Old.${name}`;
        return `export const ${name}: ${type} = null! as typeof New.${name};`;
      }),
      ...types.map((name) => {
        const type = name === 'SettingRange' ? `${name}<number>` : name;
        return `export type ${name} = None<Lost<Old.${type}, New.${type}>>;`;
      }),
    ].join('\n'),
  );
  // Private fields make today's classes unlike their released declarations, unless parameters go both ways.
  const options = { strictFunctionTypes: false };
  expect(compile([join(FIXTURES, 'api.d.ts'), ...checks], options)).toBe('');
});

test('a program written against the release compiles', () => {
  expect(compile([join(FIXTURES, 'program.ts')])).toBe('');
});

import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('../../../shared/samples/', import.meta.url));

/** Real files from other tools, which are kept beside the project, as [name, path, expected values]. */
export function sampleFiles() {
  if (!existsSync(`${folder}expected.json`)) {
    process.stderr.write('Skipping the tests of real files: ../shared/samples is absent.\n');
    return [];
  }
  const expected = JSON.parse(readFileSync(`${folder}expected.json`, 'utf8'));
  return Object.entries(expected).map(([name, values]) => [name, folder + name, values]);
}

/** The same for Minecraft's other kinds of build, or with 'bounds' for its regions. */
export function minecraftSamples(having = 'size') {
  const list = `${folder}minecraft/expected.json`;
  const samples = existsSync(list) ? JSON.parse(readFileSync(list, 'utf8')) : [];
  return samples
    .filter((sample) => sample[having])
    .map((sample) => ({ ...sample, path: `${folder}minecraft/${sample.file}` }));
}

// Runs every suite in bench/suites, or those named: `npm run bench -- meshers`.
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { Report, type Suite } from './report.ts';

const suites = new Map(
  Object.entries(import.meta.glob<Suite>('./suites/*.ts')).map(([path, load]) => [
    basename(path, '.ts'),
    load,
  ]),
);
const names = process.argv.length > 2 ? process.argv.slice(2) : [...suites.keys()];
const unknown = names.find((name) => !suites.has(name));
if (unknown !== undefined) {
  console.error(`There is no suite named "${unknown}". Choose from: ${[...suites.keys()].join(', ')}.`);
  process.exit(2);
}

const report = new Report();
report.note(`Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model ?? 'unknown processor'}`);
for (const name of names) {
  report.heading(name);
  await (await suites.get(name)!()).run(report);
}
if (report.missed.length > 0) {
  report.heading('Missed targets');
  for (const target of report.missed) report.note(target);
  process.exitCode = 1;
}

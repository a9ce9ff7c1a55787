import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addDefaultBlocks, createTerrainGenerator } from 'chunkwright';
import { readModel } from 'chunkwright/formats';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { Progress } from '../../../src/cli/progress.ts';
import { json, run } from '../../support/command-line.ts';
import { BOX_MTL, BOX_OBJ, schemRow, voxelsOf } from '../../support/model-files.ts';
import { sampleFiles } from '../../support/sample-files.ts';

const LIGHTHOUSE = 'public/samples/lighthouse.vox';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'chunkwright-cli-'))));
afterEach(() => rmSync(folder, { recursive: true }));
const path = (name) => join(folder, name);

const samples = sampleFiles();
describe.skipIf(samples.length === 0)('real files', () => {
  test('each has its expected values, and no unknown block', async () => {
    for (const [name, file, expected] of samples) {
      const { unknownBlocks = [], ...facts } = await json('info', file);
      expect(facts, name).toMatchObject(expected);
      expect(unknownBlocks, name).toEqual([]);
    }
  });

  test('each .vox converts to a .vox with the same values', async () => {
    for (const [name, file, expected] of samples.filter(([other]) => other.endsWith('.vox'))) {
      await run('convert', file, path('copy.vox'));
      expect(await json('info', path('copy.vox')), name).toMatchObject(expected);
    }
  });
});

test('a build is converted for Minecraft, and info names its kind', async () => {
  writeFileSync(path('in'), await schemRow(['coarse_dirt', 'minecraft:coarse_dirt', 'minecraft:cheese']));
  for (const format of ['litematic', 'schem']) {
    await run('convert', path('in'), path(`out.${format}`));
    expect(await json('info', path(`out.${format}`))).toMatchObject({
      format,
      commonestBlock: ['minecraft:coarse_dirt', 2],
      unknownBlocks: [{ name: 'minecraft:cheese', count: 1 }],
    });
  }
});

test("a link is not followed out of the model's folder", async () => {
  mkdirSync(path('inner'));
  writeFileSync(path('inner/box.obj'), BOX_OBJ);
  writeFileSync(path('box.mtl'), BOX_MTL);
  symlinkSync(path('box.mtl'), path('inner/box.mtl'));
  expect((await json('info', path('inner/box.obj'), '--resolution', '4')).commonestColor).toBe('#aaaaaa');
});

test('info prints for people', async () => {
  const { code, stdout } = await run('info', LIGHTHOUSE);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Format +vox\nSize +\d+ × 33 × \d+\nVoxels +\d,\d{3}\n/);
});

test('convert writes a GLB of one unit a voxel', async () => {
  const { size, voxels } = await json('info', LIGHTHOUSE);
  const written = await json('convert', LIGHTHOUSE, path('Out.GLB'));
  const data = readFileSync(path('Out.GLB'));
  expect(written).toMatchObject({ format: 'glb', size, voxels, bytes: data.length });
  const { accessors } = JSON.parse(data.subarray(20, 20 + data.readUInt32LE(12)));
  const tops = accessors.filter(({ max }) => max).map(({ max }) => max);
  expect(size.map((_, axis) => Math.max(...tops.map((max) => max[axis])))).toEqual(size);
  expect(readdirSync(folder)).toEqual(['Out.GLB']);
});

test('side files are found beside the model in any case, but not above it', async () => {
  mkdirSync(path('inner'));
  writeFileSync(path('BOX.MTL'), BOX_MTL);
  writeFileSync(path('box.obj'), BOX_OBJ);
  writeFileSync(path('inner/box.obj'), BOX_OBJ.replace('box.mtl', '../BOX.MTL'));
  const options = ['--resolution', '8', '--fill=solid'];
  expect(await json('info', path('box.obj'), ...options)).toMatchObject({
    voxels: 64,
    commonestColor: '#0000ff',
    warnings: [],
  });
  expect((await run('info', path('inner/box.obj'), ...options)).stderr).toContain(
    '"../BOX.MTL" lies outside',
  );
});

test('unknown blocks are listed as plain text, until a table maps them', async () => {
  writeFileSync(path('a.schem'), await schemRow(['mod:\x1b[2Jgear', 'stone']));
  const { stdout, stderr } = await run('info', path('a.schem'));
  expect(stdout).toContain('Unknown    mod:? × 1');
  expect(stderr).toContain('warning: Unknown blocks got a stand-in: mod:?.');
  writeFileSync(path('table.json'), `\ufeff// a comment\n${JSON.stringify({ 'mod:\x1b': '#ff0000' })}`);
  expect(await json('info', path('a.schem'), '--blocks', path('table.json'))).toMatchObject({
    unknownBlocks: [],
    voxels: 2,
  });
  writeFileSync(path('table.json'), '{ "a": 5 }');
  expect((await run('info', path('a.schem'), '--blocks', path('table.json'))).stderr).toContain(
    'table.json: It is not a block table',
  );
});

test("generate writes the generator's own blocks", async () => {
  const origin = [-5, 0, -3];
  const facts = await json(
    'generate',
    path('land.vox'),
    '--seed',
    '9',
    '--size',
    '8x160x8',
    '--origin',
    origin.join(),
  );
  const blocks = addDefaultBlocks();
  const generator = createTerrainGenerator({ seed: 9 });
  const filled = [];
  for (let bottom = 0; bottom < 160; bottom += 8) {
    const voxels = new Uint16Array(8 ** 3);
    await generator.generate({ origin: [origin[0], bottom, origin[2]], size: 8, step: 1 }, voxels, blocks);
    voxels.forEach(
      (id, index) => id && filled.push(`${index & 7},${bottom + (index >> 6)},${(index >> 3) & 7}`),
    );
  }
  expect(facts).toMatchObject({ origin, size: [8, 160, 8], voxels: filled.length, parameters: { seed: 9 } });
  const { model } = await readModel(readFileSync(path('land.vox')));
  expect(Object.keys(voxelsOf(model)).sort()).toEqual(filled.sort());
});

test('without an origin, generate finds the ground', async () => {
  for (const size of ['8', '8,12,8']) {
    const facts = await json('generate', path('land.glb'), '--size', size);
    expect(facts.voxels).toBeGreaterThan(64);
    expect(facts.voxels).toBeLessThan(size === '8' ? 64 * facts.size[1] + 1 : 64 * 12);
  }
});

test('a failure names the file, exits with 1 and leaves the output as it was', async () => {
  writeFileSync(path('cut.vox'), readFileSync(LIGHTHOUSE).subarray(0, 999));
  writeFileSync(path('out.glb'), 'earlier work');
  const { code, stdout, stderr } = await run('convert', path('cut.vox'), path('out.glb'), '--json');
  expect([code, JSON.parse(stdout).error]).toEqual([
    1,
    expect.stringMatching(/cut\.vox: The file is truncated/),
  ]);
  expect(stderr).toMatch(/^error: .*cut\.vox/);
  expect([readdirSync(folder), readFileSync(path('out.glb'), 'utf8')]).toEqual([
    ['cut.vox', 'out.glb'],
    'earlier work',
  ]);
  expect(await run('info', path('none'))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('none: There is no such file'),
  });
  expect(await run('info', folder)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('It is a folder.'),
  });
  expect((await run('convert', LIGHTHOUSE, path('no/out.vox'))).code).toBe(1);
});

test.each([
  ['', 'A command is missing.'],
  ['paint', 'There is no command "paint".'],
  ['convert a.vox', '"convert" takes IN and OUT'],
  ['convert a.vox b.stl', 'must end in .vox, .glb, .schem or .litematic'],
  ['convert a.vox b.vox --compress', '--compress needs a .glb output.'],
  ['info a.vox --colour', 'has no option --colour.'],
  ['info a.vox --frame', '--frame needs a value.'],
  ['info a.obj --resolution 1e9', '--resolution must be a whole number from 1 to 2048'],
  ['generate a.vox --size 4096', 'the limit is'],
  ['generate a.vox --size 4,4', '--size must be one number, or three'],
  ['generate a.vox --generator flat --seed 2', 'The flat generator has no --seed.'],
])('"%s" is a usage error', async (line, cause) => {
  expect(await run(...line.split(' ').filter(Boolean))).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});

test('help lists the commands, and the manual covers every option', async () => {
  const manual = readFileSync('docs/cli.md', 'utf8');
  for (const command of ['info', 'convert', 'generate']) {
    expect((await run('--help')).stdout).toContain(`  ${command} `);
    const { code, stdout } = await run(command, '--help');
    expect([code, stdout]).toEqual([0, expect.stringContaining('--json')]);
    for (const option of stdout.match(/--[a-z-]+/g)) expect(manual).toContain(option);
  }
});

test('progress shows only once work is long, and in a log only every tenth', () => {
  let [time, text] = [0, ''];
  const report = new Progress({ write: (more) => (text += more) }, () => time).stage('Reading');
  for (let percent = 0; percent <= 100; percent++, time += 7) report(percent / 100);
  expect(text).toBe('Reading: 70%\nReading: 80%\nReading: 90%\nReading: 100%\n');
});

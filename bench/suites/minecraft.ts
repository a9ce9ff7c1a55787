import { execSync } from 'node:child_process';
import { mkdtempSync, openAsBlob, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { addDefaultBlocks, createTerrainGenerator } from 'chunkwright';
import { zipSync } from 'fflate';
import type { Page } from 'playwright-core';
import { SaveReader } from '../../src/formats/minecraft/anvil/save-reader.ts';
import { formatSourceBlock } from '../../src/formats/minecraft/source-block.ts';
import { sourceBlockOf } from '../../src/formats/minecraft/source-of.ts';
import { modelBlockOf } from '../../src/voxels/voxel-model.ts';
import {
  chunkOf,
  levelOf,
  placesBetween,
  regionOf,
  writeFolder,
} from '../../test/support/minecraft-saves.ts';
import { memoryOf, withBuiltPage } from '../built-page.ts';
import type { Report } from '../report.ts';
import { median, medianTimes } from '../timing.ts';

const [BOTTOM, SKY, TOP] = [-64, 192, 320];
const SEA_LEVEL = 63;
/** The longest view, with a far part, that stays inside one region. */
const VIEW = { viewDistance: 160, detailDistance: 80 };
const ROUNDS = 3;

/** 1,024 chunks of the default terrain as Minecraft 1.21 stores them, with its sea at 63 and light in mixed sections. */
async function makeRegion(): Promise<Buffer> {
  const [generator, blocks] = [createTerrainGenerator({ seaLevel: SEA_LEVEL }), addDefaultBlocks()];
  const names = blocks.list().map(({ id }) => {
    const source = id > 0 && sourceBlockOf(modelBlockOf(blocks, id));
    return source ? formatSourceBlock(source) : 'air';
  });
  const extra = (cells: string[]) =>
    cells.length > 1 &&
    cells.includes('air') && {
      SkyLight: Int8Array.from({ length: 2048 }, (_, at) => (cells[2 * at] === 'air' ? -1 : 0)),
    };
  const chunks = [];
  for (const place of placesBetween([0, 0], [32, 32])) {
    const cubes = Array.from({ length: (SKY - BOTTOM) / 16 }, (_, level) => {
      const voxels = new Uint16Array(4096);
      generator.generate(
        { origin: [place[0] * 16, BOTTOM + level * 16, place[1] * 16], size: 16, step: 1 },
        voxels,
        blocks,
      );
      return voxels;
    });
    const blockAt = (x, y, z) =>
      names[cubes[(y - BOTTOM) >> 4]?.[(x & 15) + 16 * (z & 15) + 256 * (y & 15)] ?? 0];
    chunks.push({ place, data: await chunkOf(place, blockAt, { heights: [BOTTOM, TOP], sky: SKY, extra }) });
  }
  return regionOf(chunks);
}

async function measureDecoding(report: Report, folder: string): Promise<void> {
  // The system tests have the peer too, and its tables take 500 MB.
  execSync('node scripts/setup.mjs test/system', { stdio: 'inherit' });
  const Anvil = createRequire(resolve('test/system/package.json'))('prismarine-provider-anvil').Anvil(
    '1.21.1',
  );
  const check = (chunks: number): void => {
    if (chunks !== 1024) throw new Error(`Only ${chunks} chunks were decoded.`);
  };
  const times = await medianTimes(
    {
      async ours() {
        const reader = new SaveReader(
          '',
          new Set(['0,0']),
          () => openAsBlob(join(folder, 'r.0.0.mca')),
          report.note,
        );
        const chunks = [];
        await reader.scan(await reader.placesIn([0, 0]), (chunk) => chunks.push(chunk));
        check(chunks.length);
      },
      peer: async () => check((await new Anvil(folder).getAllChunksInRegion(0, 0)).length),
    },
    { rounds: ROUNDS },
  );
  report.row('Decoding a region', times.ours, 'ms');
  report.row('The same by prismarine-provider-anvil', times.peer, 'ms');
  report.atLeast('Faster than the peer', times.peer / times.ours, 5);
}

/** From the files to the first picture of the ground, and to the whole view. */
async function measureOpening(page: Page, path: string) {
  const isZip = path.endsWith('.zip');
  await page.evaluate((webkitdirectory) => {
    document.body.append(Object.assign(document.createElement('input'), { type: 'file', webkitdirectory }));
  }, !isZip);
  await page.setInputFiles('input', path);
  const times = await page.evaluate(
    async ({ view, isZip }) => {
      const files = [...document.querySelector('input').files];
      const started = performance.now();
      const { generator } = await (await loadFormats()).openMinecraftSave(isZip ? files[0] : files);
      const engine = await start({ generator, animate: false, ...view });
      await new Promise((resolve) => engine.on('drawn', () => engine.stats.drawnQuads > 0 && resolve(0)));
      const first = performance.now() - started;
      await engine.whenIdle();
      return { 'first picture': first, 'whole view': performance.now() - started };
    },
    { view: VIEW, isZip },
  );
  const { heap, gpu } = await memoryOf(page);
  return { ...times, MiB: heap + gpu };
}

export async function run(report: Report): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'chunkwright-saves-'));
  try {
    const region = await makeRegion();
    report.row('A region', region.length / 2 ** 20, 'MiB');
    const level = await levelOf('Bench', [256, SEA_LEVEL, 256]);
    const saves = [1, 10].flatMap((regions) => {
      const places = [[0, 0], ...placesBetween([-1, -1], [3, 2]).filter(([x, z]) => x || z)].slice(
        0,
        regions,
      );
      const files = Object.fromEntries([
        ['world/level.dat', level],
        ...places.map(([x, z]) => [`world/region/r.${x}.${z}.mca`, region]),
      ]);
      const world = writeFolder(join(folder, `${regions}`), files);
      writeFileSync(`${world}.zip`, zipSync(files, { level: 1 }));
      return [
        { kind: 'folder', regions, path: world, runs: [] },
        { kind: 'zip', regions, path: `${world}.zip`, runs: [] },
      ];
    });
    await measureDecoding(report, join(saves[0].path, 'region'));

    await withBuiltPage(async (open) => {
      for (let round = 0; round < ROUNDS; round++)
        for (const { path, runs } of saves) runs.push(await measureOpening(await open(), path));
    });
    const rows = saves.map(({ kind, regions, runs }) => ({
      kind,
      regions,
      ...Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))])),
    }));
    report.table(rows);
    for (const [one, ten] of [0, 1].map((index) => [rows[index], rows[index + 2]])) {
      report.atMost(
        `First picture of a ${one.kind} with ten times the regions`,
        ten['first picture'] / one['first picture'],
        1.5,
      );
      report.atMost(`Memory of a ${one.kind} with ten times the regions`, ten.MiB / one.MiB, 1.5);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

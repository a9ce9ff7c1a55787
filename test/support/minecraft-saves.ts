// Java saves of each layout, written without the code under test.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { Float32, Int8 } from 'nbtify';
import { nbt } from './model-files.ts';

export const DATA_VERSIONS = { '1.12': 1343, '1.13': 1631, '1.15': 2230, '1.16': 2586, '1.21': 3955 };

function packedLongs(indices, bits, isPadded) {
  const perLong = Math.floor(64 / bits);
  const words = new Uint32Array(2 * (isPadded ? Math.ceil(4096 / perLong) : 64 * bits));
  indices.forEach((index, cell) => {
    const first = isPadded ? Math.floor(cell / perLong) * 64 + (cell % perLong) * bits : cell * bits;
    for (let bit = 0; index >> bit; bit++) words[(first + bit) >> 5] |= ((index >> bit) & 1) << (first + bit);
  });
  return new BigInt64Array(words.buffer);
}

function paletteEntry(text) {
  const [name, state] = text.split(/[[\]]/);
  const Name = name.includes(':') ? name : `minecraft:${name}`;
  return state
    ? { Name, Properties: Object.fromEntries(state.split(',').map((pair) => pair.split('='))) }
    : { Name };
}

const nibbles = (values) =>
  Int8Array.from({ length: 2048 }, (_, at) => values[2 * at] | (values[2 * at + 1] << 4));

function sectionTags(version, cells) {
  if (version < 1451) {
    const ids = cells.map((cell) => Number(String(cell).split(':')[0]));
    return {
      Blocks: Int8Array.from(ids),
      Data: nibbles(cells.map((cell) => Number(String(cell).split(':')[1] ?? 0))),
      ...(ids.some((id) => id > 255) && { Add: nibbles(ids.map((id) => id >> 8)) }),
    };
  }
  const numbers = new Map();
  const indices = cells.map((cell) => numbers.get(cell) ?? numbers.set(cell, numbers.size).get(cell));
  const palette = [...numbers.keys()].map(paletteEntry);
  const data = packedLongs(indices, Math.max(4, Math.ceil(Math.log2(palette.length))), version >= 2529);
  if (version < 2844) return { Palette: palette, BlockStates: data };
  return {
    block_states: palette.length > 1 ? { palette, data } : { palette },
    biomes: { palette: ['minecraft:plains'] },
  };
}

/**
 * A chunk's NBT. `blockAt` gives 'oak_log[axis=x]' for a place in the world, or up to 1.12 an id or 'id:data'.
 * From `sky` up, each section of a 1.21 chunk is one block. `extra` gives more tags for a section.
 */
export function chunkOf([x, z], blockAt, options = {}) {
  const { version = '1.21', heights: [bottom, top] = [0, 16], sky = Infinity, status, extra } = options;
  const number = DATA_VERSIONS[version];
  const sections = [];
  for (let low = bottom; low < top; low += 16) {
    const cells = Array.from({ length: low < sky ? 4096 : 1 }, (_, cell) =>
      blockAt(x * 16 + (cell & 15), low + (cell >> 8), z * 16 + ((cell >> 4) & 15)),
    );
    sections.push({ Y: new Int8(low / 16), ...sectionTags(number, cells), ...extra?.(cells) });
  }
  const common = {
    xPos: x,
    zPos: z,
    LastUpdate: 0n,
    InhabitedTime: 0n,
    ...(number > 1451 && {
      Status: status ?? { '1.13': 'postprocessed', '1.21': 'minecraft:full' }[version] ?? 'full',
    }),
  };
  if (version === '1.21') return nbt({ DataVersion: number, ...common, sections, block_entities: [] });
  const onlyLight = { Y: new Int8(-1), SkyLight: new Int8Array(2048) };
  return nbt({ DataVersion: number, Level: { ...common, Sections: [onlyLight, ...sections] } });
}

/** Chunks are `{ place, data }`, to be packed by zlib, or `{ place, method, packed }`. `short` understates a length. */
export function regionOf(chunks) {
  const parts = [Buffer.alloc(8192)];
  let sector = 2;
  for (const { place, data, method = 2, packed = deflateSync(data), short = 0 } of chunks) {
    const stored = Buffer.alloc(Math.ceil((packed.length + 5) / 4096) * 4096);
    stored.writeUInt32BE(packed.length + 1 - short);
    stored[4] = method;
    stored.set(packed, 5);
    parts[0].writeUInt32BE(sector * 256 + stored.length / 4096, 4 * ((place[0] & 31) + 32 * (place[1] & 31)));
    sector += stored.length / 4096;
    parts.push(stored);
  }
  return Buffer.concat(parts);
}

export async function levelOf(name, spawn, angle = 0) {
  const [SpawnX, SpawnY, SpawnZ] = spawn;
  return gzipSync(
    await nbt({ Data: { LevelName: name, SpawnX, SpawnY, SpawnZ, SpawnAngle: new Float32(angle) } }),
  );
}

/** The chunks from `low` to just before `end`. */
export function placesBetween(low, end) {
  const places = [];
  for (let z = low[1]; z < end[1]; z++) for (let x = low[0]; x < end[0]; x++) places.push([x, z]);
  return places;
}

/** The region files that hold some chunks, by their paths. */
export async function regionsOf(places, blockAt, options = {}) {
  const regions = {};
  for (const place of places) {
    const path = `${options.folder ?? 'world/region'}/r.${place[0] >> 5}.${place[1] >> 5}.mca`;
    (regions[path] ??= []).push({ place, data: await chunkOf(place, blockAt, options) });
  }
  return Object.fromEntries(Object.entries(regions).map(([path, chunks]) => [path, regionOf(chunks)]));
}

export const loose = (files) => Object.entries(files).map(([path, file]) => ({ path, file }));
export const zipped = (files) => zipSync(files);

export function writeFolder(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return join(folder, 'world');
}

/** Four regions meet under a meadow at height 8, which has a post of gold at x 3, z −5. */
export async function meadowSave(name = 'Meadow') {
  const blockAt = (x, y, z) =>
    y < 7 ? 'tuff' : y === 7 ? 'grass_block[snowy=false]' : x === 3 && z === -5 ? 'gold_block' : 'air';
  return {
    'world/level.dat': await levelOf(name, [3, 8, 4], 180),
    ...(await regionsOf(placesBetween([-2, -2], [2, 2]), blockAt)),
  };
}

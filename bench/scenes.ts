// Fixed volumes for mesher benchmarks and tests. Integer-hash noise only, so every machine builds the same bytes.
import type { Mesher, PaddedChunk } from '../src/meshing/index.ts';
import { BlockRegistry } from '../src/index.ts';

const [SX, SY, SZ] = [248, 124, 248];

function hash(x: number, y: number, z: number): number {
  let h = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1) ^ Math.imul(z, 0x1b873593);
  h = Math.imul(h ^ (h >>> 15), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return ((h ^ (h >>> 16)) >>> 0) / 2 ** 32;
}

const ease = (t: number): number => t * t * (3 - 2 * t);
const mix = (a: number, b: number, t: number): number => a + (b - a) * t;
const alongX = (i: number, j: number, k: number, t: number): number =>
  mix(hash(i, j, k), hash(i + 1, j, k), t);

function valueNoise(x: number, y: number, z: number): number {
  const i = Math.floor(x);
  const j = Math.floor(y);
  const k = Math.floor(z);
  const u = ease(x - i);
  const v = ease(y - j);
  const near = mix(alongX(i, j, k, u), alongX(i, j + 1, k, u), v);
  const far = mix(alongX(i, j, k + 1, u), alongX(i, j + 1, k + 1, u), v);
  return mix(near, far, ease(z - k));
}

function heightAt(x: number, z: number): number {
  const broad = 20 + 60 * valueNoise(x / 64, 0, z / 64);
  return Math.floor(broad + 18 * valueNoise(x / 20, 7, z / 20) + 4 * valueNoise(x / 7, 13, z / 7));
}

type BlockAt = (x: number, y: number, z: number, top: number) => number;

const layered = (y: number, top: number): number => (y > top ? 0 : y === top ? 1 : y > top - 4 ? 2 : 3);
const square = (value: number): number => value * value;
const fromCentre = (coordinate: number): number => square((coordinate % 62) - 31);

const SCENES = {
  hills: (_x, y, _z, top) => layered(y, top),
  caves: (x, y, z, top) => {
    if (y > top || valueNoise(x / 12, y / 9, z / 12) > 0.68) return 0;
    return y < top - 3 && hash(x, y, z) < 0.02 ? 4 : layered(y, top);
  },
  spheres: (x, y, z) => (fromCentre(x) + fromCentre(y) + fromCentre(z) < 28 ** 2 ? 1 : 0),
  static: (x, y, z) => (y < 31 && hash(x, y, z) < 0.5 ? 1 + Math.floor(hash(z, x, y) * 4) : 0),
  checker: (x, y, z) => (y < 31 ? (x + y + z) & 1 : 0),
} satisfies Record<string, BlockAt>;

export type SceneName = keyof typeof SCENES;
export const SCENE_NAMES = Object.keys(SCENES) as SceneName[];

/** The four opaque cubes of which the scenes are made. */
export function sceneBlocks(): BlockRegistry {
  const blocks = new BlockRegistry();
  for (const name of ['grass', 'dirt', 'stone', 'ore']) blocks.add({ name });
  return blocks;
}

function buildVolume(blockAt: BlockAt): Uint16Array {
  const voxels = new Uint16Array(SX * SY * SZ);
  const tops = Int32Array.from({ length: SX * SZ }, (_, line) => heightAt(line % SX, Math.floor(line / SX)));
  for (let y = 0, index = 0; y < SY; y++) {
    for (let z = 0; z < SZ; z++)
      for (let x = 0; x < SX; x++) voxels[index++] = blockAt(x, y, z, tops[x + SX * z]);
  }
  return voxels;
}

/** 248 × 124 × 248 block ids, indexed x + 248 * (z + 248 * y). */
export function buildScene(name: SceneName): Uint16Array {
  return buildVolume(SCENES[name]);
}

/** Ragged crowns of ids 1 and 2, above a grid of rooms whose walls are ids 3 and 4. */
export function buildLeavesAndGlass(): Uint16Array {
  return buildVolume((x, y, z) => {
    if (y < 32) return x % 12 === 0 || y % 8 === 0 || z % 12 === 0 ? 3 + (((x >> 4) + (z >> 4)) & 1) : 0;
    const inCrown = y < 96 && valueNoise(x / 6, y / 5, z / 6) + hash(x, y, z) * 0.1 > 0.72;
    return inCrown ? 1 + Number(valueNoise(x / 30, 3, z / 30) > 0.5) : 0;
  });
}

/** Cuts a scene into padded chunks of 32, with air all round it. Chunks of nothing but air are left out. */
export function cutIntoChunks(volume: Uint16Array): PaddedChunk[] {
  const chunks: PaddedChunk[] = [];
  for (let y = 0; y < SY; y += 32) {
    for (let z = 0; z < SZ; z += 32) {
      for (let x = 0; x < SX; x += 32) {
        const voxels = cutChunk(volume, x, y, z);
        if (holdsBlocks(voxels)) chunks.push({ size: 32, voxels });
      }
    }
  }
  return chunks;
}

function cutChunk(volume: Uint16Array, lowX: number, lowY: number, lowZ: number): Uint16Array {
  const voxels = new Uint16Array(34 ** 3);
  const [fromX, toX] = [Math.max(lowX - 1, 0), Math.min(lowX + 33, SX)];
  for (let y = Math.max(lowY - 1, 0); y < Math.min(lowY + 33, SY); y++) {
    for (let z = Math.max(lowZ - 1, 0); z < Math.min(lowZ + 33, SZ); z++) {
      const from = SX * (z + SZ * y);
      const to = 1 - lowX + 34 * (z - lowZ + 1 + 34 * (y - lowY + 1));
      for (let x = fromX; x < toX; x++) voxels[to + x] = volume[from + x];
    }
  }
  return voxels;
}

/** Whether a padded chunk of 32 has anything but air inside its padding. */
export function holdsBlocks(voxels: Uint16Array): boolean {
  for (let y = 1; y <= 32; y++) {
    for (let z = 1; z <= 32; z++) {
      for (let x = 1; x <= 32; x++) if (voxels[x + 34 * (z + 34 * y)] !== 0) return true;
    }
  }
  return false;
}

/** Meshes every chunk, and returns the number of quads. */
export function meshAll(mesher: Mesher, chunks: readonly PaddedChunk[]): number {
  return chunks.reduce((quads, chunk) => quads + mesher.mesh(chunk).quadCount, 0);
}

import { createHash } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addDefaultBlocks } from '../../../src/blocks/default-blocks.ts';
import {
  createFlatGenerator,
  createIslandsGenerator,
  createTerrainGenerator,
} from '../../../src/terrain/index.ts';
import { seededRandom } from '../../support/random.ts';
import { sampleWorld } from './samples.ts';
import { blocks, volume } from './support.ts';

// Saves hold only edits, so these must never change. Different blocks need a new generator version.
const FROZEN = [
  ['the default terrain', createTerrainGenerator(), 'a93368218bf65f9f'],
  [
    'terrain with every parameter changed',
    createTerrainGenerator({
      seed: 4_000_000_123,
      scale: 77,
      octaves: 7,
      persistence: 0.63,
      lacunarity: 1.71,
      height: 150,
      seaLevel: 13,
      vegetation: 0.7,
      caves: 1.2,
    }),
    'b955cd244c2812a7',
  ],
  ['islands', createIslandsGenerator(), '9db52c92629fc3dc'],
  ['flat ground', createFlatGenerator(), '24267d83d5f5be7a'],
];

/** Hashes runs of block names in tall, thin samples from all over the world. */
function checksum(generator) {
  const random = seededRandom(1);
  const hash = createHash('sha256');
  for (let sample = 0; sample < 200; sample++) {
    const reach = [4000, 1e7, 1e9][sample % 3];
    const [x, z] = [0, 0].map(() => random.int(2 * reach) - reach);
    let runs = '';
    for (let y = -60; y < 240; y += 12) {
      const { voxels } = volume(generator, [x, y, z], 12);
      for (let index = 0; index < voxels.length; index++) {
        if (voxels[index] !== voxels[index - 1]) runs += `${index}${blocks.get(voxels[index]).name}`;
      }
    }
    hash.update(runs);
  }
  return hash.digest('hex').slice(0, 16);
}

test.each(FROZEN)('version 1 of %s keeps its blocks', (_, generator, expected) => {
  expect([generator.version, checksum(generator)]).toEqual([1, expected]);
});

// What release 0.1 gives for `sampleWorld`.
const WORLDS = [
  '52ca5f9d',
  '7d792745',
  'f5fdce15',
  '46253f32',
  '4c3d3f22',
  '6fe32388',
  '90d19cf5',
  'a249166b',
  '21d69edf',
  'ac065cb7',
  'b611bb74',
  'd028c253',
  'db7fd36b',
  '3371e311',
  '3f51ade7',
  'b7a77646',
  'dbd3ed8d',
  '50c9c536',
  'e78bfe8d',
  '17f35ea4',
  '6ad499bf',
  '87deef51',
  '2cff62d0',
  '5e4582a2',
];

async function freshLibrary() {
  vi.resetModules();
  return { ...(await import('../../../src/terrain/index.ts')), addDefaultBlocks };
}

test('random worlds keep their spawns and blocks at every step and size, and uniformBlock is never wrong', async () => {
  const library = await freshLibrary();
  let [claims, wrong] = [0, 0];
  const checkClaim = (voxels, claim) => {
    if (claim === undefined) return;
    claims++;
    if (voxels.some((id) => id !== claim)) wrong++;
  };
  expect(WORLDS.map((_, world) => sampleWorld(library, world, checkClaim))).toEqual(WORLDS);
  expect(claims).toBeGreaterThan(200);
  expect(wrong).toBe(0);
});

test('they are the same where WebAssembly is forbidden', async () => {
  vi.stubGlobal('WebAssembly', undefined);
  onTestFinished(() => void vi.unstubAllGlobals());
  const library = await freshLibrary();
  expect([0, 1].map((world) => sampleWorld(library, world))).toEqual(WORLDS.slice(0, 2));
});

import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import {
  createFlatGenerator,
  createIslandsGenerator,
  createTerrainGenerator,
} from '../../../src/terrain/index.ts';
import { seededRandom } from '../../support/random.ts';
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

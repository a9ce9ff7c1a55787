import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import type { PaddedChunk } from '../src/meshing/index.ts';

const OPAQUE_BIT = 1 << 15;
/** Six vertices of eight bytes. */
const BYTES_PER_QUAD = 48;

/** Takes chunks, converts them off the clock, and returns a task that meshes them all and counts the quads. */
export type PeerMesher = (chunks: readonly PaddedChunk[]) => () => number;

/** Loads the npm package ao-mesher from bench/peer, and installs it there the first time. */
export function loadAoMesher(): PeerMesher {
  const folder = resolve('bench/peer');
  if (!existsSync(join(folder, 'node_modules/ao-mesher'))) {
    console.log('Installing ao-mesher into bench/peer…');
    execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: folder, stdio: 'inherit' });
  }
  const require = createRequire(join(folder, 'package.json'));
  const mesh: (array: unknown) => Uint8Array | null = require('ao-mesher');
  const ndarray: (data: Int32Array, shape: number[]) => unknown = require('ndarray');

  return (chunks) => {
    const arrays = chunks.map(({ voxels }) =>
      ndarray(
        new Int32Array(voxels).map((id) => id && id | OPAQUE_BIT),
        [34, 34, 34],
      ),
    );
    return () =>
      arrays.reduce<number>((quads, array) => quads + (mesh(array)?.length ?? 0) / BYTES_PER_QUAD, 0);
  };
}

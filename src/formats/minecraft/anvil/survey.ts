/* Counts a whole save, a row of chunks at a time. */
import type { Vec3 } from '../../../base/space.ts';
import { formatCount } from '../../limits.ts';
import { commonestColorOf } from '../../model-summary.ts';
import { listSome, type ProgressListener } from '../../reading.ts';
import type { Warnings } from '../../warnings.ts';
import { BlockMapper } from '../block-mapper.ts';
import { type Chunk, UNFINISHED_CHUNK } from './chunk.ts';
import type { Place } from './save-files.ts';
import { NO_CHUNK, type SaveReader } from './save-reader.ts';
import type { SaveSurvey } from './save-types.ts';

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

class Tally {
  readonly uses = new Float64Array(0x10000);
  readonly sums = [0, 0, 0];
  readonly min = [Infinity, Infinity, Infinity];
  readonly max = [-Infinity, -Infinity, -Infinity];
  voxels = 0;
  /** Pairs of blocks that touch. */
  joins = 0;

  add(chunk: Chunk, [chunkX, chunkZ]: Place, west: Chunk, north: Chunk): void {
    // A bit for each block of a row, in this layer and the one below.
    const rows = new Int32Array(16);
    for (let y = chunk.bottom; y < chunk.top; y++) {
      let before = 0;
      for (let x = 0; x < 16; x++) if (north.at(x, y, 15) !== 0) before |= 1 << x;
      for (let z = 0; z < 16; z++) {
        let row = 0;
        let count = 0;
        for (let x = 0; x < 16; x++) {
          const state = chunk.at(x, y, z);
          if (state === 0) continue;
          this.uses[state]++;
          this.sums[0] += chunkX * 16 + x;
          row |= 1 << x;
          count++;
        }
        const shifted = (row << 1) | Number(west.at(15, y, z) !== 0);
        this.joins += bitsIn(row & shifted) + bitsIn(row & before) + bitsIn(row & rows[z]);
        rows[z] = before = row;
        if (count === 0) continue;
        this.voxels += count;
        this.sums[1] += count * y;
        this.sums[2] += count * (chunkZ * 16 + z);
        this.#reach(0, chunkX * 16 + 31 - Math.clz32(row & -row), chunkX * 16 + 32 - Math.clz32(row));
        this.#reach(1, y, y + 1);
        this.#reach(2, chunkZ * 16 + z, chunkZ * 16 + z + 1);
      }
    }
  }

  #reach(axis: number, low: number, end: number): void {
    this.min[axis] = Math.min(this.min[axis], low);
    this.max[axis] = Math.max(this.max[axis], end);
  }
}

function bitsIn(bits: number): number {
  bits -= (bits >> 1) & 0x5555;
  bits = (bits & 0x3333) + ((bits >> 2) & 0x3333);
  bits = (bits + (bits >> 4)) & 0x0f0f;
  return (bits + (bits >> 8)) & 31;
}

export async function surveySave(
  reader: SaveReader,
  regions: readonly Place[],
  warnings: Warnings,
  onProgress?: ProgressListener,
): Promise<SaveSurvey> {
  const tally = new Tally();
  let [chunks, unfinishedChunks] = [0, 0];
  for (const [done, region] of regions.entries()) {
    const listed = await reader.placesIn(region);
    for (let row = 0; row < 32; row++) {
      const places = listed.filter(([, z]) => (z & 31) === row);
      const own = await reader.chunks(places);
      const north = await reader.chunks(places.map(([x, z]) => [x, z - 1]));
      const west = await reader.chunks(places.map(([x, z]) => [x - 1, z]));
      own.forEach((chunk, index) => {
        if (chunk === UNFINISHED_CHUNK) unfinishedChunks++;
        else if (chunk !== NO_CHUNK) chunks++;
        tally.add(chunk, places[index], west[index], north[index]);
      });
      onProgress?.((done + (row + 1) / 32) / regions.length);
    }
  }

  const mapper = new BlockMapper();
  const used = reader.states.blocks.flatMap((source, state) => {
    const block = tally.uses[state] > 0 && mapper.map(source);
    return block ? { source, block, count: tally.uses[state] } : [];
  });
  const counts = new Map<string, number>();
  for (const { source, count } of used) counts.set(source.name, (counts.get(source.name) ?? 0) + count);
  const sourceBlocks = [...counts]
    .map(([name, count]) => ({ name, count }))
    .sort((a, b) => b.count - a.count);
  const unknownBlocks = sourceBlocks.filter(({ name }) => mapper.unknownNames.has(name));
  if (unknownBlocks.length > 0)
    warnings.add(`Unknown blocks got a stand-in: ${listSome(unknownBlocks.map(({ name }) => name))}.`);
  if (unfinishedChunks > 0)
    warnings.add(
      `Chunks that Minecraft had not finished generating were left out: ${formatCount(unfinishedChunks)}.`,
    );

  const { voxels, joins, sums, min, max } = tally;
  const centre = sums.map((sum) => sum / voxels + 0.5);
  return {
    size: max.map((end, axis) => end - min[axis]) as Vec3,
    voxels,
    faces: 6 * voxels - 2 * joins,
    blocks: new Set(used.map(({ block }) => `${block.name}[${block.state}]`)).size,
    centroid: centre.map((at, axis) => rounded(at - min[axis])) as Vec3,
    commonestColor: commonestColorOf(
      used.map(({ block }) => block),
      (entry) => used[entry].count,
    ),
    bounds: { min: min as Vec3, maxExclusive: max as Vec3 },
    worldCentroid: centre.map(rounded) as Vec3,
    regions: regions.length,
    chunks,
    unfinishedChunks,
    paletteEntries: used.length + 1,
    sourceBlocks,
    unknownBlocks,
    warnings: warnings.list(),
  };
}

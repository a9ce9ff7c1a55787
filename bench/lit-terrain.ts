import { LightTables } from '../src/lighting/light-tables.ts';
import { SectionLighter, type Surroundings } from '../src/lighting/section-light.ts';
import { OPEN_TO_SKY } from '../src/lighting/sky-column.ts';
import type { PaddedChunk } from '../src/meshing/index.ts';
import { createTerrainGenerator } from '../src/terrain/index.ts';
import type { BlockRegistry, ReadonlyVec3 } from '../src/index.ts';
import { CellPacker, cellAt, type PackedCells } from '../src/voxels/packed-cells.ts';
import { holdsBlocks } from './scenes.ts';

const RADIUS = 3;
const LOWEST_SECTION = -2;

interface Column {
  /** From the one below LOWEST_SECTION to the first above the sky's height. */
  readonly sections: PackedCells[];
  readonly heights: Int32Array;
}

function skyHeights(sections: readonly PackedCells[], { shades }: LightTables): Int32Array {
  return Int32Array.from({ length: 1024 }, (_, line) => {
    for (let y = sections.length * 32 - 1; y >= 0; y--) {
      if (shades[cellAt(sections[y >> 5], line | ((y & 31) << 10))]) return y + (LOWEST_SECTION - 1) * 32;
    }
    return OPEN_TO_SKY;
  });
}

/** A padded chunk with its light, and what went into it. */
export interface LitChunk extends PaddedChunk {
  readonly origin: ReadonlyVec3;
  readonly surroundings: Surroundings;
}

/** The default world's 7 × 7 columns of chunks around the spawn, with light, trees, plants, water and caves. */
export async function buildLitTerrain(blocks: BlockRegistry): Promise<LitChunk[]> {
  const generator = createTerrainGenerator();
  const [spawnX, , spawnZ] = generator.spawn!().position.map((coordinate) => Math.floor(coordinate / 32));
  const top = Math.ceil(generator.skyHeight! / 32);
  const tables = new LightTables(blocks);
  const packer = new CellPacker();
  const generate = async (x: number, y: number, z: number, padding: number): Promise<Uint16Array> => {
    const size = 32 + 2 * padding;
    const voxels = new Uint16Array(size ** 3);
    const origin = [(spawnX + x) * 32 - padding, y * 32 - padding, (spawnZ + z) * 32 - padding] as const;
    await generator.generate({ origin, size, step: 1 }, voxels, blocks);
    return voxels;
  };

  const columns = new Map<string, Column>();
  for (let z = -RADIUS - 1; z <= RADIUS + 1; z++) {
    for (let x = -RADIUS - 1; x <= RADIUS + 1; x++) {
      const sections: PackedCells[] = [];
      for (let y = LOWEST_SECTION - 1; y <= top; y++) sections.push(packer.pack(await generate(x, y, z, 0)));
      columns.set(`${x},${z}`, { sections, heights: skyHeights(sections, tables) });
    }
  }

  const lighter = new SectionLighter(tables);
  const chunks: LitChunk[] = [];
  for (let z = -RADIUS; z <= RADIUS; z++) {
    for (let x = -RADIUS; x <= RADIUS; x++) {
      const around = [-1, 0, 1].flatMap((dz) => [-1, 0, 1].map((dx) => columns.get(`${x + dx},${z + dz}`)!));
      const heights = around.map((column) => column.heights);
      for (let y = LOWEST_SECTION; y < top; y++) {
        const voxels = await generate(x, y, z, 1);
        if (!holdsBlocks(voxels)) continue;
        const near = [0, 1, 2].flatMap((dy) =>
          around.map(({ sections }) => sections[y - LOWEST_SECTION + dy]),
        );
        const surroundings = { y, blocks: near, heights };
        const light = lighter.compute(surroundings).slice();
        chunks.push({
          size: 32,
          voxels,
          light,
          origin: [(spawnX + x) * 32, y * 32, (spawnZ + z) * 32],
          surroundings,
        });
      }
    }
  }
  return chunks;
}

import { addDefaultBlocks, createMesher, createTerrainGenerator } from '../src/index.ts';
import { LightTables } from '../src/lighting/light-tables.ts';
import { SectionLighter } from '../src/lighting/section-light.ts';
import { prepareGeometry } from '../src/render/chunks/chunk-geometry.ts';
import { CellPacker, packedBytes } from '../src/voxels/packed-cells.ts';
import { unpackPadded } from '../src/voxels/padding.ts';
import { buildLitTerrain } from './lit-terrain.ts';
import { medianTimes } from './timing.ts';

const SECTION_BYTES = 2 * 32 ** 3;
const PADDED_BYTES = 2 * 34 ** 3;

/** Each stage in µs a section on one thread, beside its floor: copying its input and output once. */
export async function timeStages(): Promise<
  { stage: string; µs: number; floor: number; '× floor': number }[]
> {
  const blocks = addDefaultBlocks();
  const mesher = await createMesher('greedy', { blocks });
  const packer = new CellPacker();
  const lighter = new SectionLighter(new LightTables(blocks));
  const generator = createTerrainGenerator();
  const [cells, padded] = [new Uint16Array(32 ** 3), new Uint16Array(34 ** 3)];
  const sections = (await buildLitTerrain(blocks))
    .map((chunk) => ({
      ...chunk,
      mesh: mesher.mesh(chunk),
      own: chunk.surroundings.blocks[13],
      plain: packer.unpack(chunk.surroundings.blocks[13], cells).slice(),
    }))
    .filter(({ mesh }) => mesh.quadCount > 0);

  // For each stage: the work, and the bytes that it reads and writes.
  const stages = {
    generate: [
      ({ origin }) => generator.generate({ origin, size: 32, step: 1 }, cells.fill(0), blocks),
      () => SECTION_BYTES,
    ],
    'pack blocks': [({ plain }) => packer.pack(plain), ({ own }) => SECTION_BYTES + packedBytes(own)],
    pad: [
      ({ surroundings }) =>
        unpackPadded(packer, (x, y, z) => surroundings.blocks[13 + x + 3 * z + 9 * y], [0, 0, 0], 32, padded),
      ({ own }) => packedBytes(own) + PADDED_BYTES,
    ],
    light: [
      ({ surroundings }) => lighter.compute(surroundings),
      ({ surroundings }) =>
        surroundings.blocks.reduce((sum, each) => sum + packedBytes(each), 9 * 4096 + PADDED_BYTES),
    ],
    'pack light': [
      ({ light }) => packer.pack(light, 34),
      ({ light }) => SECTION_BYTES + packedBytes(packer.pack(light, 34)),
    ],
    mesh: [(section) => mesher.mesh(section), ({ mesh }) => 2 * PADDED_BYTES + mesh.data.byteLength],
    cluster: [({ mesh }) => prepareGeometry(mesh), ({ mesh }) => 2 * mesh.data.byteLength],
  };

  // Half a page apart, because some processors copy very slowly between addresses that end alike.
  const memory = new Uint8Array(2 ** 22).fill(1);
  const [from, to] = [memory.subarray(0, 2 ** 20), memory.subarray(2 ** 20 + 2048)];
  const rows = [];
  for (const [stage, [work, bytesOf]] of Object.entries(stages)) {
    const copied = sections.map((section) => from.subarray(0, bytesOf(section)));
    const times = await medianTimes(
      {
        work: () => sections.forEach((section) => work(section)),
        floor: () => copied.forEach((bytes) => to.set(bytes)),
      },
      { rounds: 9, warmUps: 4 },
    );
    const [µs, floor] = [times.work, times.floor].map((ms) => (1000 * ms) / sections.length);
    rows.push({ stage, µs, floor, '× floor': µs / floor });
  }
  return rows;
}

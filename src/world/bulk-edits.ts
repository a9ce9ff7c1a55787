import { describe } from '../base/check.ts';
import { type Box, indexInSection, type ReadonlyVec3, SECTION_VOLUME, type Vec3 } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { gridRange } from '../voxels/boxes.ts';
import { decodeCellData, NO_DATA } from '../voxels/cell-data.ts';
import { forEachPoint, GridMap, type GridPoint } from '../voxels/grid-map.ts';
import { cellAt } from '../voxels/packed-cells.ts';
import { encodeRuns, RunWriter, UNEDITED } from '../voxels/runs.ts';
import { BRICK_SIZE, brickOrigin, modelBlockOf, VoxelModel, voxelOfData } from '../voxels/voxel-model.ts';
import type { SectionEdit } from './edit.ts';
import type { Sections } from './sections.ts';

/** The runs that fill a region with one block, section by section. */
export function fillRuns(region: Box, id: number): SectionEdit[] {
  const sections: SectionEdit[] = [];
  forEachPoint(...gridRange(region), (x, y, z) => {
    const corner = [x * 32, y * 32, z * 32];
    const [left, bottom, back] = region.min.map((low, axis) => Math.max(low - corner[axis], 0));
    const [right, top, front] = region.max.map((high, axis) => Math.min(high - corner[axis], 32));
    const writer = new RunWriter();
    for (let layer = bottom; layer < top && left < right; layer++) {
      for (let row = back; row < front; row++) writer.add(indexInSection(left, layer, row), right - left, id);
    }
    const runs = writer.finish();
    if (runs.length > 0) sections.push({ x, y, z, runs, data: NO_DATA });
  });
  return sections;
}

interface TouchedSection extends GridPoint {
  readonly bricks: { corner: Vec3; values: Uint16Array }[];
  readonly data: Map<number, string>;
}

/**
 * The runs that put a model's filled voxels into the world, with `ids` giving the block for each value.
 * It is turned counter-clockwise seen from above, and its low corner then lies at `origin`.
 */
export function stampRuns(
  model: VoxelModel,
  ids: Uint16Array,
  origin: ReadonlyVec3,
  quarterTurns: number,
): SectionEdit[] {
  // The world's x and z advance by (cos, −sin) along the model's x, and by (sin, cos) along its z.
  const cos = [1, 0, -1, 0][quarterTurns];
  const sin = [0, 1, 0, -1][quarterTurns];
  const [lastX, , lastZ] = model.size.map((side) => side - 1);
  const firstX = origin[0] - Math.min(0, cos * lastX) - Math.min(0, sin * lastZ);
  const firstZ = origin[2] - Math.min(0, -sin * lastX) - Math.min(0, cos * lastZ);
  const placed = ([x, y, z]: ReadonlyVec3): Vec3 => [
    firstX + cos * x + sin * z,
    origin[1] + y,
    firstZ - sin * x + cos * z,
  ];

  const touched = new GridMap<TouchedSection>();
  const { bricks: allBricks, cellData = NO_DATA } = model.toData();
  for (const [key, values] of allBricks) {
    const corner = placed(brickOrigin(key));
    const span = BRICK_SIZE - 1;
    const opposite = [corner[0] + (cos + sin) * span, corner[1] + span, corner[2] + (cos - sin) * span];
    const [low, high] = [Math.min, Math.max].map((pick) =>
      corner.map((part, axis) => pick(part, opposite[axis]) >> 5),
    );
    forEachPoint(low, high, (...place) => {
      const section =
        touched.get(...place) ??
        touched.add({ x: place[0], y: place[1], z: place[2], bricks: [], data: new Map() });
      section.bricks.push({ corner, values });
    });
  }
  for (const [key, json] of cellData) {
    const [x, y, z] = placed(voxelOfData(key));
    touched.get(x >> 5, y >> 5, z >> 5)?.data.set(indexInSection(x, y, z), json);
  }

  const cells = new Uint16Array(SECTION_VOLUME);
  const sections: SectionEdit[] = [];
  for (const { bricks, ...section } of touched) {
    cells.fill(UNEDITED);
    for (const { corner, values } of bricks) {
      const left = corner[0] - section.x * 32;
      const bottom = corner[1] - section.y * 32;
      const back = corner[2] - section.z * 32;
      for (let index = 0; index < values.length; index++) {
        if (values[index] === 0) continue;
        const x = left + cos * (index & 15) + sin * ((index >> 4) & 15);
        const y = bottom + (index >> 8);
        const z = back - sin * (index & 15) + cos * ((index >> 4) & 15);
        if ((x | y | z) >>> 5 === 0) cells[indexInSection(x, y, z)] = ids[values[index]];
      }
    }
    const runs = encodeRuns(cells);
    if (runs.length > 0) sections.push({ ...section, runs });
  }
  return sections;
}

export function copyRegion(region: Box, sections: Sections, blocks: BlockRegistry): VoxelModel {
  const { min, max } = region;
  const model = new VoxelModel(max.map((high, axis) => high - min[axis]) as Vec3);
  const values = new Uint16Array(0x10000);
  forEachPoint(...gridRange(region), (...place) => {
    const section = sections.loaded.get(...place);
    if (!section) {
      const corner = describe(place.map((part) => part * 32));
      throw new Error(`The region is not loaded near ${corner}. Await loadRegion(region) first.`);
    }
    if (section.blocks === 0) return;
    const { data } = sections.edits.at(...place);
    const low = min.map((first, axis) => Math.max(first, place[axis] * 32));
    const high = max.map((end, axis) => Math.min(end, place[axis] * 32 + 32) - 1);
    forEachPoint(low, high, (x, y, z) => {
      const index = indexInSection(x, y, z);
      const id = cellAt(section.blocks, index);
      if (id === 0) return;
      values[id] ||= model.addBlock(modelBlockOf(blocks, blocks.get(id).soaked?.dryId ?? id));
      model.set(x - min[0], y - min[1], z - min[2], values[id]);
      if (data.size > 0 && data.has(index))
        model.setData(x - min[0], y - min[1], z - min[2], decodeCellData(data.get(index)));
    });
  });
  return model;
}

import { gridRange } from './boxes.ts';
import type { SectionRuns } from './edit-layer.ts';
import { forEachPoint, GridMap, type GridPoint } from './grid-map.ts';
import { encodeRuns, RunWriter, UNEDITED } from './runs.ts';
import { type Box, indexInSection, type ReadonlyVec3, SECTION_VOLUME, type Vec3 } from '../base/space.ts';
import { BRICK_SIZE, brickOrigin, type VoxelModel } from './voxel-model.ts';

/** The runs that fill a region with one block, section by section. */
export function fillRuns(region: Box, id: number): SectionRuns[] {
  const sections: SectionRuns[] = [];
  forEachPoint(...gridRange(region), (x, y, z) => {
    const corner = [x * 32, y * 32, z * 32];
    const [left, bottom, back] = region.min.map((low, axis) => Math.max(low - corner[axis], 0));
    const [right, top, front] = region.max.map((high, axis) => Math.min(high - corner[axis], 32));
    const writer = new RunWriter();
    for (let layer = bottom; layer < top && left < right; layer++) {
      for (let row = back; row < front; row++) writer.add(indexInSection(left, layer, row), right - left, id);
    }
    const runs = writer.finish();
    if (runs.length > 0) sections.push({ x, y, z, runs });
  });
  return sections;
}

interface TouchedSection extends GridPoint {
  readonly bricks: { corner: Vec3; values: Uint16Array }[];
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
): SectionRuns[] {
  // The world's x and z advance by (cos, −sin) along the model's x, and by (sin, cos) along its z.
  const cos = [1, 0, -1, 0][quarterTurns];
  const sin = [0, 1, 0, -1][quarterTurns];
  const [lastX, , lastZ] = model.size.map((side) => side - 1);
  const firstX = origin[0] - Math.min(0, cos * lastX) - Math.min(0, sin * lastZ);
  const firstZ = origin[2] - Math.min(0, -sin * lastX) - Math.min(0, cos * lastZ);

  const touched = new GridMap<TouchedSection>();
  for (const [key, values] of model.toData().bricks) {
    const [x, y, z] = brickOrigin(key);
    const corner: Vec3 = [firstX + cos * x + sin * z, origin[1] + y, firstZ - sin * x + cos * z];
    const span = BRICK_SIZE - 1;
    const opposite = [corner[0] + (cos + sin) * span, corner[1] + span, corner[2] + (cos - sin) * span];
    const [low, high] = [Math.min, Math.max].map((pick) =>
      corner.map((part, axis) => pick(part, opposite[axis]) >> 5),
    );
    forEachPoint(low, high, (...place) => {
      const section =
        touched.get(...place) ?? touched.add({ x: place[0], y: place[1], z: place[2], bricks: [] });
      section.bricks.push({ corner, values });
    });
  }

  const cells = new Uint16Array(SECTION_VOLUME);
  const sections: SectionRuns[] = [];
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

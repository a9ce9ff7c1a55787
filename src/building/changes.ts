import { type Box, FACE_NORMALS, type Vec3 } from '../base/space.ts';
import type { Json } from '../voxels/cell-data.ts';
import { modelBlockOf, VoxelModel } from '../voxels/voxel-model.ts';
import { Draft, isJoiner } from '../world/behaviours.ts';
import type { World } from '../world/world.ts';
import { byId } from './choices.ts';
import { KEEP, type Layer, sizeOf } from './layer.ts';

/** A run is kept twice, as it was and as it becomes. */
const RUN_BYTES = 12;
const DATA_BYTES = 128;

const textOf = (data: Json | undefined): string => (data === undefined ? '' : JSON.stringify(data));

/** The cells of a box that are to differ from the world, gathered row by row. */
export class Changes {
  readonly model: VoxelModel;
  /** About how much the history will need for them. */
  undoBytes = 0;
  readonly #world: World;
  readonly #corner: Readonly<Vec3>;
  readonly #ids: number[] = [];
  readonly #valueOf: (id: number) => number;
  readonly #joins: (id: number) => boolean;
  readonly #heedsNeighbours: (id: number) => boolean;
  readonly #draft: Draft;

  constructor(world: World, box: Box) {
    const { blocks } = world;
    this.model = new VoxelModel(sizeOf(box));
    this.#world = world;
    this.#corner = box.min;
    this.#valueOf = byId((id) => {
      const value = this.model.addBlock(modelBlockOf(blocks, id));
      this.#ids[value] = id;
      return value;
    });
    this.#joins = byId((id) => isJoiner(blocks.get(id)));
    this.#heedsNeighbours = byId((id) => {
      const { definition, properties } = blocks.get(id);
      return Boolean(properties.mount || definition.tall) || this.#joins(id);
    });
    this.#draft = new Draft(blocks, world.sections, (x, y, z) => this.#planned(x, y, z));
  }

  addRow({ bounds: { min, max }, blockAt, dataAt }: Layer, y: number, z: number): void {
    const world = this.#world;
    for (let x = min[0], run = KEEP; x < max[0]; x++) {
      const present = world.getBlock(x, y, z);
      const id = blockAt(x, y, z, present);
      if (id === KEEP) {
        run = KEEP;
        continue;
      }
      const data = id === 0 ? undefined : dataAt?.(x, y, z);
      const text = textOf(data);
      const oldText = present === 0 || (id === present && !dataAt) ? '' : textOf(world.getData(x, y, z));
      const isSame = id === present && text === oldText;
      // A cell that stays as it is may have been changed by an earlier layer.
      this.#set(x, y, z, isSame ? KEEP : id, data);
      const pair = isSame ? KEEP : id * 0x10000 + present;
      if (!isSame && (pair !== run || (x & 31) === 0)) this.undoBytes += RUN_BYTES;
      if (!isSame && (text || oldText)) this.undoBytes += DATA_BYTES + 2 * (text.length + oldText.length);
      run = pair;
    }
  }

  /**
   * Lets the blocks beside the changes follow them: fences join, and what has lost its hold goes. Rows must
   * come from the bottom up, for the top of a door to follow its foot. New blocks join too; with
   * `keepsStates`, only those that meet a fence or the like which was there before.
   */
  settleRow({ min, max }: Box, y: number, z: number, keepsStates: boolean): void {
    const world = this.#world;
    for (let x = min[0]; x < max[0]; x++) {
      const planned = this.#planned(x, y, z);
      const id = planned ?? world.getBlock(x, y, z);
      if (!this.#heedsNeighbours(id)) continue;
      if (planned === undefined ? !this.#isBesideChange(x, y, z) : keepsStates && !this.#meetsJoiner(x, y, z))
        continue;
      const settled = this.#draft.settled([x, y, z], planned === undefined);
      if (settled === id) continue;
      const [left, bottom, back] = this.#corner;
      const data =
        planned === undefined ? world.getData(x, y, z) : this.model.getData(x - left, y - bottom, z - back);
      this.#set(x, y, z, settled, settled === 0 ? undefined : data);
      this.undoBytes += 2 * RUN_BYTES;
    }
  }

  #isBesideChange(x: number, y: number, z: number): boolean {
    return FACE_NORMALS.some(([dx, dy, dz]) => this.#planned(x + dx, y + dy, z + dz) !== undefined);
  }

  #meetsJoiner(x: number, y: number, z: number): boolean {
    const world = this.#world;
    const kindOf = (id: number): number => world.blocks.get(id).baseId;
    return FACE_NORMALS.some(([dx, dy, dz]) => {
      const old = world.getBlock(x + dx, y, z + dz);
      return dy === 0 && this.#joins(old) && kindOf(this.#planned(x + dx, y, z + dz) ?? old) === kindOf(old);
    });
  }

  #planned(x: number, y: number, z: number): number | undefined {
    const corner = this.#corner;
    return this.#ids[this.model.get(x - corner[0], y - corner[1], z - corner[2])];
  }

  #set(x: number, y: number, z: number, id: number, data: Json | undefined): void {
    const corner = this.#corner;
    this.model.set(x - corner[0], y - corner[1], z - corner[2], id === KEEP ? 0 : this.#valueOf(id));
    if (id !== KEEP && data !== undefined)
      this.model.setData(x - corner[0], y - corner[1], z - corner[2], data);
  }
}

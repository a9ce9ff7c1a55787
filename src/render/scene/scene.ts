import type { Mesh } from '../../geometry/mesh.ts';
import { checkBoolean, checkInteger, checkKeys, checkVec3 } from '../../base/check.ts';
import { type Color, parseColor } from '../../blocks/color.ts';
import { type Box, WORLD_LIMIT } from '../../base/space.ts';
import { MeshObject, type MeshOptions, type Skin } from './mesh-object.ts';
import { Placements } from './placements.ts';

const MAX_OUTLINE_BOXES = 65_536;

/** How an outline looks. */
export interface OutlineOptions {
  readonly color?: Color;
  /** Whether it shows through what stands in front of it. */
  readonly onTop?: boolean;
}

/**
 * The edges of some boxes, such as the block under the crosshair.
 *
 * @example
 * const cursor = engine.scene.addOutline([], { color: '#ffd84d', onTop: true });
 * cursor.set([{ min: [3, 40, 5], max: [4, 41, 6] }]);
 */
export class Outline {
  readonly color: Color;
  readonly onTop: boolean;
  /** Takes it out of the scene. */
  readonly remove: () => void;
  #boxes: readonly Box[] = [];

  constructor(boxes: readonly Box[], options: OutlineOptions, remove: () => void) {
    checkKeys('An outline', options, ['color', 'onTop']);
    this.color = options.color ?? '#ffffffe0';
    parseColor('color', this.color);
    this.onTop = checkBoolean('onTop', options.onTop ?? false);
    this.remove = remove;
    this.set(boxes);
  }

  get boxes(): readonly Box[] {
    return this.#boxes;
  }

  /** Setting the same boxes again causes no new frame. */
  set(boxes: readonly Box[]): void {
    checkInteger("The number of an outline's boxes", boxes?.length, 0, MAX_OUTLINE_BOXES);
    const copies = boxes.map((box, index) => ({
      min: checkVec3(`boxes[${index}].min`, box?.min, -WORLD_LIMIT, WORLD_LIMIT),
      max: checkVec3(`boxes[${index}].max`, box?.max, -WORLD_LIMIT, WORLD_LIMIT),
    }));
    const isKept = ({ min, max }: Box, index: number): boolean =>
      min.every((low, axis) => low === copies[index].min[axis] && max[axis] === copies[index].max[axis]);
    if (copies.length !== this.#boxes.length || !this.#boxes.every(isKept)) this.#boxes = copies;
  }
}

/**
 * What is drawn besides blocks. It holds no GPU objects, so it outlives a lost device.
 *
 * @example
 * engine.scene.addMesh(createIcosphere({ radius: 2 }), { position: [0, 50, 0], texture: 'bricks' });
 * engine.scene.addOutline([{ min: [-2, 48, -2], max: [2, 52, 2] }]);
 * for (const object of engine.scene.meshes) object.set({ color: '#ffffff80' });
 */
export class Scene {
  /** @internal */
  readonly placements = new Placements();
  readonly #meshes = new Set<MeshObject>();
  readonly #outlines = new Set<Outline>();

  get meshes(): ReadonlySet<MeshObject> {
    return this.#meshes;
  }

  get outlines(): ReadonlySet<Outline> {
    return this.#outlines;
  }

  /** A scene holds up to a million. */
  addMesh(mesh: Mesh, options?: MeshOptions): MeshObject;
  /** @internal */
  addMesh(mesh: Mesh, options: MeshOptions, skin: Skin | undefined): MeshObject;
  addMesh(mesh: Mesh, options: MeshOptions = {}, skin?: Skin): MeshObject {
    return new MeshObject(mesh, options, this.placements, this.#meshes, skin);
  }

  addOutline(boxes: readonly Box[], options: OutlineOptions = {}): Outline {
    const outline: Outline = new Outline(boxes, options, () => this.#outlines.delete(outline));
    this.#outlines.add(outline);
    return outline;
  }
}

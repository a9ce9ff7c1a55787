import type { Mesh } from '../../geometry/mesh.ts';
import { checkTexture, type TextureSource } from '../../blocks/block-definition.ts';
import { checkBoolean, checkInteger, checkKeys, checkNumber, checkVec3, describe } from '../../base/check.ts';
import { type Color, parseColor } from '../../blocks/color.ts';
import { type Box, type ReadonlyVec3, WORLD_LIMIT } from '../../base/space.ts';

const MAX_OUTLINE_BOXES = 65_536;
const MAX_SCALE = 1e6;

/** How a mesh stands in the world, and how it looks. */
export interface MeshOptions {
  readonly position?: ReadonlyVec3;
  /** A quaternion [x, y, z, w]. */
  readonly rotation?: readonly number[];
  readonly scale?: number | ReadonlyVec3;
  /** One for the whole mesh, or one for each sub-mesh. Texels under half alpha are cut out. */
  readonly texture?: TextureSource | readonly TextureSource[];
  /** Multiplies the texture and the vertex colours. With alpha, the mesh is blended. */
  readonly color?: Color;
  readonly doubleSided?: boolean;
}

/** How an outline looks. */
export interface OutlineOptions {
  readonly color?: Color;
  /** Whether it shows through what stands in front of it. */
  readonly onTop?: boolean;
}

type MeshSettings = Required<Omit<MeshOptions, 'texture' | 'scale'>> & {
  readonly scale: ReadonlyVec3;
  readonly texture: MeshOptions['texture'];
};

const DEFAULT_MESH_SETTINGS: MeshSettings = {
  position: [0, 0, 0],
  rotation: [0, 0, 0, 1],
  scale: [1, 1, 1],
  texture: undefined,
  color: '#fff',
  doubleSided: false,
};

function checkRotation(rotation: readonly number[]): number[] {
  const parts = rotation?.length === 4 ? Array.from(rotation) : [];
  const length = Math.hypot(...parts);
  if (length > 0 && length < Infinity) return parts.map((part) => part / length);
  throw new TypeError(`rotation must be a quaternion [x, y, z, w], but is ${describe(rotation)}.`);
}

function checkMesh(mesh: Mesh): Mesh {
  if (typeof mesh?.getAttribute === 'function') return mesh;
  throw new TypeError(`The mesh must be a Mesh, but is ${describe(mesh)}.`);
}

/**
 * A mesh placed in the world. Changes to the mesh itself show in the next frame.
 *
 * @example
 * const ball = engine.scene.addMesh(createIcosphere({ radius: 2 }), { color: '#e5483f' });
 * ball.set({ position: [0, 50, 0], scale: 2 });
 * ball.remove();
 */
export class MeshObject {
  /** Takes it out of the scene. */
  readonly remove: () => void;
  #mesh: Mesh;
  #settings = DEFAULT_MESH_SETTINGS;

  constructor(mesh: Mesh, options: MeshOptions, remove: () => void) {
    this.#mesh = checkMesh(mesh);
    this.remove = remove;
    this.set(options);
  }

  get mesh(): Mesh {
    return this.#mesh;
  }

  set mesh(mesh: Mesh) {
    this.#mesh = checkMesh(mesh);
  }

  /** The options in force. `set` replaces this object. */
  get settings(): MeshSettings {
    return this.#settings;
  }

  /** Changes the given options and keeps the rest. `texture: undefined` takes the texture off. */
  set(options: MeshOptions): void {
    checkKeys('A mesh object', options, Object.keys(DEFAULT_MESH_SETTINGS));
    const old = this.#settings;
    const { position = old.position, rotation = old.rotation, scale = old.scale } = options;
    const { color = old.color, doubleSided = old.doubleSided } = options;
    const texture = 'texture' in options ? options.texture : old.texture;
    parseColor('color', color);
    if (Array.isArray(texture)) {
      if (options.texture && texture.length !== this.#mesh.subMeshes.length) {
        throw new RangeError(
          `There are ${texture.length} textures, but the mesh has ${this.#mesh.subMeshes.length} sub-meshes.`,
        );
      }
      texture.forEach((source, index) => checkTexture(`texture[${index}]`, source));
    } else if (texture !== undefined) checkTexture('texture', texture);
    if (typeof scale === 'number') checkNumber('scale', scale, -MAX_SCALE, MAX_SCALE);
    this.#settings = {
      position: checkVec3('position', position, -WORLD_LIMIT, WORLD_LIMIT),
      rotation: checkRotation(rotation),
      scale:
        typeof scale === 'number' ? [scale, scale, scale] : checkVec3('scale', scale, -MAX_SCALE, MAX_SCALE),
      texture,
      color,
      doubleSided: checkBoolean('doubleSided', doubleSided),
    };
  }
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
  readonly #meshes = new Set<MeshObject>();
  readonly #outlines = new Set<Outline>();

  get meshes(): ReadonlySet<MeshObject> {
    return this.#meshes;
  }

  get outlines(): ReadonlySet<Outline> {
    return this.#outlines;
  }

  addMesh(mesh: Mesh, options: MeshOptions = {}): MeshObject {
    const object: MeshObject = new MeshObject(mesh, options, () => this.#meshes.delete(object));
    this.#meshes.add(object);
    return object;
  }

  addOutline(boxes: readonly Box[], options: OutlineOptions = {}): Outline {
    const outline: Outline = new Outline(boxes, options, () => this.#outlines.delete(outline));
    this.#outlines.add(outline);
    return outline;
  }
}

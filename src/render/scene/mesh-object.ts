import { checkBoolean, checkKeys, checkNumber, checkVec3, describe } from '../../base/check.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../../base/space.ts';
import { checkTexture, type TextureSource } from '../../blocks/block-definition.ts';
import { type Color, parseColor } from '../../blocks/color.ts';
import type { Mesh } from '../../geometry/mesh.ts';
import {
  type Batch,
  CELL,
  COLOR,
  FIRST_JOINT,
  LIGHT,
  ORIGIN,
  type Placements,
  RADIUS,
  RECORD_WORDS,
} from './placements.ts';

const MAX_SCALE = 1e6;
const MAX_ANGLE = 1e9;

/** How a mesh stands in the world, and how it looks. It is scaled, rotated, pitched, yawed and then moved. */
export interface MeshOptions {
  readonly position?: ReadonlyVec3;
  /** A turn to the left, in radians, as a camera's. */
  readonly yaw?: number;
  /** Lifts the side that faces −z, in radians. */
  readonly pitch?: number;
  /** A quaternion [x, y, z, w]. */
  readonly rotation?: readonly number[];
  readonly scale?: number | ReadonlyVec3;
  /** It stands in the space of this object, and is hidden and removed with it. */
  readonly parent?: MeshObject;
  readonly visible?: boolean;
  /** One for the whole mesh, or one for each sub-mesh. Texels under half alpha are cut out. */
  readonly texture?: TextureSource | readonly TextureSource[];
  /** Multiplies the texture and the vertex colours. With alpha, the mesh is blended. */
  readonly color?: Color;
  /** From 0 to 1, at which it is as bright in the dark as a lamp. It lights nothing else. */
  readonly glow?: number;
  readonly doubleSided?: boolean;
}

type MeshSettings = Required<Omit<MeshOptions, 'texture' | 'scale' | 'parent'>> & {
  readonly scale: ReadonlyVec3;
  readonly texture: MeshOptions['texture'];
  readonly parent: MeshOptions['parent'];
};

/** What bends a mesh: the records of its joints, and the box that they keep it in. */
export interface Skin {
  readonly firstJoint: number;
  readonly bounds: Box;
  readonly code: string;
}

const DEFAULTS: MeshSettings = {
  position: [0, 0, 0],
  yaw: 0,
  pitch: 0,
  rotation: [0, 0, 0, 1],
  scale: [1, 1, 1],
  parent: undefined,
  visible: true,
  texture: undefined,
  color: '#fff',
  glow: 0,
  doubleSided: false,
};

/** Three axes and an origin, laid out as in a record. */
const matrix = /* @__PURE__ */ new Float64Array(16);

function checkMesh(mesh: Mesh): Mesh {
  if (typeof mesh?.getAttribute === 'function') return mesh;
  throw new TypeError(`The mesh must be a Mesh, but is ${describe(mesh)}.`);
}

/**
 * A mesh placed in the world. Changes to the mesh itself show in the next frame. Solid objects with the same
 * mesh and textures are drawn together, however many they are and whatever their colours.
 *
 * @example
 * const ball = engine.scene.addMesh(createIcosphere({ radius: 2 }), { color: '#e5483f' });
 * engine.scene.addMesh(createBox(), { parent: ball, position: [0, 0, -2] });
 * ball.set({ position: [0, 50, 0], yaw: Math.PI / 2, scale: 2 });
 * ball.remove();
 */
export class MeshObject {
  /** Takes it and its children out of the scene. */
  readonly remove: () => void;
  /** @internal */
  readonly record: number;
  readonly #table: Placements;
  readonly #skin: Skin | undefined;
  /** Position, rotation, yaw and pitch. They change in place, since they may change in every frame. */
  readonly #pose = [0, 0, 0, 0, 0, 0, 1, 0, 0];
  /** The other settings. */
  #look = DEFAULTS;
  #settings: MeshSettings | undefined;
  #mesh: Mesh;
  #batch: Batch | undefined;
  #children: Set<MeshObject> | undefined;

  /** @internal */
  constructor(mesh: Mesh, options: MeshOptions, table: Placements, all: Set<MeshObject>, skin?: Skin) {
    this.#mesh = checkMesh(mesh);
    this.#table = table;
    this.#skin = skin;
    // Until it owns its record, this only checks and keeps the options.
    this.record = -1;
    this.set(options);
    table.owners[(this.record = table.take(1))] = this;
    all.add(this);
    this.#place(true);
    this.remove = () => {
      if (!all.delete(this)) return;
      for (const child of this.#children ?? []) child.remove();
      this.set({ parent: undefined, visible: false });
      this.#batch = table.owners[this.record] = void table.regroup(this, this.#batch);
      table.ranges.free(this.record);
    };
  }

  get mesh(): Mesh {
    return this.#mesh;
  }

  set mesh(mesh: Mesh) {
    this.#mesh = checkMesh(mesh);
    this.#place(true);
  }

  /** The options in force. `set` replaces this object. */
  get settings(): MeshSettings {
    const pose = this.#pose;
    return (this.#settings ??= {
      ...this.#look,
      position: pose.slice(0, 3) as Vec3,
      rotation: pose.slice(3, 7),
      yaw: pose[7],
      pitch: pose[8],
    });
  }

  /** Changes the given options and keeps the rest. `undefined` takes a texture or a parent off. */
  set(options: MeshOptions): void {
    let look = options && typeof options === 'object' ? this.#look : this.#checkLook(options);
    for (const key in options) {
      if (key === 'position' || key === 'yaw' || key === 'pitch' || key === 'rotation') continue;
      look = this.#checkLook(options);
      break;
    }
    const pose = this.#pose;
    const { position, rotation, yaw = pose[7], pitch = pose[8] } = options;
    checkNumber('yaw', yaw, -MAX_ANGLE, MAX_ANGLE);
    checkNumber('pitch', pitch, -MAX_ANGLE, MAX_ANGLE);
    // Only a bad position pays for the check that names its fault.
    for (let axis = 0; position !== undefined && axis < 3; axis++) {
      const part = position?.length === 3 && position[axis];
      if (!(typeof part === 'number' && Math.abs(part) <= WORLD_LIMIT))
        checkVec3('position', position, -WORLD_LIMIT, WORLD_LIMIT);
    }
    if (rotation !== undefined) {
      let square = 0;
      for (let part = 0; rotation?.length === 4 && part < 4; part++) square += rotation[part] ** 2;
      if (!(square > 0 && square < Infinity))
        throw new TypeError(`rotation must be a quaternion [x, y, z, w], but is ${describe(rotation)}.`);
      for (let part = 0; part < 4; part++) pose[3 + part] = rotation[part] / Math.sqrt(square);
    }
    for (let axis = 0; position && axis < 3; axis++) pose[axis] = position[axis];
    pose[7] = yaw;
    pose[8] = pitch;

    const old = this.#look;
    if (old.parent && old.parent !== look.parent) old.parent.#children?.delete(this);
    this.#look = look;
    this.#settings = undefined;
    this.#place(look !== old);
  }

  /** @internal In its own space. */
  get bounds(): Box {
    return (this.#skin ?? this.#mesh).bounds;
  }

  /** @internal Where a point of its own space is in the world. */
  pointAt(point: readonly number[]): Vec3 {
    const { floats, words } = this.#table;
    return point.map((_, axis) => {
      const at = this.record * RECORD_WORDS + axis;
      return point.reduce(
        (sum, part, from) => sum + floats[at + 4 * from] * part,
        words[at + CELL] + floats[at + ORIGIN],
      );
    }) as Vec3;
  }

  #checkLook(options: MeshOptions): MeshSettings {
    checkKeys('A mesh object', options, Object.keys(DEFAULTS));
    const old = this.#look;
    const { scale = old.scale, color = old.color, glow = old.glow } = options;
    const { visible = old.visible, doubleSided = old.doubleSided } = options;
    const { texture, parent } = { ...old, ...options };
    parseColor('color', color);
    if (Array.isArray(texture)) {
      if (options.texture && texture.length !== this.#mesh.subMeshes.length) {
        throw new RangeError(
          `There are ${texture.length} textures, but the mesh has ${this.#mesh.subMeshes.length} sub-meshes.`,
        );
      }
      texture.forEach((source, index) => checkTexture(`texture[${index}]`, source));
    } else if (texture !== undefined) checkTexture('texture', texture);
    for (let above = parent; above !== undefined; above = above.#look.parent) {
      if (above === this || this.#table.owners[above?.record] !== above)
        throw new TypeError('parent must be another object of the scene, and not a child of this one.');
    }
    return {
      ...old,
      scale: checkVec3(
        'scale',
        typeof scale === 'number' ? [scale, scale, scale] : scale,
        -MAX_SCALE,
        MAX_SCALE,
      ),
      parent,
      visible: checkBoolean('visible', visible),
      texture,
      color,
      glow: checkNumber('glow', glow, 0, 1),
      doubleSided: checkBoolean('doubleSided', doubleSided),
    };
  }

  /** Writes its record and those of its children. It allocates nothing unless `isRestyled`. */
  #place(isRestyled: boolean): void {
    const table = this.#table;
    if (table.owners[this.record] !== this) return;
    const { floats, words } = table;
    const { scale, parent, visible } = this.#look;
    const at = table.change(this.record);
    if (isRestyled) {
      const { texture, doubleSided, color, glow } = this.#look;
      const bytes = parseColor('color', color);
      words[at + COLOR] = bytes.reduceRight((word, byte) => (word << 8) | byte);
      words[at + FIRST_JOINT] = this.#skin?.firstJoint ?? 0;
      words[at + LIGHT] = (glow * 255) << 16;
      if (parent) (parent.#children ??= new Set()).add(this);
      this.#batch = table.regroup(this, this.#batch, {
        mesh: this.#mesh,
        texture,
        doubleSided,
        isMirrored: scale[0] * scale[1] * scale[2] < 0 !== (!!parent && parent.#batch!.isMirrored),
        isBlended: bytes[3] < 255,
        skinCode: this.#skin?.code,
      });
    }

    const pose = this.#pose;
    const above = parent ? parent.record * RECORD_WORDS : 0;
    const sinYaw = Math.sin(pose[7]);
    const cosYaw = Math.cos(pose[7]);
    const sinPitch = Math.sin(pose[8]);
    const cosPitch = Math.cos(pose[8]);
    for (let column = 0; column < 4; column++) {
      let x = pose[0];
      let y = pose[1];
      let z = pose[2];
      if (column < 3) {
        // One column of the quaternion's matrix. The three are alike but for the order of the axes.
        const next = (column + 1) % 3;
        const last = (column + 2) % 3;
        const a = pose[3 + column];
        const b = pose[3 + next];
        const c = pose[3 + last];
        const w = pose[6];
        matrix[12 + column] = 1 - 2 * (b * b + c * c);
        matrix[12 + next] = 2 * (a * b + c * w);
        matrix[12 + last] = 2 * (a * c - b * w);
        const back = matrix[13] * sinPitch + matrix[14] * cosPitch;
        x = (matrix[12] * cosYaw + back * sinYaw) * scale[column];
        y = (matrix[13] * cosPitch - matrix[14] * sinPitch) * scale[column];
        z = (back * cosYaw - matrix[12] * sinYaw) * scale[column];
      }
      matrix[column * 4] = x;
      matrix[column * 4 + 1] = y;
      matrix[column * 4 + 2] = z;
      for (let axis = 0; parent && axis < 3; axis++) {
        const from = above + axis;
        const start = column < 3 ? 0 : words[from + CELL] + floats[from + ORIGIN];
        matrix[column * 4 + axis] = start + floats[from] * x + floats[from + 4] * y + floats[from + 8] * z;
      }
    }

    const { min, max } = this.bounds;
    let radius = 0;
    for (let axis = 0; axis < 3; axis++) {
      let middle = matrix[ORIGIN + axis];
      let extent = 0.5;
      for (let part = 0; part < 3; part++) {
        const half = (floats[at + 4 * part + axis] = matrix[4 * part + axis]) / 2;
        middle += half * (max[part] + min[part]);
        extent += Math.abs(half) * (max[part] - min[part]);
      }
      floats[at + ORIGIN + axis] = matrix[ORIGIN + axis] - (words[at + CELL + axis] = Math.floor(middle) | 0);
      if (extent > radius) radius = extent;
    }
    floats[at + RADIUS] = visible && (!parent || floats[above + RADIUS] > 0) ? radius : 0;
    if (this.#children) for (const child of this.#children) child.#place(isRestyled);
  }
}

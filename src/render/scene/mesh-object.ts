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
  UNLIT,
} from './placements.ts';
import { turnBy, writeAxes } from './axes.ts';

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

const carried: Vec3 = [0, 0, 0];

const isInWorld = (part: unknown): boolean => typeof part === 'number' && Math.abs(part) <= WORLD_LIMIT;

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
  /** The most that it and its parents scale any length by; 0 while it is hidden. */
  #stretch = 0;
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
    this.mesh = mesh;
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
    this.#restyle();
    this.#place();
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
    const isSound =
      position?.length === 3 && isInWorld(position[0]) && isInWorld(position[1]) && isInWorld(position[2]);
    if (position !== undefined && !isSound) checkVec3('position', position, -WORLD_LIMIT, WORLD_LIMIT);
    if (rotation !== undefined) {
      let square = 0;
      for (let part = 0; rotation?.length === 4 && part < 4; part++) square += rotation[part] ** 2;
      if (!(square > 0 && square < Infinity))
        throw new TypeError(`rotation must be a quaternion [x, y, z, w], but is ${describe(rotation)}.`);
      for (let part = 0; part < 4; part++) pose[3 + part] = rotation[part] / Math.sqrt(square);
    }
    if (position) {
      pose[0] = position[0];
      pose[1] = position[1];
      pose[2] = position[2];
    }
    pose[7] = yaw;
    pose[8] = pitch;

    const old = this.#look;
    if (old.parent && old.parent !== look.parent) old.parent.#children?.delete(this);
    this.#look = look;
    this.#settings = undefined;
    if (look !== old) this.#restyle();
    this.#place();
  }

  /** @internal In its own space. */
  get bounds(): Box {
    return (this.#skin ?? this.#mesh).bounds;
  }

  /** @internal Where a point of its own space is in the world. */
  pointAt(point: readonly number[], out: Vec3 = [0, 0, 0]): Vec3 {
    const { floats, words } = this.#table;
    const at = this.record * RECORD_WORDS;
    for (let axis = 0; axis < 3; axis++) out[axis] = point[axis];
    turnBy(floats, at, out, 0);
    for (let axis = 0; axis < 3; axis++) out[axis] += words[at + CELL + axis] + floats[at + ORIGIN + axis];
    return out;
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

  /** Writes its looks and those of its children, and finds their batches. */
  #restyle(): void {
    const table = this.#table;
    if (table.owners[this.record] !== this) return;
    const { scale, parent, visible, texture, doubleSided, color, glow } = this.#look;
    const at = table.change(this.record);
    const bytes = parseColor('color', color);
    table.words[at + COLOR] = bytes.reduceRight((word, byte) => (word << 8) | byte);
    table.words[at + FIRST_JOINT] = this.#skin?.firstJoint ?? 0;
    table.words[at + LIGHT] = ((glow * 255) << 16) | UNLIT;
    this.#stretch = visible ? Math.max(...scale.map(Math.abs)) * (parent ? parent.#stretch : 1) : 0;
    if (parent) (parent.#children ??= new Set()).add(this);
    this.#batch = table.regroup(this, this.#batch, {
      mesh: this.#mesh,
      texture,
      doubleSided,
      isMirrored: scale[0] * scale[1] * scale[2] < 0 !== (!!parent && parent.#batch!.isMirrored),
      isBlended: bytes[3] < 255,
      skinCode: this.#skin?.code,
    });
    for (const child of this.#children ?? []) child.#restyle();
  }

  /** Writes where it and its children stand. It runs for each move, where a loop over the axes would show. */
  #place(): void {
    const table = this.#table;
    if (table.owners[this.record] !== this) return;
    const { floats, words } = table;
    const { scale, parent } = this.#look;
    const { min, max } = this.bounds;
    const at = table.change(this.record);
    let origin = this.#pose;
    writeAxes(floats, at, origin, scale);
    if (parent) {
      for (let column = at; column < at + ORIGIN; column += 4)
        turnBy(floats, parent.record * RECORD_WORDS, floats, column);
      origin = parent.pointAt(origin, carried);
    }

    const x = (min[0] + max[0]) / 2;
    const y = (min[1] + max[1]) / 2;
    const z = (min[2] + max[2]) / 2;
    const cellX = Math.floor(origin[0] + floats[at] * x + floats[at + 4] * y + floats[at + 8] * z) | 0;
    const cellY = Math.floor(origin[1] + floats[at + 1] * x + floats[at + 5] * y + floats[at + 9] * z) | 0;
    const cellZ = Math.floor(origin[2] + floats[at + 2] * x + floats[at + 6] * y + floats[at + 10] * z) | 0;
    if ((words[at + CELL] ^ cellX) | (words[at + CELL + 1] ^ cellY) | (words[at + CELL + 2] ^ cellZ))
      words[at + LIGHT] |= UNLIT;
    floats[at + ORIGIN] = origin[0] - (words[at + CELL] = cellX);
    floats[at + ORIGIN + 1] = origin[1] - (words[at + CELL + 1] = cellY);
    floats[at + ORIGIN + 2] = origin[2] - (words[at + CELL + 2] = cellZ);
    const radius = Math.sqrt((max[0] - x) ** 2 + (max[1] - y) ** 2 + (max[2] - z) ** 2);
    floats[at + RADIUS] = this.#stretch && this.#stretch * radius + 0.5;
    if (this.#children) for (const child of this.#children) child.#place();
  }
}

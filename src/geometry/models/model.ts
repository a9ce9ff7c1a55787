import { checkBoolean, checkKeys, checkNumber, checkVec3, describe } from '../../base/check.ts';
import type { Box, ReadonlyVec3 } from '../../base/space.ts';
import { checkTexture, type TextureSource } from '../../blocks/block-definition.ts';
import { type Color, parseColor, srgbToLinear } from '../../blocks/color.ts';
import { checkMesh, Mesh } from '../mesh.ts';
import { createBox } from '../shapes/box.ts';
import { Animator } from './animator.ts';
import { checkScale, type ClipDefinition, compileClips, entriesOf, LARGEST } from './clip-definition.ts';
import { isCollapsed, MATRIX_SIZE, rotationOf } from './pose.ts';
import {
  emptyBox,
  enclose,
  MAX_JOINTS,
  type ModelMeshOptions,
  type Rig,
  RigBuilder,
  type RigPart,
} from './rig.ts';

/** A box in a part. Its looks default to those of the part. */
export interface BoxDefinition {
  readonly size: ReadonlyVec3;
  /** From the part's pivot. */
  readonly center?: ReadonlyVec3;
  readonly color?: Color;
  /** One for all faces, or six: px, nx, py, ny, pz, nz. */
  readonly texture?: TextureSource | readonly TextureSource[];
  readonly glow?: number;
}

/** A piece of a model that moves as one: boxes, a mesh, both, or only a pivot. A mesh is copied. */
export interface PartDefinition extends Partial<ModelMeshOptions> {
  /** The name of the part that carries it. */
  readonly parent?: string;
  /** Its pivot, in its parent's space. */
  readonly position?: ReadonlyVec3;
  readonly yaw?: number;
  readonly pitch?: number;
  readonly roll?: number;
  readonly scale?: number | ReadonlyVec3;
  /** Whether it shows while no clip says otherwise. Default: true. */
  readonly visible?: boolean;
  readonly boxes?: readonly BoxDefinition[];
}

/** What `new Model` takes. Lengths are in blocks, and angles in radians. */
export interface ModelDefinition {
  readonly parts: Readonly<Record<string, PartDefinition>>;
  readonly clips?: Readonly<Record<string, ClipDefinition>>;
}

/** What can be drawn as a creature: a `Model`, or one mesh or several that do not bend. */
export type EntityModel = Model | Mesh | ModelMeshOptions | readonly (Mesh | ModelMeshOptions)[];

const LOOKS = ['mesh', 'texture', 'color', 'glow', 'doubleSided'];
const PART_KEYS = ['parent', 'position', 'yaw', 'pitch', 'roll', 'scale', 'visible', 'boxes'];

/**
 * Parts in a tree, and clips that move them. It stands on its origin and faces −z. It needs no GPU, and never
 * changes, so any number of entities and figures share one.
 *
 * @example
 * const wing = (side: number) => ({
 *   parent: 'body',
 *   boxes: [{ size: [0.5, 0.04, 0.3], center: [side * 0.3, 0, 0], color: '#445' }] as const,
 * });
 * const crow = new Model({
 *   parts: { body: { boxes: [{ size: [0.2, 0.2, 0.5], color: '#223' }] }, left: wing(-1), right: wing(1) },
 *   clips: { fly: { seconds: 0.4, tracks: { left: { roll: [-0.7, 0.5] }, right: { roll: [0.7, -0.5] } } } },
 * });
 * world.entities.define('crow', { body: { flying: true, height: 0.3 }, model: crow });
 */
export class Model {
  /** The names of its parts. */
  readonly parts: readonly string[];
  /** The length of each clip in seconds, by name. */
  readonly clips: Readonly<Record<string, number>>;
  /** Around its rest pose. */
  readonly bounds: Box;
  /** @internal */
  readonly rig: Rig;

  constructor(definition: ModelDefinition);
  /** @internal */
  constructor(definition: undefined, rig: Rig);
  constructor(definition: ModelDefinition | undefined, rig = compile(definition!)) {
    this.rig = rig;
    this.parts = rig.parts.map(({ name }) => name);
    this.clips = Object.fromEntries([...rig.clips].map(([name, { seconds }]) => [name, seconds]));
    this.bounds = boundsOf(rig);
  }

  /**
   * The same parts with more clips, or others under the same names. Figures of both are drawn together.
   *
   * @example
   * const nodding = createHumanoid().withClips({ idle: { seconds: 2, tracks: { head: { pitch: [0, -0.3] } } } });
   */
  withClips(clips: NonNullable<ModelDefinition['clips']>): Model {
    const { rig } = this;
    return new Model(undefined, {
      ...rig,
      clips: new Map([...rig.clips, ...compileClips(clips, rig.parts)]),
    });
  }
}

/** Of what shows at rest. An animator's bounds are quicker, but too loose to stand a skin on the ground by. */
export function boundsOf(rig: Rig): Box {
  const box = emptyBox();
  const matrices = new Float32Array(rig.joints.length * MATRIX_SIZE);
  const animator = new Animator(rig);
  animator.pose();
  animator.writeJoints(matrices, 0, MATRIX_SIZE);
  for (const { mesh } of rig.pieces) {
    if (rig.joints.length === 0) {
      for (const corner of [mesh.bounds.min, mesh.bounds.max]) enclose(box, corner, 0);
      continue;
    }
    const [position, joints, weights] = ['position', 'joints', 'weights'].map((name) =>
      mesh.getAttribute(name),
    );
    for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
      if (isCollapsed(matrices, joints[vertex * 4] * MATRIX_SIZE)) continue;
      const point = [0, 0, 0];
      for (let slot = vertex * 4; slot < vertex * 4 + 4; slot++) {
        for (let axis = 0, at = joints[slot] * MATRIX_SIZE; axis < 3; axis++, at++) {
          point[axis] += weights[slot] * matrices[at + 12];
          for (let from = 0; from < 3; from++)
            point[axis] += weights[slot] * matrices[at + from * 4] * position[vertex * 3 + from];
        }
      }
      enclose(box, point, 0);
    }
  }
  return box.min[0] > box.max[0] ? { min: [0, 0, 0], max: [0, 0, 0] } : box;
}

/** Plain meshes are not copied, so changes to them show. */
export function toModel(given: EntityModel): Model {
  if (given instanceof Model) return given;
  const pieces = [given].flat().map((item): ModelMeshOptions => {
    const piece = item instanceof Mesh ? { mesh: item } : item;
    if (!(piece?.mesh instanceof Mesh))
      throw new TypeError(
        `A model must be a Model, a Mesh, { mesh, … } or a list of meshes, but has ${describe(item)}.`,
      );
    checkKeys("A model's mesh", piece, LOOKS);
    checkLooks('model', piece);
    return piece;
  });
  return new Model(undefined, { parts: [], clips: new Map(), joints: [], pieces });
}

function compile(definition: ModelDefinition): Rig {
  checkKeys('A model', definition, ['parts', 'clips']);
  const waiting = new Map(entriesOf('parts', definition.parts));
  if (waiting.size > MAX_JOINTS) throw new RangeError(`A model has at most ${MAX_JOINTS} parts.`);
  const parts: RigPart[] = [];
  const builder = new RigBuilder();
  const add = (name: string, part: PartDefinition): number => {
    const path = `parts.${name}`;
    checkKeys(path, part, [...PART_KEYS, ...LOOKS]);
    waiting.delete(name);
    // Parents come first, in whatever order they were written.
    const above = part.parent;
    const parent = waiting.has(above!)
      ? add(above!, waiting.get(above!)!)
      : parts.findIndex(({ name }) => name === above);
    if (above !== undefined && parent < 0)
      throw new RangeError(
        `${path}.parent must be another part, and not one that it carries, but is ${describe(above)}.`,
      );
    const index = parts.push({ name, parent, rest: restOf(path, part) }) - 1;
    const meshes = meshesOf(path, part);
    const joint = meshes.length > 0 ? builder.addJoint(index) : -1;
    for (const mesh of meshes) addMesh(builder, joint, mesh);
    return index;
  };
  for (const [name, part] of waiting) add(name, part);
  const clips = compileClips(definition.clips ?? {}, parts);
  return { parts, clips, joints: builder.joints, pieces: builder.pieces() };
}

function restOf(path: string, part: PartDefinition): number[] {
  const [yaw, pitch, roll] = (['yaw', 'pitch', 'roll'] as const).map((angle) =>
    checkNumber(`${path}.${angle}`, part[angle] ?? 0, -LARGEST, LARGEST),
  );
  return [
    ...checkVec3(`${path}.position`, part.position ?? [0, 0, 0], -LARGEST, LARGEST),
    ...rotationOf(yaw, pitch, roll),
    ...checkScale(`${path}.scale`, part.scale ?? 1),
    Number(checkBoolean(`${path}.visible`, part.visible ?? true)),
  ];
}

function meshesOf(path: string, part: PartDefinition): ModelMeshOptions[] {
  const { boxes = [], mesh, color, texture, glow, doubleSided } = part;
  if (!Array.isArray(boxes)) throw new TypeError(`${path}.boxes must be a list, but is ${describe(boxes)}.`);
  const meshes = boxes.map((box: BoxDefinition, index) => {
    const name = `${path}.boxes[${index}]`;
    checkKeys(name, box, ['size', 'center', 'color', 'texture', 'glow']);
    const size = checkVec3(`${name}.size`, box.size, 1e-6, LARGEST);
    const position = checkVec3(`${name}.center`, box.center ?? [0, 0, 0], -LARGEST, LARGEST);
    return checkLooks(name, {
      mesh: createBox({ size }).transform({ position }),
      color: box.color ?? color,
      texture: box.texture ?? texture,
      glow: box.glow ?? glow,
      doubleSided,
    });
  });
  return mesh === undefined ? meshes : [...meshes, checkLooks(path, { ...part, mesh })];
}

function checkLooks(path: string, looks: ModelMeshOptions): ModelMeshOptions {
  const { mesh, color = '#fff', glow = 0, doubleSided = false, texture } = looks;
  checkMesh(`${path}.mesh`, mesh);
  parseColor(`${path}.color`, color);
  checkNumber(`${path}.glow`, glow, 0, 1);
  checkBoolean(`${path}.doubleSided`, doubleSided);
  if (Array.isArray(texture) && texture.length !== mesh.subMeshes.length)
    throw new RangeError(`${path} has ${texture.length} textures, but ${mesh.subMeshes.length} sub-meshes.`);
  for (const source of texture === undefined ? [] : [texture].flat()) checkTexture(`${path}.texture`, source);
  return looks;
}

function addMesh(builder: RigBuilder, joint: number, looks: ModelMeshOptions): void {
  const { mesh, color = '#fff', texture, glow, doubleSided } = looks;
  const read = (name: 'normal' | 'uv' | 'color'): Float32Array | undefined =>
    mesh.layout.has(name) ? mesh.getAttribute(name) : undefined;
  builder.add({
    position: mesh.getAttribute('position'),
    normal: read('normal'),
    uv: read('uv'),
    color: read('color'),
    tint: parseColor('color', color).map((byte, part) => (part < 3 ? srgbToLinear(byte / 255) : byte / 255)),
    joints: joint,
    triangles: mesh.subMeshes.map(({ start, count }, index) => ({
      indices: mesh.indices.subarray(start, start + count),
      texture: Array.isArray(texture) ? texture[index] : texture,
    })),
    glow,
    doubleSided,
  });
}

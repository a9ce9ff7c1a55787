/* Where a glTF vertex stands in the scene: its morph targets first, and then its joints or its node. */
import type { Node, Primitive } from '@gltf-transform/core';
import type { InstancedMesh } from '@gltf-transform/extensions';
import { mat4d, vec3d } from 'wgpu-matrix';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import { INSTANCING } from './gltf-file.ts';

export type Matrix = Float64Array | number[];

/** A primitive at one place in the scene. */
export interface Part {
  readonly node: Node;
  readonly primitive: Primitive;
  readonly matrix: Matrix;
  readonly triangles: number;
}

/** Writes a vertex's value into `target`. */
type VertexReader = (vertex: number, target: number[]) => void;

/** One for a plain node, and one for each copy of an instanced one. */
export function matricesOf(node: Node, world: Matrix = node.getWorldMatrix()): Matrix[] {
  const copies = node.getExtension<InstancedMesh>(INSTANCING);
  const count = copies?.listAttributes()[0]?.getCount();
  if (!copies || count === undefined) return [world];
  checkLimit(count, FORMAT_LIMITS.sceneNodes, 'meshes, counting every instance');
  return Array.from({ length: count }, (_, copy) => {
    const part = (name: string, fallback: number[]): number[] =>
      copies.getAttribute(name)?.getElement(copy, []) ?? fallback;
    const matrix = mat4d.translate(world, part('TRANSLATION', [0, 0, 0]));
    mat4d.multiply(matrix, mat4d.fromQuat(part('ROTATION', [0, 0, 0, 1])), matrix);
    return mat4d.scale(matrix, part('SCALE', [1, 1, 1]), matrix);
  });
}

/** An attribute with its morph targets at their default weights. Undefined if the primitive lacks it. */
export function attributeReader({ node, primitive }: Part, name: string): VertexReader | undefined {
  const base = primitive.getAttribute(name);
  if (!base) return undefined;
  const weights = node.getWeights().length > 0 ? node.getWeights() : node.getMesh()!.getWeights();
  const morphs = primitive.listTargets().flatMap((target, index) => {
    const shifts = target.getAttribute(name);
    return shifts && weights[index]
      ? [{ shifts, weight: weights[index], size: shifts.getElementSize() }]
      : [];
  });
  const shift: number[] = [];
  return (vertex, target) => {
    base.getElement(vertex, target);
    for (const { shifts, weight, size } of morphs) {
      shifts.getElement(vertex, shift);
      for (let part = 0; part < size; part++) target[part] += weight * shift[part];
    }
  };
}

export function positionReader(part: Part): VertexReader {
  const { node, primitive, matrix } = part;
  const readRest = attributeReader(part, 'POSITION')!;
  const skin = node.getSkin();
  const poses = skin?.listJoints().map((joint, index) => {
    const unbind = skin.getInverseBindMatrices()?.getElement(index, []) ?? mat4d.identity();
    return mat4d.multiply(joint.getWorldMatrix(), unbind);
  });
  // Each set binds a vertex to four more joints.
  const sets = primitive.listSemantics().flatMap((name) => {
    const weights =
      poses && name.startsWith('JOINTS_') && primitive.getAttribute(name.replace('JOINTS', 'WEIGHTS'));
    return weights ? [{ joints: primitive.getAttribute(name)!, weights }] : [];
  });
  const [rest, moved, indices, shares]: number[][] = [[], [], [], []];
  return (vertex, position) => {
    readRest(vertex, rest);
    position.fill(0);
    let total = 0;
    for (const { joints, weights } of sets) {
      joints.getElement(vertex, indices);
      weights.getElement(vertex, shares);
      for (let slot = 0; slot < 4; slot++) {
        const pose = poses![indices[slot]];
        if (!pose || !(shares[slot] > 0)) continue;
        vec3d.addScaled(position, vec3d.transformMat4(rest, pose, moved), shares[slot], position);
        total += shares[slot];
      }
    }
    if (total > 0) vec3d.scale(position, 1 / total, position);
    else vec3d.transformMat4(rest, matrix, position);
  };
}

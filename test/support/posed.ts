import { Animator } from '../../src/geometry/models/animator.ts';

/** A model after some seconds of a mix of clips, bent as shaders/skin.wgsl does it. */
export function posed(model, weights = {}, seconds = 0) {
  const animator = new Animator(model.rig);
  animator.play(
    new Map(Object.entries(weights).map(([name, weight]) => [model.rig.clips.get(name), weight])),
    0,
  );
  animator.advance(seconds);
  return bent(model, animator);
}

export function bent({ rig }, animator, headPitch = 0) {
  const matrices = new Float32Array(rig.joints.length * 16);
  animator.pose(headPitch);
  animator.writeJoints(matrices, 0, 16);
  const points = [];
  const triangles = [];
  for (const { mesh } of rig.pieces) {
    const [position, joints, weights] = ['position', 'joints', 'weights'].map((name) =>
      mesh.getAttribute(name),
    );
    const first = points.length;
    for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
      const from = [...position.subarray(vertex * 3, vertex * 3 + 3), 1];
      const point = [0, 0, 0];
      for (let slot = vertex * 4; slot < vertex * 4 + 4; slot++) {
        for (let term = 0; term < 12; term++) {
          const [column, axis] = [term % 4, term >> 2];
          point[axis] += weights[slot] * matrices[joints[slot] * 16 + column * 4 + axis] * from[column];
        }
      }
      points.push(point);
    }
    for (let at = 0; at < mesh.indices.length; at += 3)
      triangles.push([...mesh.indices.subarray(at, at + 3)].map((index) => points[first + index]));
  }
  return { points, triangles, bounds: animator.bounds };
}

/** The greatest difference in any coordinate. */
export const gap = (points, others) =>
  points.length === others.length
    ? Math.max(...points.flatMap((point, at) => point.map((part, axis) => Math.abs(part - others[at][axis]))))
    : Infinity;

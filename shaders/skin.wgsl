// Bends a mesh by up to four joints for each vertex, the heaviest first.

fn posed(in: VertexInput, record: u32) -> mat4x3f {
  let first = placements[record].firstJoint;
  var bent = matrixOf(first + in.joints[0]) * in.weights[0];
  for (var index = 1; index < 4 && in.weights[index] > 0.0; index++) {
    bent += matrixOf(first + in.joints[index]) * in.weights[index];
  }
  return matrixOf(record) * mat4x4f(vec4f(bent[0], 0), vec4f(bent[1], 0), vec4f(bent[2], 0), vec4f(bent[3], 1));
}

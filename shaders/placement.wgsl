// Where a mesh stands. Written by src/render/gpu/gpu-mesh.ts.

struct Placement {
  cell: vec3i,
  offset: vec3f,
  // Not a mat3x3f, whose columns WebKit cannot index in a buffer.
  matrix: mat3x4f,
  color: vec4f,
  // Red, green, blue and sky light.
  levels: vec4f,
}

@group(2) @binding(0) var<uniform> placement: Placement;

fn placedAxes() -> mat3x3f {
  return mat3x3f(placement.matrix[0].xyz, placement.matrix[1].xyz, placement.matrix[2].xyz);
}

fn placed(position: vec3f) -> vec3f {
  return fromCamera(placement.cell, placedAxes() * position + placement.offset);
}

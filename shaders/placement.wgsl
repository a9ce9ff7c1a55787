// Where a mesh stands. Written by src/render/scene/gpu-mesh.ts.

struct Placement {
  cell: vec3i,
  offset: vec3f,
  matrix: mat3x3f,
  color: vec4f,
  // Red, green, blue and sky light.
  levels: vec4f,
}

@group(2) @binding(0) var<uniform> placement: Placement;

fn placed(position: vec3f) -> vec3f {
  return fromCamera(placement.cell, placement.matrix * position + placement.offset);
}

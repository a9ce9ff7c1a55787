// The record of one object or joint. Written by src/render/scene/mesh-object.ts; see placements.ts beside it.

struct Placement {
  x: vec3f, color: u32,
  y: vec3f, batch: u32,
  z: vec3f, radius: f32,
  origin: vec3f, firstJoint: u32,
  cell: vec3i, light: u32,
}

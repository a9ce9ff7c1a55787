// Reads the vertices of `chunkToMesh`, which come four to a quad in the order of a record's corners.

struct ChunkVertex {
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) uv: vec2f,
  @location(4) light: vec4f,
  @location(5) surface: vec2u,
}

// The chunk's origin and step.
@group(2) @binding(0) var<uniform> chunkPlace: vec4i;

@vertex
fn chunkVertex(in: ChunkVertex, @builtin(vertex_index) vertex: u32) -> Varyings {
  var corner: Corner;
  let axis = u32(abs(in.normal.y) + 2.0 * abs(in.normal.z));
  let isAxial = max(abs(in.normal.x), max(abs(in.normal.y), abs(in.normal.z))) == 1.0;
  corner.face = select(TWO_SIDED, axis * 2 + u32(any(in.normal < vec3f(0))), isAxial);
  corner.number = vertex & 3;
  corner.step = f32(chunkPlace.w);
  corner.position = fromCamera(chunkPlace.xyz, in.position * corner.step);
  corner.uv = in.uv * corner.step;
  corner.material = materialOf(in.surface.x, in.surface.y & 7, corner.step);
  corner.open = f32(in.surface.y >> 3) / 3.0;
  corner.levels = in.light;
  var out = varyingsOf(corner);
  // Both sides of a plant are drawn from its first copy.
  if (!isAxial && in.normal.z < 0.0) { out.clip = NOWHERE; }
  return out;
}

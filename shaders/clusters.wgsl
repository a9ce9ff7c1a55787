// The tables that culling writes and drawing reads. See src/render/chunks/packed-chunks.ts and cull-pass.ts.

struct Cluster {
  origin: vec3i,
  // first word of its records:27  level:5
  source: u32,
  // lowest cell:24  count:7; a hidden or unused cluster has no quads
  low: u32,
  // cell after the highest:24  face:3  layer:2  skyLit:1
  high: u32,
  // Whether it passed the occlusion test when it was last in view; or, if translucent, is blended in this frame.
  seen: u32,
  // light that all its corners share:16  words in a record:3. See src/render/chunks/compact-records.ts.
  format: u32,
}

fn stepOf(source: u32) -> f32 {
  return f32(1u << (source >> 27));
}

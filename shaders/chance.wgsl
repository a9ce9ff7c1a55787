// Three numbers from 0 to 1, which are the same for the same seeds.
fn chances(first: u32, second: u32) -> vec3f {
  var bits = vec3u(first, second, first ^ 0x9e3779b9u) * 1664525u + 1013904223u;
  for (var turn = 0; turn < 2; turn++) {
    bits.x += bits.y * bits.z;
    bits.y += bits.z * bits.x;
    bits.z += bits.x * bits.y;
    bits ^= bits >> vec3u(16);
  }
  return vec3f(bits >> vec3u(8)) / 16777216.0;
}

// The corner of a quad of six vertices, from −1 to 1.
fn quadCorner(vertex: u32) -> vec2f {
  let corner = (0x6e4u >> (vertex % 6 * 2)) & 3;
  return vec2f(vec2u(corner & 1, corner >> 1)) * 2.0 - 1.0;
}

// How many blocks a pixel covers at a position.
fn pixelWidthAt(position: vec3f) -> f32 {
  return 2.0 * length(frame.up) * max(dot(position, frame.forward) * view.sight.w + frame.zoom, 0.01) / frame.size.y;
}

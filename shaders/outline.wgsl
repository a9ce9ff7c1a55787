// The twelve edges of each box, as ribbons of a fixed width on screen.

struct Style {
  color: vec4f,
  width: f32,
}

@group(1) @binding(0) var<uniform> style: Style;

struct LineVaryings {
  @builtin(position) clip: vec4f,
  @location(0) @interpolate(linear) pixelsFromMiddle: f32,
}

// Drawn a little towards the eye, so that an edge wins against the faces that it lies on.
fn project(position: vec3f) -> vec4f {
  return view.matrix * vec4f(position - sightTo(position) * select(0.08, 0.012, view.sight.w > 0.0), 1);
}

// Moves an end that lies before the near plane onto it.
fn clipped(end: vec4f, other: vec4f) -> vec4f {
  let depth = end.w - end.z;
  return select(end, mix(end, other, depth / (depth - other.w + other.z)), depth < 0.0);
}

@vertex
fn outlineVertex(
  @builtin(vertex_index) vertex: u32,
  @location(0) cell: vec3i,
  @location(1) low: vec3f,
  @location(2) high: vec3f,
) -> LineVaryings {
  let edge = vertex / 6;
  let axis = edge / 4;
  let corner = (0x6e4u >> (vertex % 6 * 2)) & 3;
  let bits = ((edge & 1) << ((axis + 1) % 3)) | (((edge >> 1) & 1) << ((axis + 2) % 3));
  let start = project(fromCamera(cell, select(low, high, (vec3u(bits) & vec3u(1, 2, 4)) != vec3u(0))));
  let end = project(fromCamera(cell, select(low, high, (vec3u(bits | (1u << axis)) & vec3u(1, 2, 4)) != vec3u(0))));
  if (start.w < start.z && end.w < end.z) { return LineVaryings(NOWHERE, 0); }

  let first = clipped(start, end);
  let second = clipped(end, start);
  let along = normalize((second.xy / second.w - first.xy / first.w) * frame.size + 1e-6);
  let side = (f32(corner & 1) * 2.0 - 1.0) * (style.width * frame.lineWidth * 0.5 + 0.5);
  let clip = select(first, second, corner > 1);
  let shift = vec2f(-along.y, along.x) * side * 2.0 / frame.size;
  return LineVaryings(vec4f(clip.xy + shift * clip.w, min(clip.z, clip.w), clip.w), side);
}

@fragment
fn outlineFragment(in: LineVaryings) -> @location(0) vec4f {
  return style.color * saturate(style.width * frame.lineWidth * 0.5 + 0.5 - abs(in.pixelsFromMiddle));
}

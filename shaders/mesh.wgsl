// Any mesh. `VertexInput` and `attributesOf` are generated from its layout by src/render/passes/mesh-pass.ts,
// which also adds `posed`, and sets BLENDED, and LISTED unless each object has a draw of its own.

@group(2) @binding(0) var<storage> placements: array<Placement>;
// The visible records of the batch.
@group(2) @binding(1) var<storage> listed: array<u32>;

fn matrixOf(record: u32) -> mat4x3f {
  let own = placements[record];
  return mat4x3f(own.x, own.y, own.z, own.origin);
}

struct Attributes {
  position: vec3f,
  normal: vec3f,
  uv: vec2f,
  color: vec4f,
}

struct MeshVaryings {
  @builtin(position) @invariant clip: vec4f,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) @interpolate(perspective, centroid) uv: vec2f,
  @location(3) evenUv: vec2f,
  @location(4) @interpolate(perspective, centroid) color: vec4f,
  @location(5) @interpolate(flat) light: u32,
}

@vertex
fn meshVertex(in: VertexInput, @builtin(instance_index) instance: u32) -> MeshVaryings {
  let vertex = attributesOf(in);
  var record = instance;
  if (LISTED) { record = listed[instance]; }
  let own = placements[record];
  let axes = posed(in, record);
  let position = fromCamera(own.cell, axes * vec4f(vertex.position, 1));
  // The cofactors keep normals at right angles to the surface under any scale.
  let cofactors = mat3x3f(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
  let normal = cofactors * vertex.normal * select(1.0, -1.0, dot(axes[0], cofactors[0]) < 0.0);
  // A mesh that lies in a face of a block, such as a preview or a decal, is drawn over it.
  var clip = view.matrix * vec4f(position, 1);
  clip.z += select(1e-5, clip.z * 2e-4, view.sight.w > 0.0);
  let shown = unpack4x8unorm(own.color);
  let color = select(pow((shown + 0.055) / 1.055, vec4f(2.4)), shown / 12.92, shown <= vec4f(0.04045));
  return MeshVaryings(clip, position, normal, vertex.uv, vertex.uv, vertex.color * vec4f(color.rgb, shown.a), own.light);
}

@fragment
fn meshFragment(in: MeshVaryings, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  let texel = sampleTexture(in.uv, in.evenUv, 0);
  let flat = cross(dpdy(in.position), dpdx(in.position));
  if (texel.a < 0.5) { discard; }
  let normal = normalize(select(flat, in.normal * select(-1.0, 1.0, isFront), any(in.normal != vec3f(0))));
  if (VIEW == WIREFRAME) { return vec4f(0.8, 0.8, 0.8, 1); }
  if (VIEW != SHADED) { return debugColor(normal, in.uv); }

  let levels = vec4f((vec4u(in.light) >> vec4u(8, 4, 0, 12)) & vec4u(15)) / 15.0;
  let glow = unpack4x8unorm(in.light).z;
  let lighting = lightingOf(normal, levels, 1.0);
  let light = lighting.scattered + lighting.direct * unshadowed(in.position, normal);
  let color = throughAir(texel.rgb * in.color.rgb * mix(light, vec3f(1.5), glow), in.position, levels.a);
  // Where a frame has a halo, the alpha of a solid pixel is its glow.
  return select(vec4f(color, select(1.0, glow, FINE)), vec4f(color, 1) * (in.color.a * texel.a), BLENDED);
}

@fragment
fn meshShadowFragment(in: MeshVaryings) {
  if (textureSample(textures, textureSampler, in.uv, 0).a < 0.5) { discard; }
}

// The halo of lamps and the sun. The scene's alpha says how much each pixel glows.

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var linear: sampler;
@group(0) @binding(2) var scene: texture_2d<f32>;

struct Varyings {
  @builtin(position) clip: vec4f,
  @location(0) uv: vec2f,
}

@vertex
fn glowVertex(@builtin(vertex_index) index: u32) -> Varyings {
  let uv = vec2f(vec2u(index & 1, index >> 1)) * 2.0;
  return Varyings(vec4f(uv * vec2f(2, -2) + vec2f(-1, 1), 0, 1), uv);
}

fn blurred(uv: vec2f, texels: f32) -> vec3f {
  let reach = texels / vec2f(textureDimensions(source));
  var sum = vec3f(0);
  for (var tap = 0u; tap < 4; tap++) {
    let offset = (vec2f(vec2u(tap & 1, tap >> 1)) * 2.0 - 1.0) * reach;
    let texel = textureSampleLevel(source, linear, uv + offset, 0);
    sum += texel.rgb * texel.a;
  }
  return sum * 0.25;
}

@fragment
fn shrink(in: Varyings) -> @location(0) vec4f {
  return vec4f(blurred(in.uv, 1.0), 1);
}

// Blended over the finer level, of which the rest is kept.
@fragment
fn spread(in: Varyings) -> @location(0) vec4f {
  return vec4f(blurred(in.uv, 0.8), 1) * 0.72;
}

@fragment
fn compose(in: Varyings) -> @location(0) vec4f {
  let pixel = textureLoad(scene, vec2u(in.clip.xy), 0);
  let halo = saturate(textureSampleLevel(source, linear, in.uv, 0).rgb * 0.9);
  // What glows keeps its own colour.
  return vec4f(pixel.rgb + (1.0 - pixel.rgb) * halo * (1.0 - saturate(pixel.a * 4.0)), 1);
}

// What every pass knows about the frame. Written by src/render/gpu/frame-bindings.ts.
// Positions are relative to the camera, and colours are linear.
// FINE, CASCADES, MIRROR_STEPS and VIEW are constants that src/render/gpu/pipelines.ts writes in front of this.

const SHADED = 0u;
const WIREFRAME = 1u;
const NORMALS = 2u;

// See src/render/scene/cascades.ts.
struct Cascade {
  matrix: mat4x4f,
  texel: f32,
  stretch: f32,
}

struct Frame {
  cell: vec3i, seconds: f32,
  fraction: vec3f, viewDistance: f32,
  focus: vec3f, seaSurface: f32,
  right: vec3f, skyExposure: f32,
  up: vec3f, underground: f32,
  forward: vec3f, hazeDensity: f32,
  sun: vec3f, daylight: f32,
  light: vec3f, stars: f32,
  fluidColor: vec3f, inFluid: f32,
  absorption: vec3f, wind: f32,
  size: vec2f, depthScale: f32, lineWidth: f32,
  // `zoom` is the isometric camera's distance, and 0 in perspective.
  lightColor: vec3f, zoom: f32,
  zenith: vec4f,
  middle: vec4f,
  horizon: vec4f,
  glow: vec4f,
  ambient: vec4f,
  cloudLit: vec4f,
  cloudShade: vec4f,
  overcast: f32, frost: f32, shadowStep: f32, lastCascade: f32,
  cascades: array<Cascade, 5>,
}

// The camera, or one shadow cascade.
struct View {
  matrix: mat4x4f,
  planes: array<vec4f, 6>,
  // (0, 0, 0, 1) in perspective, else the direction of view and 0.
  sight: vec4f,
  // How far quads are grown, at a distance of 1.
  growth: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> view: View;
@group(0) @binding(2) var noise: texture_2d<f32>;
@group(0) @binding(3) var noiseSampler: sampler;
@group(0) @binding(4) var shadowMaps: texture_depth_2d_array;
@group(0) @binding(5) var shadowSampler: sampler_comparison;

const UP = vec3f(0, 1, 0);
const NOWHERE = vec4f(2, 2, 2, 1);

// Integers are subtracted first, so nothing is lost far from the origin, and shared corners agree exactly.
fn fromCamera(origin: vec3i, offset: vec3f) -> vec3f {
  return (vec3f(origin - frame.cell) + offset) - frame.fraction;
}

fn sightTo(position: vec3f) -> vec3f {
  return position * view.sight.w + view.sight.xyz;
}

// A world position that wraps every 128 blocks, for patterns.
fn wrapped(position: vec3f) -> vec3f {
  return position + frame.fraction + vec3f(frame.cell & vec3i(127));
}

// Time in turns of a cycle that is run `turns` times while the clock goes round once.
fn cycle(turns: f32) -> f32 {
  return frame.seconds * (turns / 3600.0);
}

// Leaves most colours as they are, and rolls the brightest off instead of clipping them.
fn toneMap(color: vec3f) -> vec3f {
  let excess = max(color - 0.7, vec3f(0));
  return min(color, vec3f(0.7)) + 0.3 * excess / (excess + 0.3);
}

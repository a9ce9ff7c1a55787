// The faces of blocks, whether they come as packed records or as vertices. LAYER is the layer being drawn.

const OPAQUE = 0u;
const CUTOUT = 1u;
const TRANSLUCENT = 2u;
const TWO_SIDED = 6u;
const UNTRIMMED = -1e30f;

// Written by src/render/chunks/block-materials.ts. A block has 16 entries: six faces, its first shape quad,
// and from FAR_FACES six faces for coarse cells.
//   x   layer:12  turned:1  fluid:1  foliage:1  rock:1  glow:4
//   y   the tint, as sRGB bytes
@group(1) @binding(2) var<storage> materials: array<vec2u>;
const SHAPE_ENTRY = 6u;
const FAR_FACES = 8u;
const TURNED_BIT = 1u << 12;
const FLUID_BIT = 1u << 13;
const FOLIAGE_BIT = 1u << 14;
const ROCK_BIT = 1u << 15;

fn materialOf(block: u32, face: u32, step: f32) -> vec2u {
  return materials[block * 16 + face + select(0, FAR_FACES, step > 1.0)];
}

fn glowOf(material: u32) -> f32 {
  let brightest = f32((material >> 16) & 15) / 15.0;
  return brightest * brightest;
}

struct Corner {
  position: vec3f,
  uv: vec2f,
  face: u32,
  number: u32,
  material: vec2u,
  levels: vec4f,
  open: f32,
  step: f32,
  // Set for a translucent quad that is a flat rectangle, with the box that it spans.
  isTrimmed: bool,
  low: vec3f,
  high: vec3f,
}

struct Varyings {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) @interpolate(perspective, centroid) uv: vec2f,
  @location(2) evenUv: vec2f,
  // Tinted light, and the level of sky light.
  @location(3) @interpolate(perspective, centroid) scattered: vec4f,
  // Tinted light, and the tint's alpha.
  @location(4) @interpolate(perspective, centroid) direct: vec4f,
  // The material, with the face from bit 20.
  @location(5) @interpolate(flat, either) material: u32,
  // For plain-blocks.wgsl.
  @location(6) light: vec3f,
  @location(7) fog: vec3f,
  @location(8) skyAndAlpha: vec2f,
  // For `isOwnPoint`: the ends along the width and height axes, and the place along the normal.
  @location(9) @interpolate(flat, either) rectangle: vec4f,
  @location(10) @interpolate(flat, either) plane: f32,
  @location(11) frost: f32,
}

// Plants are lit like the ground that they stand on.
fn normalOf(face: u32) -> vec3f {
  let axis = select(face >> 1, 1u, face == TWO_SIDED);
  return vec3f(vec3u(axis) == vec3u(0, 1, 2)) * (1.0 - 2.0 * f32(face & 1));
}

fn widthAxisOf(face: u32) -> vec3f {
  return select(vec3f(1, 0, 0), vec3f(0, 0, 1), face < 2);
}

fn heightAxisOf(face: u32) -> vec3f {
  return select(vec3f(0, 1, 0), vec3f(0, 0, 1), face >> 1 == 1);
}

// Where the corner of one quad lies on the edge of another, rounding opens pinholes. Growing each
// quad by a fixed fraction of a pixel, however steeply it is seen, closes them.
fn growthOf(corner: Corner, normal: vec3f) -> vec3f {
  let sight = sightTo(corner.position);
  let depth = dot(sight, normal);
  let amounts = sqrt(sight * sight + depth * depth) * (view.growth * length(sight) / max(abs(depth), 1e-4));
  let outwards = vec2f(vec2u(corner.number & 1, corner.number >> 1)) * 2.0 - 1.0;
  let direction = widthAxisOf(corner.face) * outwards.x + heightAxisOf(corner.face) * outwards.y;
  return direction * min(amounts, vec3f(0.25 * corner.step));
}

// Three waves from −1 to 1.
fn waves(turns: vec3f) -> vec3f {
  let zigzag = fract(turns) * 2.0 - 1.0;
  return zigzag * (1.0 - abs(zigzag)) * 4.0;
}

// Two quick shivers, and the slow gusts that run over a meadow.
fn gustAt(place: vec3f) -> vec3f {
  let wave = waves(vec3f(cycle(1700), cycle(2900), cycle(640)) - place * mat3x3f(13, 17, 9, 23, 11, -29, 5, 0, 3) / 128.0);
  return vec3f(wave.xy, 1) * (0.6 + 0.4 * wave.z) * frame.wind;
}

// Linear within each section, so a corner that lies on the edge of a merged face stays on it.
fn swayAlong(distance: f32, turns: vec3f) -> vec3f {
  let section = floor(distance / 32.0);
  return mix(waves(turns - section / 4.0), waves(turns - section / 4.0 - 0.25), distance / 32.0 - section);
}

fn crownSwayAt(place: vec3f) -> vec3f {
  let turns = vec3f(cycle(900), cycle(1300), cycle(700));
  return (swayAlong(place.x, turns) + swayAlong(place.z, turns.yzx)) * vec3f(0.12, 0.03, 0.08) * frame.wind;
}

fn varyingsOf(corner: Corner) -> Varyings {
  var out: Varyings;
  let normal = normalOf(corner.face);
  let flags = corner.material.x;
  let isFluid = (flags & FLUID_BIT) != 0;
  var position = corner.position;
  let isTwoSided = LAYER != OPAQUE && corner.face == TWO_SIDED;
  // Fluid tops are seen from below as well.
  let hasBack = isTwoSided || (isFluid && corner.face == 2);
  let isHidden = LAYER != OPAQUE && !hasBack && dot(sightTo(position), normal) > 0.0;
  let grows = select(!isTwoSided, corner.isTrimmed, LAYER == TRANSLUCENT);
  position += select(vec3f(0), growthOf(corner, normal), grows);
  var uv = corner.uv;
  if (LAYER == CUTOUT) {
    let place = wrapped(corner.position);
    let gust = gustAt(place);
    let isFoliage = f32((flags & FOLIAGE_BIT) != 0);
    position += vec3f(gust.x + gust.z, 0, gust.y * 0.6 + gust.z * 0.5) * (0.19 * f32(isTwoSided && corner.number > 1));
    position += crownSwayAt(place) * isFoliage;
    // Single leaves rustle by sliding over their face, which can open no crack.
    uv += gust.xy * (0.07 * isFoliage);
  }
  if (LAYER == TRANSLUCENT) {
    // A coarse sea is drawn at the height of the near one.
    let isTop = corner.face == 2 || (corner.face != 3 && corner.number > 1);
    let isSea = isFluid && isTop && corner.step > 1.0 && abs(position.y - frame.seaSurface) <= corner.step + 0.125;
    position.y = select(position.y, frame.seaSurface, isSea);
    let axes = mat2x3f(widthAxisOf(corner.face), heightAxisOf(corner.face));
    out.rectangle = select(vec4f(UNTRIMMED), vec4f(corner.low * axes, corner.high * axes), corner.isTrimmed);
    out.plane = dot(position, normal);
  }

  out.clip = select(view.matrix * vec4f(position, 1), NOWHERE, isHidden);
  out.position = position;
  out.uv = uv;
  out.evenUv = uv;
  out.material = flags | (corner.face << 20);
  let bytes = unpack4x8unorm(corner.material.y);
  let tint = bytes.rgb * (bytes.rgb * (bytes.rgb * 0.305306 + 0.682171) + 0.012523);
  let lighting = lightingOf(normal, corner.levels, corner.open);
  let glow = glowOf(flags);
  out.scattered = vec4f(mix(lighting.scattered, vec3f(1.5), glow) * tint, corner.levels.a);
  out.direct = vec4f(lighting.direct * tint * (1.0 - glow), bytes.a);
  let isOpen = saturate(corner.levels.a * 8.0 - 7.0) * f32(position.y > frame.seaSurface) * (1.0 - glow);
  out.frost = frame.frost * isOpen * select(0.12, select(1.0, 0.4, isTwoSided), normal.y > 0.0);
  if (!FINE) {
    let distance = length(position - frame.focus);
    let direction = normalize(sightTo(position));
    // Ahead of the edge, so that a long quad has the sky's colour by the time it gets there.
    let edge = saturate(distance / frame.viewDistance * 4.0 - 2.0);
    let brightness = mix(max(corner.levels.a, frame.skyExposure), openness(direction), edge);
    out.light = (out.scattered.rgb + out.direct.rgb * 0.8) * transmitted(distance);
    out.fog = mix(toneMap(skyGradient(direction) * brightness), fluidFog(direction), frame.inFluid);
    out.skyAndAlpha = vec2f(corner.levels.a * corner.levels.a, bytes.a);
  }
  if (VIEW == WIREFRAME) { out.evenUv = vec2f(vec2u(corner.number & 1, corner.number >> 1)); }
  return out;
}

fn sunlightAt(in: Varyings) -> f32 {
  if (all(in.direct.rgb == vec3f(0))) { return 1.0; }
  let face = in.material >> 20;
  return unshadowed(in.position, select(normalOf(face), frame.light * 2.0, face == TWO_SIDED));
}

// Light that waves have gathered on the bed.
fn caustics(position: vec3f) -> f32 {
  let world = wrapped(position);
  let place = (world.xz + world.y * vec2f(0.75, 0.5)) / 32.0;
  let first = textureSampleLevel(noise, noiseSampler, place + vec2f(cycle(45), cycle(25)), 0).a;
  let second = textureSampleLevel(noise, noiseSampler, place.yx + vec2f(cycle(-35), 0.37), 0).a;
  let ridge = saturate(1.0 - abs(first - second) * 5.0);
  return 0.6 + 1.1 * ridge * ridge * ridge;
}

fn shadeBlock(in: Varyings, albedo: vec3f) -> vec3f {
  var sunlight = sunlightAt(in);
  if (frame.inFluid > 0.0 && in.position.y < frame.seaSurface) { sunlight *= caustics(in.position); }
  return throughAir(albedo * (in.scattered.rgb + in.direct.rgb * sunlight), in.position, in.scattered.a);
}

fn frosted(albedo: vec3f, frost: f32) -> vec3f {
  return mix(albedo, vec3f(0.55, 0.58, 0.64) + sqrt(albedo.g) * 0.55, frost);
}

// Tints each block of rock by the bed that it lies in, and by the stains that run down a cliff. Its
// texture alone is one grey from afar.
fn weathering(in: Varyings) -> vec3f {
  let cell = (floor(wrapped(in.position) - normalOf(in.material >> 20) * 0.5) + 0.5) / 128.0;
  let level = log2(length(in.position) * 3.0 / frame.size.y);
  let patches = textureSampleLevel(noise, noiseSampler, cell.xz, level);
  let bed = textureSampleLevel(noise, noiseSampler, vec2f(patches.r * 0.08, cell.y + patches.r * 0.09), level).r;
  return mix(vec3f(0.6, 0.65, 0.74), vec3f(1.45, 1.3, 1.08), saturate(bed * 2.2 - 0.6)) * (0.6 + 0.5 * patches.a + 0.3 * patches.r);
}

@fragment
fn solidFragment(in: Varyings) -> @location(0) vec4f {
  let texel = sampleTexture(in.uv, in.evenUv, in.material & 0xfff);
  let glow = glowOf(in.material) * (1.0 - edgeFade(distance(in.position, frame.focus)));
  var albedo = texel.rgb;
  if (LAYER == OPAQUE && (in.material & ROCK_BIT) != 0) { albedo *= weathering(in); }
  albedo = frosted(albedo, in.frost);
  if (LAYER == OPAQUE) { return vec4f(shadeBlock(in, albedo), glow); }
  // Alpha becomes coverage, which smooths the cut.
  let cover = saturate((texel.a - 0.5) / max(fwidth(texel.a), 1e-3) * 2.0 + 0.5);
  if (cover == 0.0) { discard; }
  return vec4f(shadeBlock(in, albedo), cover);
}

@fragment
fn cutoutShadowFragment(in: Varyings) {
  if (textureSample(textures, textureSampler, fract(in.uv), in.material & 0xfff).a < 0.5) { discard; }
}

@fragment
fn debugFragment(in: Varyings) -> @location(0) vec4f {
  let normal = normalOf(in.material >> 20);
  if (VIEW != WIREFRAME) { return debugColor(normal, in.uv); }
  let pixels = min(in.evenUv, 1.0 - in.evenUv) / fwidth(in.evenUv);
  let line = saturate(1.6 - min(pixels.x, pixels.y));
  let fill = vec3f(0.014, 0.02, 0.034) * (1.4 + dot(normal, vec3f(0.3, 0.8, 0.5)));
  return vec4f(mix(fill, debugColor(normal, abs(normal.xy) * 0.5 + 0.45).rgb + 0.2, line), 1);
}

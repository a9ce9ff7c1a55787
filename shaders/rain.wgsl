// Rain, snow, splashes and lightning. No drop is stored: each has its place in a box that repeats through the
// world, and shows in the copy of that box around the camera. Boxes of three sizes keep most drops near.

// Written by src/effects/rain-pass.ts.
struct Rain {
  corner: vec3i, snow: f32,
  dropTravel: vec3f, drops: f32,
  flakeTravel: vec3f, splashes: f32,
  dropVelocity: vec3f, leastSide: f32,
  bolt: vec3f, flash: f32,
  // See src/effects/roofs.ts.
  roofs: array<f32>,
}

@group(1) @binding(0) var<storage> rain: Rain;

const BOLT_PIECES = 48u;
const DROP = 0u;
const FLAKE = 1u;
const SPLASH = 2u;
const BOLT = 3u;

struct RainVaryings {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) uv: vec2f,
  @location(2) @interpolate(flat, either) color: vec4f,
  @location(3) @interpolate(flat, either) kind: u32,
}

// How far a point lies above where the rain lands.
fn overRoof(position: vec3f) -> f32 {
  let place = position - fromCamera(rain.corner, vec3f(0));
  let line = vec2u(clamp(place.xz, vec2f(0), vec2f(95)));
  return place.y - rain.roofs[((line.x >> 5) + (line.y >> 5) * 3) * 1024 + (line.x & 31) + (line.y & 31) * 32];
}

// Of all the copies of a place in the world, the one nearest the camera.
fn nearestCopy(place: vec3f, side: f32) -> vec3f {
  return frame.focus + (fract((place - wrapped(frame.focus)) / side + 0.5) - 0.5) * side;
}

// The joints of a bolt, from the clouds down. From the 32nd on they are those of a branch.
fn boltJoint(joint: u32, isBranch: bool) -> vec3f {
  let seed = bitcast<u32>(i32(rain.bolt.x) + rain.corner.x);
  let foot = fromCamera(rain.corner, rain.bolt);
  let down = f32(joint) - select(0.0, 22.0, isBranch);
  let aside = select(0.0, down - 10.0, isBranch);
  let bend = sin(down * vec3f(0.31, 0, 0.43) + chances(seed, 99) * 6.0) * vec3f(1.5, 0, 1.5);
  let jitter = chances(seed, select(u32(down), joint + 1, aside > 0.0)) - 0.5;
  return foot + (UP * (24.0 - down) + bend + jitter * 1.1 + normalize(frame.right) * aside * 0.55) * length(foot.xz) * 0.03;
}

@vertex
fn rainVertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> RainVaryings {
  let quad = instance * 64 + vertex / 6;
  let index = f32(quad) - f32(BOLT_PIECES);
  let corner = quadCorner(vertex);
  let own = chances(quad, 1);
  let side = max(f32(16u << (quad % 3)), rain.leastSide);
  let light = frame.ambient.rgb + frame.lightColor * 0.3 + 0.015;
  var out = RainVaryings(NOWHERE, vec3f(0), corner, vec4f(light * 1.5, 0), DROP);
  var centre: vec3f;

  if (quad < BOLT_PIECES) {
    let joint = boltJoint(quad + u32(corner.y > 0.0), quad >= 32);
    out.position = joint + normalize(frame.right) * (corner.x * max(length(joint) * select(0.012, 0.006, quad >= 32), pixelWidthAt(joint) * 2.0));
    out.color = vec4f(1.6, 1.7, 2.4, min(rain.flash * 2.0, 1.0) * saturate(f32(quad) / 6.0));
    out.kind = BOLT;
    if (rain.flash > 0.0) { out.clip = view.matrix * vec4f(out.position, 1); }
    return out;
  }
  if (index < rain.drops) {
    let isFlake = own.x < rain.snow;
    var place = chances(quad, 0) * side + select(rain.dropTravel, rain.flakeTravel, isFlake) * f32(4 + quad / 3 % 3);
    // Whole turns of the clock, so that no flake jumps when it wraps.
    place += sin((vec3f(cycle(700), 0, cycle(530)) + own.yxz) * 6.2832) * vec3f(1, 0, 1) * select(0.0, frame.wind, isFlake);
    centre = nearestCopy(place, side);
    let sight = normalize(sightTo(centre));
    let along = select(rain.dropVelocity * (0.014 + own.y * 0.014), frame.up, isFlake);
    let radius = select(0.007, 0.022 + own.y * 0.03, isFlake) * sqrt(side / 16.0);
    // One that is thinner than a pixel would flicker, so it is drawn wider and fainter.
    let shown = max(radius, pixelWidthAt(centre) * select(0.9, 1.3, isFlake));
    let across = normalize(cross(along, sight) + frame.right * 1e-5);
    out.position = centre + across * (corner.x * shown) + select(along, cross(sight, across) * shown, isFlake) * corner.y;
    out.color = vec4f(light * select(1.6, 2.4, isFlake), select(0.3 + own.z * 0.4, 1.0, isFlake) * sqrt(radius / shown));
    out.kind = select(DROP, FLAKE, isFlake);
  } else if (index < rain.drops + rain.splashes) {
    let turns = cycle(9000) + own.x;
    centre = nearestCopy(chances(quad, u32(turns) + 2) * side, side);
    centre.y += 0.02 - overRoof(centre);
    let age = fract(turns);
    out.position = centre + vec3f(corner.x, 0, corner.y) * (0.03 + sqrt(age) * (0.1 + own.y * 0.12));
    out.color.a = (1.0 - age) * 0.55;
    out.kind = SPLASH;
  }
  // They fade towards the walls of their box, and just before the eye.
  out.color.a *= saturate(4.0 - distance(centre, frame.focus) / side * 8.0) * saturate(length(centre) - 0.6);
  if (out.color.a > 0.0 && overRoof(centre) > -1.0) { out.clip = view.matrix * vec4f(out.position, 1); }
  return out;
}

@fragment
fn rainFragment(in: RainVaryings) -> @location(0) vec4f {
  let height = overRoof(in.position);
  let middle = 1.0 - abs(in.uv);
  var cover = middle.x * min(middle.y * 2.0, 1.0);
  if (in.kind == FLAKE) { cover = saturate(1.6 - 1.6 * dot(in.uv, in.uv)); }
  // A ring ends at the edge of the block that it lies on.
  if (in.kind == SPLASH) { cover = saturate(1.0 - abs(length(in.uv) - 0.75) * 4.0) * f32(height < 0.1); }
  cover = select(cover * f32(height > 0.0), pow(saturate(middle.x * 1.15), 5.0), in.kind == BOLT);
  return vec4f(toneMap(in.color.rgb), 1) * (in.color.a * cover);
}

// Fills what the world left uncovered.

struct SkyVaryings {
  @builtin(position) clip: vec4f,
  @location(0) sight: vec3f,
}

@vertex
fn skyVertex(@builtin(vertex_index) index: u32) -> SkyVaryings {
  let place = vec2f(vec2u(index & 1, index >> 1)) * 4.0 - 1.0;
  return SkyVaryings(vec4f(place, 0, 1), sightTo(frame.forward + frame.right * place.x + frame.up * place.y));
}

fn hash(cell: vec3i) -> vec4f {
  var bits = u32(cell.x * 73856093) ^ u32(cell.y * 19349663) ^ u32(cell.z * 83492791);
  bits = (bits ^ (bits >> 15)) * 0x2c1b3c6du;
  bits = (bits ^ (bits >> 12)) * 0x297a2d39u;
  return unpack4x8unorm(bits ^ (bits >> 15));
}

// `direction` is in the frame of the sun, so that the stars turn with it.
fn stars(direction: vec3f, pixel: f32) -> vec3f {
  let place = direction * 46.0;
  let random = hash(vec3i(floor(place)));
  let centre = normalize(floor(place) + 0.3 + random.xyz * 0.4);
  let radius = clamp(pixel * 1.1, 0.0014, 0.005);
  let inCell = all(floor(centre * 46.0) == floor(place));
  let magnitude = saturate(pow(random.w, 16.0) - 0.02) * f32(inCell);
  let strength = saturate(1.0 - distance(direction, centre) / radius) * magnitude;
  return mix(vec3f(0.65, 0.78, 1.0), vec3f(1.0, 0.86, 0.68), random.x) * strength * 1.3;
}

fn moon(place: vec2f, pixel: f32) -> vec3f {
  let offset = length(place);
  let seas = textureSampleLevel(noise, noiseSampler, place * 4.0 + 0.3, 0).r;
  let disc = saturate((0.042 - offset) / pixel) * mix(1.25, 0.5, smoothstep(0.4, 0.65, seas));
  let halo = 0.00022 / (offset * offset + 0.002) * saturate(1.0 - offset * 2.5);
  return vec3f(0.82, 0.88, 1.0) * (disc + halo);
}

fn sunHalo(offset: f32, softness: f32) -> vec3f {
  let fade = saturate(1.0 - offset * 1.7);
  return frame.glow.rgb * (0.0042 / (offset * offset + softness) * fade * fade);
}

fn sun(offset: f32, pixel: f32) -> vec3f {
  return vec3f(6.0, 4.2, 1.8) * saturate((0.036 - offset) / pixel) + sunHalo(offset, 0.002);
}

fn nightSky(direction: vec3f, pixel: f32) -> vec3f {
  let turned = vec3f(dot(direction, SUN_AXIS), dot(direction, cross(SUN_AXIS, frame.sun)), dot(direction, frame.sun));
  let starlight = stars(turned, pixel) * (saturate(direction.y * 5.0) * f32(turned.z > -0.998) * frame.stars);
  return (starlight + moon(turned.xy, pixel) * f32(turned.z < 0.0)) * frame.stars;
}

fn pixelAngle() -> f32 {
  return 2.0 * length(frame.up) / frame.size.y;
}

// The isometric camera sees only one direction, which would fill the screen with one star or cloud.
fn aboveHorizon(direction: vec3f) -> f32 {
  return smoothstep(-0.03, 0.03, direction.y) * view.sight.w;
}

@fragment
fn skyFragment(in: SkyVaryings) -> @location(0) vec4f {
  let direction = normalize(in.sight);
  var color = skyGradient(direction);
  var glow = 0.0;
  let shown = aboveHorizon(direction);
  if (shown > 0.0) {
    var bodies = sun(distance(direction, frame.sun), pixelAngle());
    if (frame.stars > 0.0) { bodies += nightSky(direction, pixelAngle()); }
    let cloud = clouds(direction);
    bodies *= shown * (1.0 - cloud.a) * (1.0 - frame.overcast);
    color = mix(color + bodies, cloud.rgb, cloud.a);
    glow = smoothstep(0.4, 2.0, bodies.g) * openness(direction);
  }
  // A little noise hides the steps of a dark gradient.
  let dither = fract(dot(in.clip.xy, vec2f(0.7548777, 0.5698403))) - 0.5;
  return vec4f(toneMap(backdrop(color, direction)) * (1.0 + dither * 0.02), glow);
}

// The light preset works out most of the sky on a grid of GRID × GRID cells, and stars only if NIGHT is set.

struct PlainSkyVaryings {
  @builtin(position) clip: vec4f,
  @location(0) color: vec3f,
  @location(1) cloudPlace: vec2f,
  // How much of the clouds shows, and how much of the sun, moon and stars.
  @location(2) shown: vec2f,
  @location(3) direction: vec3f,
}

@vertex
fn plainSkyVertex(@builtin(vertex_index) index: u32, @builtin(instance_index) row: u32) -> PlainSkyVaryings {
  let place = vec2f(vec2u(index >> 1, row + (index & 1))) * (2.0 / GRID) - 1.0;
  let direction = normalize(sightTo(frame.forward + frame.right * place.x + frame.up * place.y));
  let clear = backdrop(vec3f(1), direction).g - backdrop(vec3f(0), direction).g;
  let shown = aboveHorizon(direction) * clear;
  let shares = vec2f(cloudOpacity(direction), 1.0 - frame.overcast) * shown;
  let color = backdrop(skyGradient(direction), direction) + sunHalo(distance(direction, frame.sun), 0.012) * shares.y;
  return PlainSkyVaryings(vec4f(place, 0, 1), toneMap(color), cloudPlace(direction), shares, direction);
}

@fragment
fn plainSkyFragment(in: PlainSkyVaryings) -> @location(0) vec4f {
  let offset = in.direction - frame.sun;
  var bodies = vec3f(2.0, 1.6, 0.9) * saturate(3.0 - dot(offset, offset) * 1800.0);
  if (NIGHT) { bodies += nightSky(normalize(in.direction), pixelAngle()); }
  let density = closed(textureSampleLevel(noise, noiseSampler, in.cloudPlace, 0).r);
  let cloud = mix(frame.cloudLit.rgb * 0.9, frame.cloudShade.rgb, saturate(density * 3.2 - 2.05));
  let cover = saturate(density * 7.5 - 4.2);
  let behind = in.color + bodies * (in.shown.y * (1.0 - cover));
  return vec4f(mix(behind, cloud, cover * cover * (3.0 - 2.0 * cover) * in.shown.x), 1);
}

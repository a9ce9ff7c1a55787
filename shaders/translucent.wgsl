// Stained glass and water, blended with premultiplied alpha.

// Copies of the solid world.
@group(3) @binding(0) var solidDepth: texture_2d<f32>;
@group(3) @binding(1) var solidColor: texture_2d<f32>;

fn depthToDistance(depth: f32) -> f32 {
  return select(-depth * frame.depthScale, frame.depthScale / max(depth, 1e-9), view.sight.w > 0.0);
}

fn waveSlope(place: vec2f, across: vec2f, down: vec2f, scale: f32, drift: vec2f) -> vec2f {
  let level = log2(max(length(across), length(down)) * scale * f32(textureDimensions(noise).x));
  return textureSampleLevel(noise, noiseSampler, place * scale + drift, level).gb - 0.5;
}

fn waveNormal(in: Varyings, across: vec3f, down: vec3f) -> vec3f {
  let face = in.material >> 20;
  let normal = normalOf(face);
  let world = wrapped(in.position);
  // On a wall of water the pattern falls.
  let place = select(vec2f(world.x + world.z, world.y * 0.5 + cycle(7680)), world.xz, face >> 1 == 1);
  var slope = waveSlope(place, across.xz, down.xz, 1.0 / 32.0, vec2f(cycle(50), cycle(22)));
  slope += waveSlope(place.yx, across.xz, down.xz, 1.0 / 16.0, vec2f(cycle(35), cycle(-80))).yx * 0.7;
  slope += waveSlope(place, across.xz, down.xz, 1.0 / 128.0, vec2f(cycle(-14), cycle(9))) * 0.6;
  return normalize(normal + (widthAxisOf(face) * slope.x + heightAxisOf(face) * slope.y) * 0.2);
}

// Within the critical angle the sky shows through; beyond it, the surface mirrors the deep.
fn fluidFromInside(in: Varyings, body: vec3f, normal: vec3f, direction: vec3f) -> vec4f {
  if (frame.inFluid == 0.0) { return vec4f(throughAir(body, in.position, in.scattered.a), 1) * 0.3; }
  let window = smoothstep(0.45, 0.8, dot(direction, normal));
  let ripple = saturate(0.3 + dot(normal.xz, direction.xz) * 5.0);
  let color = fluidFog(direction) * (1.0 + ripple) + frame.horizon.rgb * (ripple * 0.2 * in.scattered.a);
  let alpha = mix(1.0, 0.92 - 0.7 * window, exp(-length(in.position) * 0.04));
  return vec4f(throughAir(color, in.position, in.scattered.a), 1) * alpha;
}

// How far light travels in the fluid behind a pixel: down to the bed, and up to the eye.
fn pathThrough(clip: vec4f, direction: vec3f, isTop: bool) -> f32 {
  let behind = depthToDistance(textureLoad(solidDepth, vec2u(clip.xy), 0).r);
  let thickness = max(behind - depthToDistance(clip.z), 0.0) / dot(direction, frame.forward);
  // What lies behind a wall of water is mostly air.
  return min(thickness, select(4.0, 1e4, isTop)) * (0.35 + abs(direction.y));
}

// Clear and greenish over a shallow bed, dark and opaque over a deep one. Premultiplied.
fn absorb(body: vec3f, path: f32) -> vec4f {
  let clearness = 1.0 / (1.0 + path * (0.16 + path * 0.025));
  let shallow = vec3f(body.r * 0.3, mix(body.g, body.b, 0.9), body.b);
  // A low sun glances off the surface, and little of it lights the water.
  let color = mix(body * vec3f(0.25, 0.5, 0.55), shallow, clearness) * (0.3 + 0.7 * frame.daylight * frame.daylight);
  return vec4f(color, 1) * (1.0 - 0.5 * clearness * clearness);
}

// A point's pixel, and how far it lies behind the solid world there. Beyond its sides, the picture is drawn out.
fn behindSolid(point: vec3f) -> vec3f {
  let clip = view.matrix * vec4f(point, 1);
  let pixel = clamp((clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * frame.size, vec2f(0), frame.size - 1.0);
  let depth = textureLoad(solidDepth, vec2u(pixel), 0).r;
  return vec3f(pixel, select(-1e9, depthToDistance(clip.z / clip.w) - depthToDistance(depth), depth > 0.0));
}

// The colour and share of the land that a ray meets in the picture. Its steps grow, up to the view distance.
fn mirroredLand(start: vec3f, direction: vec3f) -> vec4f {
  var before = 0.0;
  var reach = 0.5 + length(start) * 0.02;
  let growth = pow(frame.viewDistance * 1.5 / reach, 1.3 / f32(max(MIRROR_STEPS, 1)));
  for (var step = 0u; step < MIRROR_STEPS; step++) {
    var hit = behindSolid(start + direction * reach);
    if (hit.y == 0.0 || before > frame.viewDistance) { break; }
    let stride = reach - before;
    if (hit.z > 0.0 && hit.z < stride * 2.0 + 2.0) {
      var ends = vec2f(before, reach);
      for (var halving = 0; halving < 4; halving++) {
        let middle = (ends.x + ends.y) * 0.5;
        let probe = behindSolid(start + direction * middle);
        hit = select(hit, probe, probe.z > 0.0);
        ends = select(vec2f(middle, ends.y), vec2f(ends.x, middle), probe.z > 0.0);
      }
      // Or else the ray has only passed behind something nearer.
      if (hit.z < stride * 0.6 + 2.0) {
        return vec4f(textureLoad(solidColor, vec2u(hit.xy), 0).rgb, saturate(hit.y / frame.size.y * 10.0));
      }
    }
    before = reach;
    // No farther than to what is seen there, or the ray would leap over the top of a tower.
    reach = min(reach * growth, reach * 1.04 + 0.5 + select(1e9, -hit.z, hit.z < 0.0) / max(dot(direction, frame.forward), 0.2));
  }
  return vec4f(0);
}

fn fluidFromOutside(in: Varyings, body: vec3f, normal: vec3f, direction: vec3f, sunlight: f32) -> vec4f {
  let path = pathThrough(in.clip, direction, in.material >> 20 == 2);
  let water = absorb(body, path);
  var color = water.rgb;

  let foam = saturate(1.0 - path * 3.2 + normal.x * 3.0) * 0.3;
  color += (in.scattered.rgb + in.direct.rgb * sunlight) * foam;

  let grazing = 1.0 - saturate(-dot(direction, normal));
  var mirrored = reflect(direction, normal);
  mirrored.y = abs(mirrored.y);
  // Land is mirrored in calmer waves than there are, or nothing of its shape would be left.
  var land = vec4f(0);
  if (normal.y > 0.5) { land = mirroredLand(in.position, reflect(direction, normalize(mix(UP, normal, 0.22)))); }
  // It also shows more than it should, since a picture has less contrast than the world.
  let fresnel = mix(0.04 + 0.78 * grazing * grazing * grazing * grazing, 1.0, land.a * grazing * 0.28);
  color = mix(color, mix(cloudySky(mirrored) * in.scattered.a * in.scattered.a, land.rgb, land.a), fresnel);

  let miss = 1.0 - dot(mirrored, frame.light);
  let glint = 1.0 / (1.0 + miss * miss * 1e6) * 5.0 + 0.3 / (1.0 + miss * miss * 900.0);
  color += frame.lightColor * (glint * (0.25 + fresnel * 2.0) * sunlight * (1.0 - frame.overcast) * smoothstep(0.7, 1.0, in.scattered.a));

  let alpha = min(mix(water.a, 1.0, fresnel) + foam * 0.5, 1.0);
  return vec4f(throughAir(color / alpha, in.position, in.scattered.a), 1) * alpha;
}

// Blended quads may no more overlap than gape. So they are grown like the others, and then trimmed
// by a ray through each sample: neighbours get the very same point, and just one of them owns it.
fn isOwnPoint(pixel: vec2f, face: u32, rectangle: vec4f, plane: f32) -> bool {
  let place = pixel * vec2f(2, -2) / frame.size + vec2f(-1, 1);
  let aside = frame.right * place.x + frame.up * place.y;
  let origin = aside * frame.zoom;
  let sight = sightTo(frame.forward + aside);
  let normal = normalOf(face);
  let hit = origin + sight * ((plane - dot(origin, normal)) / dot(sight, normal));
  let point = hit * mat2x3f(widthAxisOf(face), heightAxisOf(face));
  return rectangle.x == UNTRIMMED || all((point >= rectangle.xy) & (point < rectangle.zw));
}

// Where WebGPU puts the four samples of a pixel.
const SAMPLE_PLACES = array(vec2f(0.375, 0.125), vec2f(0.875, 0.375), vec2f(0.125, 0.625), vec2f(0.625, 0.875));

struct BlendedSamples {
  @location(0) color: vec4f,
  @builtin(sample_mask) mask: u32,
}

// Under water, stained glass would lose its red to the fluid, and the rest to what shines through it.
fn glassGain(position: vec3f) -> vec3f {
  return mix(vec3f(1), 1.0 / transmitted(min(length(position), 12.0)), frame.inFluid);
}

fn glassAlpha(alpha: f32) -> f32 {
  return mix(alpha, alpha * (2.0 - alpha), frame.inFluid);
}

// For an eye in the fluid, the fog already stands for what lies behind a wall of it.
fn wallStrength(isTop: bool) -> f32 {
  return 1.0 - 0.85 * frame.inFluid * f32(!isTop);
}

fn shadeTranslucent(in: Varyings, isFront: bool) -> vec4f {
  let texel = sampleTexture(in.uv, in.evenUv, in.material & 0xfff);
  let across = dpdx(in.position);
  let down = dpdy(in.position);
  if ((in.material & FLUID_BIT) == 0) {
    return vec4f(shadeBlock(in, texel.rgb * glassGain(in.position)), 1) * glassAlpha(texel.a * in.direct.a);
  }

  let direction = normalize(sightTo(in.position));
  let normal = waveNormal(in, across, down);
  let sunlight = sunlightAt(in);
  let swell = 1.0 + (normal.x + normal.z) * 1.6 * abs(normal.y);
  let body = texel.rgb * (in.scattered.rgb + in.direct.rgb * (0.4 + 0.6 * sunlight) * swell);
  if (!isFront) { return fluidFromInside(in, body, normal, direction); }
  return fluidFromOutside(in, body, normal, direction, sunlight) * wallStrength(in.material >> 20 == 2);
}

@fragment
fn translucentFragment(in: Varyings, @builtin(front_facing) isFront: bool) -> BlendedSamples {
  var mask = 0u;
  for (var sample = 0u; sample < 4; sample++) {
    let pixel = floor(in.clip.xy) + SAMPLE_PLACES[sample];
    mask |= u32(isOwnPoint(pixel, in.material >> 20, in.rectangle, in.plane)) << sample;
  }
  return BlendedSamples(shadeTranslucent(in, isFront), mask);
}

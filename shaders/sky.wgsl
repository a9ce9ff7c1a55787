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
  let radius = clamp(pixel * 1.3, 0.0014, 0.006);
  let inCell = all(floor(centre * 46.0) == floor(place));
  let strength = saturate(1.0 - distance(direction, centre) / radius) * pow(random.w, 7.0) * f32(inCell);
  return mix(vec3f(0.65, 0.78, 1.0), vec3f(1.0, 0.86, 0.68), random.x) * strength * 1.8;
}

fn moon(place: vec2f, pixel: f32) -> vec3f {
  let offset = length(place);
  let seas = textureSampleLevel(noise, noiseSampler, place * 4.0 + 0.3, 0).r;
  let disc = saturate((0.042 - offset) / pixel) * mix(1.25, 0.5, smoothstep(0.4, 0.65, seas));
  let halo = 0.00022 / (offset * offset + 0.002) * saturate(1.0 - offset * 2.5);
  return vec3f(0.82, 0.88, 1.0) * (disc + halo);
}

fn sun(offset: f32, pixel: f32) -> vec3f {
  let disc = saturate((0.036 - offset) / pixel);
  let fade = saturate(1.0 - offset * 1.7);
  let halo = 0.0042 / (offset * offset + 0.002) * fade * fade;
  return vec3f(6.0, 4.2, 1.8) * disc + frame.glow.rgb * halo;
}

@fragment
fn skyFragment(in: SkyVaryings) -> @location(0) vec4f {
  let direction = normalize(in.sight);
  var color = skyGradient(direction);
  if (direction.y > -0.03 && view.sight.w > 0.0) {
    let pixel = 2.0 * length(frame.up) / frame.size.y;
    let towardsSun = dot(direction, frame.sun);
    var bodies = vec3f(0);
    if (towardsSun > 0.8) { bodies = sun(distance(direction, frame.sun), pixel); }
    if (frame.stars > 0.0) {
      let turned = vec3f(dot(direction, SUN_AXIS), dot(direction, cross(SUN_AXIS, frame.sun)), towardsSun);
      var night = stars(turned, pixel) * saturate(direction.y * 5.0) * f32(towardsSun > -0.998) * frame.stars;
      if (towardsSun < -0.9) { night += moon(turned.xy, pixel); }
      bodies += night * frame.stars;
    }
    let cloud = clouds(direction);
    color = mix(color + bodies * smoothstep(-0.03, 0.03, direction.y) * (1.0 - cloud.a), cloud.rgb, cloud.a);
  }
  // A little noise hides the steps of a dark gradient.
  let dither = fract(dot(in.clip.xy, vec2f(0.7548777, 0.5698403))) - 0.5;
  return vec4f(toneMap(backdrop(color, direction)) * (1.0 + dither * select(0.0, 0.02, FINE)), 1);
}

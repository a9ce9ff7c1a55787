// The light preset's blocks. A software adapter runs every branch of a shader for every pixel, so
// here light and the colour of fog come from the vertices, and pixels do little more than multiply.

struct PlainInputs {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(2) uv: vec2f,
  @location(5) @interpolate(flat, either) material: u32,
  @location(6) light: vec3f,
  @location(7) fog: vec3f,
}

fn plainFog(position: vec3f) -> f32 {
  let distance = length(position - frame.focus);
  let clear = saturate(1.0 - distance * frame.hazeDensity);
  return 1.0 - clear * clear * (1.0 - edgeFade(distance));
}

@fragment
fn plainSolidFragment(in: PlainInputs, @location(11) frost: f32) -> @location(0) vec4f {
  let texel = textureSample(textures, textureSampler, in.uv, in.material & 0xfff);
  if (LAYER == CUTOUT && texel.a < 0.5) { discard; }
  return vec4f(mix(frosted(texel.rgb, frost) * in.light, in.fog, plainFog(in.position)), 1);
}

@fragment
fn plainTranslucentFragment(
  in: PlainInputs,
  @location(8) skyAndAlpha: vec2f,
  @location(9) @interpolate(flat, either) rectangle: vec4f,
  @location(10) @interpolate(flat, either) plane: f32,
  @builtin(front_facing) isFront: bool,
) -> @location(0) vec4f {
  let texel = textureSample(textures, textureSampler, in.uv, in.material & 0xfff);
  let body = texel.rgb * in.light;
  let direction = normalize(sightTo(in.position));
  let isTop = in.material >> 20 == 2;

  let world = wrapped(in.position);
  let place = vec2f(world.x, world.z + world.y) / 32.0 + vec2f(cycle(50), cycle(22));
  let wave = textureSample(noise, noiseSampler, place).gb - 0.5;
  let tilt = vec3f(wave.x * 0.2, dot(wave, direction.xz) * 0.3, wave.y * 0.2);
  let tilted = vec3f(direction.x, abs(direction.y), direction.z) + tilt;
  let grazing = select(0.3, saturate(1.0 - tilted.y), isTop);
  let grazing2 = grazing * grazing;
  let fresnel = 0.03 + 0.7 * grazing2 * grazing2 * grazing;
  let miss = tilted - frame.light;
  let glint = 0.008 / (dot(miss, miss) + 0.004) * skyAndAlpha.x * f32(isTop);
  let sky = mix(frame.middle.rgb * skyAndAlpha.x, in.fog, grazing2 * grazing2);

  let water = absorb(body * (1.0 + wave.x * 0.5), pathThrough(in.clip, direction, isTop));
  let outside = mix(water, vec4f(sky, 1), fresnel) + vec4f(frame.lightColor * (glint * (0.25 + fresnel)), 0);
  let mirroring = 0.3 + frame.inFluid * saturate(grazing * 2.0) * 0.7;
  let inside = vec4f(mix(body, in.fog * (1.7 + wave.x * 2.5), frame.inFluid), 1) * mirroring;
  let glass = vec4f(body * glassGain(in.position), 1) * glassAlpha(texel.a * skyAndAlpha.y);
  let color = select(glass, select(inside, outside * wallStrength(isTop), isFront), (in.material & FLUID_BIT) != 0);
  let fog = vec4f(in.fog, 1) * select(color.a, 1.0, !isFront && frame.inFluid > 0.0);
  let fogged = mix(color, fog, plainFog(in.position));
  return select(vec4f(0), fogged, isOwnPoint(in.clip.xy, in.material >> 20, rectangle, plane));
}

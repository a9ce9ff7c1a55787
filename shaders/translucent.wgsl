// Stained glass and water, blended with premultiplied alpha. `SceneDepth` is the depth buffer's type.

@group(3) @binding(0) var sceneDepth: SceneDepth;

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
  if (FINE) { slope += waveSlope(place, across.xz, down.xz, 1.0 / 128.0, vec2f(cycle(-14), cycle(9))) * 0.6; }
  return normalize(normal + (widthAxisOf(face) * slope.x + heightAxisOf(face) * slope.y) * 0.3);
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

fn fluidFromOutside(in: Varyings, body: vec3f, normal: vec3f, direction: vec3f, sunlight: f32) -> vec4f {
  let behind = depthToDistance(textureLoad(sceneDepth, vec2u(in.clip.xy), 0));
  var thickness = max(behind - depthToDistance(in.clip.z), 0.0) / dot(direction, frame.forward);
  // What lies behind a wall of water is mostly air.
  if (in.material >> 20 != 2) { thickness = min(thickness, 4.0); }
  // Light crosses the water twice: down to the bed, and up to the eye.
  let path = thickness * (0.35 + abs(direction.y));
  let clearness = 1.0 / (1.0 + path * (0.2 + path * 0.03));
  let shallow = vec3f(body.r * 0.6, mix(body.g, body.b, 0.6), body.b * 0.85);
  let deep = body * vec3f(0.22, 0.42, 0.5);
  let opacity = 1.0 - 0.8 * clearness;
  var color = mix(deep, shallow, clearness) * opacity;

  let foam = saturate(1.0 - path * 3.2 + normal.x * 3.0) * 0.3;
  color += (in.scattered.rgb + in.direct.rgb * sunlight) * foam;

  let grazing = 1.0 - saturate(-dot(direction, normal));
  let fresnel = 0.03 + 0.75 * grazing * grazing * grazing * grazing * grazing;
  var mirrored = reflect(direction, normal);
  mirrored.y = abs(mirrored.y);
  var sky = skyGradient(mirrored);
  if (FINE) { sky = cloudySky(mirrored); }
  color = mix(color, sky * in.scattered.a * in.scattered.a, fresnel);

  let miss = 1.0 - dot(mirrored, frame.light);
  let glint = 1.0 / (1.0 + miss * miss * 1e6) * 5.0 + 0.3 / (1.0 + miss * miss * 900.0);
  color += frame.lightColor.rgb * (glint * (0.25 + fresnel * 2.0) * sunlight * smoothstep(0.7, 1.0, in.scattered.a));

  let alpha = min(mix(opacity, 1.0, fresnel) + foam * 0.5, 1.0);
  return vec4f(throughAir(color / alpha, in.position, in.scattered.a), 1) * alpha;
}

@fragment
fn translucentFragment(in: Varyings, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  let texel = sampleTexture(in.uv, in.evenUv, in.material & 0xfff);
  let across = dpdx(in.position);
  let down = dpdy(in.position);
  if ((in.material & FLUID_BIT) == 0) { return vec4f(shadeBlock(in, texel.rgb), 1) * (texel.a * in.direct.a); }

  let direction = normalize(sightTo(in.position));
  let normal = waveNormal(in, across, down);
  let sunlight = sunlightAt(in);
  let body = texel.rgb * (in.scattered.rgb + in.direct.rgb * (0.4 + 0.6 * sunlight));
  if (!isFront) { return fluidFromInside(in, body, normal, direction); }
  return fluidFromOutside(in, body, normal, direction, sunlight);
}

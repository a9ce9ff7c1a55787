// The sky's colour and the fog, which share their functions so that they always match.

fn skyGradient(direction: vec3f) -> vec3f {
  let low = 1.0 - abs(direction.y) * select(0.35, 1.0, direction.y > 0.0);
  let low2 = low * low;
  let low4 = low2 * low2;
  let sunward = dot(direction, frame.sun) * 0.5 + 0.5;
  let sunward2 = sunward * sunward;
  let sunward4 = sunward2 * sunward2;
  let upper = mix(frame.zenith.rgb, frame.middle.rgb, low2 * low);
  let band = mix(frame.horizon.rgb, frame.glow.rgb, sunward4);
  // The band of the horizon climbs higher under the sun.
  return mix(upper, band, low4 * mix(low4, 1.0, sunward4 * sunward2));
}

fn cloudDensity(place: vec2f) -> f32 {
  let broad = textureSampleLevel(noise, noiseSampler, place + vec2f(cycle(3), cycle(1)), 0).r;
  if (!FINE) { return broad; }
  let fine = textureSampleLevel(noise, noiseSampler, place * 4.3 + vec2f(cycle(18), cycle(-3)), 0).r;
  return broad + (fine - 0.5) * 0.17;
}

// Colour and cover. Clouds lie on a dome that moves with the camera.
fn clouds(direction: vec3f) -> vec4f {
  if (direction.y <= 0.02) { return vec4f(0); }
  let place = direction.xz * (0.2 / (direction.y + 0.16));
  let density = cloudDensity(place);
  if (density <= 0.55) { return vec4f(0); }
  var shade = smoothstep(0.6, 0.95, density);
  if (FINE) {
    let towardsLight = cloudDensity(place + frame.light.xz * 0.014);
    shade = saturate(shade * 0.8 + 0.12 + (towardsLight - density) * 4.0);
  }
  let sunward = max(dot(direction, frame.sun), 0.0);
  let lining = frame.glow.rgb * (sunward * sunward * sunward * 0.45);
  let color = mix(frame.cloudLit.rgb + lining, frame.cloudShade.rgb, shade);
  return vec4f(color, smoothstep(0.55, 0.7, density) * smoothstep(0.02, 0.22, direction.y) * 0.94);
}

fn cloudySky(direction: vec3f) -> vec3f {
  let cloud = clouds(direction);
  return mix(skyGradient(direction), cloud.rgb, cloud.a);
}

// From a cave, the void beyond the loaded world must not look like sky.
fn openness(direction: vec3f) -> f32 {
  let hidden = max(frame.underground, saturate(-direction.y * 12.0));
  return mix(1.0, frame.skyExposure, hidden);
}

fn fluidFog(direction: vec3f) -> vec3f {
  return frame.fluidColor * (0.75 + 0.55 * direction.y);
}

// What shows where there is nothing, given the sky in that direction.
fn backdrop(sky: vec3f, direction: vec3f) -> vec3f {
  if (frame.inFluid > 0.0) { return mix(fluidFog(direction), sky, smoothstep(0.3, 0.9, direction.y) * frame.skyExposure); }
  return sky * openness(direction);
}

// The colour that reaches the eye from a surface, ready for the screen.
fn throughAir(surface: vec3f, position: vec3f, skyLight: f32) -> vec3f {
  let distance = length(position - frame.focus);
  let direction = normalize(sightTo(position));
  var color = surface;
  if (frame.inFluid > 0.0) {
    let absorbed = exp(-(distance + 3.0) * 0.05 * (1.15 - normalize(frame.fluidColor + 1e-6)));
    color = mix(fluidFog(direction), color * absorbed, exp(-distance * 0.035));
  } else {
    let depth = distance * frame.hazeDensity;
    let haze = mix(skyGradient(direction), frame.middle.rgb, 0.35) * max(skyLight, frame.skyExposure);
    color = mix(color, haze, depth / (1.0 + depth));
  }
  let reach = distance / frame.viewDistance;
  if (reach > 0.75) {
    color = mix(color, backdrop(cloudySky(direction), direction), smoothstep(0.75, 0.99, reach));
  }
  return toneMap(color);
}

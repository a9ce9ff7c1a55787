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

// Clouds lie on a dome that moves with the camera.
fn cloudPlace(direction: vec3f) -> vec2f {
  return direction.xz * (0.2 / (max(direction.y, 0.0) + 0.16)) + vec2f(cycle(3), cycle(1));
}

// Clouds grow until they cover the sky, and keep their shapes.
fn closed(density: f32) -> f32 {
  return mix(density, 0.55 + density * 0.45, frame.overcast);
}

fn cloudDensity(place: vec2f) -> f32 {
  let broad = textureSampleLevel(noise, noiseSampler, place, 0).r;
  return closed(broad + (textureSampleLevel(noise, noiseSampler, place * 4.0 + vec2f(cycle(5), 0.4), 0).r - 0.5) * 0.2);
}

fn cloudLight(direction: vec3f) -> vec3f {
  let sunward = max(dot(direction, frame.sun), 0.0);
  return frame.cloudLit.rgb + frame.glow.rgb * (sunward * sunward * sunward * 0.45);
}

// Clouds thin out towards the horizon, where they would be seen through too much air.
fn cloudOpacity(direction: vec3f) -> f32 {
  return smoothstep(0.02, 0.22, direction.y) * 0.94;
}

// Colour and cover.
fn clouds(direction: vec3f) -> vec4f {
  if (direction.y <= 0.02) { return vec4f(0); }
  let place = cloudPlace(direction);
  let density = cloudDensity(place);
  if (density <= 0.55) { return vec4f(0); }
  let towardsLight = cloudDensity(place + frame.light.xz * 0.014);
  let shade = saturate(smoothstep(0.6, 0.95, density) * 0.8 + 0.12 + (towardsLight - density) * 4.0);
  let color = mix(cloudLight(direction), frame.cloudShade.rgb, shade);
  return vec4f(color, smoothstep(0.55, 0.7, density) * cloudOpacity(direction));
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
  let submerged = mix(fluidFog(direction), sky, smoothstep(0.3, 0.9, direction.y) * frame.skyExposure);
  return mix(sky * openness(direction), submerged, frame.inFluid);
}

// 1 where the world ends.
fn edgeFade(distance: f32) -> f32 {
  let fade = saturate(distance / frame.viewDistance * 4.0 - 2.96);
  return fade * fade * (3.0 - 2.0 * fade);
}

// The share of each colour that passes through the fluid around the eye, if there is one.
fn transmitted(distance: f32) -> vec3f {
  return 1.0 / (1.0 + (distance + 12.0) * frame.absorption);
}

// The colour of what lies between the eye and a surface.
fn hazeColor(direction: vec3f, skyLight: f32) -> vec3f {
  let air = mix(skyGradient(direction), frame.middle.rgb * 0.85, 0.4) * max(skyLight, frame.skyExposure);
  return mix(air, fluidFog(direction), frame.inFluid);
}

// The colour that reaches the eye from a surface, ready for the screen.
fn throughAir(surface: vec3f, position: vec3f, skyLight: f32) -> vec3f {
  let distance = length(position - frame.focus);
  let direction = normalize(sightTo(position));
  let clear = saturate(1.0 - distance * frame.hazeDensity);
  var color = mix(hazeColor(direction, skyLight), surface * transmitted(distance), clear * clear);
  let edge = edgeFade(distance);
  if (edge > 0.0) {
    // Clouds come last, so that a fading mountain does not look like glass.
    let sky = mix(skyGradient(direction), cloudySky(direction), smoothstep(0.8, 1.0, edge));
    color = mix(color, backdrop(sky, direction), edge);
  }
  return toneMap(color);
}

// How surfaces are textured, lit and shadowed. Blocks and meshes share it.

@group(1) @binding(0) var textures: texture_2d_array<f32>;
@group(1) @binding(1) var textureSampler: sampler;

// `uv` stays inside the face under multisampling, while `evenUv` has sound derivatives.
fn sampleTexture(uv: vec2f, evenUv: vec2f, layer: u32) -> vec4f {
  if (!FINE) { return textureSample(textures, textureSampler, uv, layer); }
  let size = vec2f(textureDimensions(textures));
  let across = dpdx(evenUv);
  let down = dpdy(evenUv);
  // Texels stay flat, and blend with their neighbours only within one pixel of the seam.
  let texel = fract(uv) * size;
  let seam = round(texel);
  let width = clamp((abs(across) + abs(down)) * size, vec2f(1e-4), vec2f(1));
  let sharp = seam + clamp((texel - seam) / width, vec2f(-0.5), vec2f(0.5));
  return textureSampleGrad(textures, textureSampler, sharp / size, layer, across, down);
}

struct Lighting {
  // From the sky and from lamps.
  scattered: vec3f,
  // From the sun or moon, before shadows.
  direct: vec3f,
}

// `levels` are red, green, blue and sky light, and `open` is the ambient occlusion; all from 0 to 1.
fn lightingOf(normal: vec3f, levels: vec4f, open: f32) -> Lighting {
  let sky = levels.a * levels.a;
  let bounce = frame.ambient.rgb * 0.5 + frame.lightColor * vec3f(0.11, 0.1, 0.06);
  // Each axis has its own shade, so that shapes read even in flat light.
  let relief = dot(normal * normal, vec3f(0.86, 1.0, 0.68));
  let fromSky = mix(bounce, frame.ambient.rgb, normal.y * 0.5 + 0.5) * sky * (0.3 + 0.7 * levels.a);
  let lamps = levels.rgb * (0.12 + 1.5 * levels.rgb) * (1.0 - 0.85 * sky * frame.daylight);
  let occlusion = 0.28 + 0.72 * open;
  // Without shadow maps, any loss of sky light has to stand for a shadow.
  let gate = select(smoothstep(0.6, 1.0, levels.a), smoothstep(0.15, 0.7, levels.a), CASCADES > 0);
  let facing = saturate(dot(normal, frame.light));
  let sunlit = mix(facing, sqrt(facing), 0.5) * gate * mix(occlusion, 1.0, 0.3);
  return Lighting(
    (fromSky + lamps + vec3f(0.02, 0.023, 0.032)) * relief * occlusion,
    frame.lightColor * (sunlit * relief),
  );
}

fn sampleCascade(place: vec3f, cascade: u32) -> f32 {
  let uv = place.xy * vec2f(0.5, -0.5) + 0.5;
  let reach = frame.shadowStep * 0.6;
  var sum = 0.0;
  for (var tap = 0u; tap < 4; tap++) {
    let offset = (vec2f(vec2u(tap & 1, tap >> 1)) * 2.0 - 1.0) * reach;
    sum += textureSampleCompareLevel(shadowMaps, shadowSampler, uv + offset, cascade, place.z);
  }
  return sum * 0.25;
}

fn placeInCascade(position: vec3f, normal: vec3f, cascade: u32) -> vec3f {
  let texel = frame.cascades[cascade].texel;
  let lifted = position + normal * (texel * 1.7) + frame.light * (texel + 0.02);
  return (frame.cascades[cascade].matrix * vec4f(lifted, 1)).xyz;
}

// 1 in the light and 0 in shadow. Each cascade fades into the next, and the last into light.
fn unshadowed(position: vec3f, normal: vec3f) -> f32 {
  if (CASCADES == 0) { return 1.0; }
  let last = u32(frame.lastCascade);
  var lit = 0.0;
  var left = 1.0;
  for (var cascade = 0u; cascade <= last && left > 0.0; cascade++) {
    let place = placeInCascade(position, normal, cascade);
    let inside = vec3f(place.xy, place.z * frame.cascades[cascade].stretch * 2.0 - 1.0);
    let weight = left * saturate((0.99 - max(max(abs(inside.x), abs(inside.y)), abs(inside.z))) * 8.0);
    if (weight > 0.0) { lit += weight * sampleCascade(place, cascade); }
    left -= weight;
  }
  // Only the widest cascade knows the mountains that stand far off towards the light.
  return (lit + left) * sampleCascade(placeInCascade(position + frame.light * 200.0, UP, last), last);
}

// Debug colours are meant as they show on screen, so the target's sRGB encoding is undone.
fn debugColor(normal: vec3f, uv: vec2f) -> vec4f {
  let shown = select(vec3f(fract(uv), 0), normal * 0.5 + 0.5, VIEW == NORMALS);
  return vec4f(select(pow((shown + 0.055) / 1.055, vec3f(2.4)), shown / 12.92, shown <= vec3f(0.04045)), 1);
}

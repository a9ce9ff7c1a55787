// A particle has three quads: the sides of a cube that face the eye. Other shapes use only the first.

// See shaders/block-surface.wgsl.
@group(1) @binding(2) var<storage> materials: array<vec2u>;
@group(2) @binding(0) var<storage> bursts: array<Burst>;
@group(2) @binding(1) var<storage> particles: array<Particle>;

struct ParticleVaryings {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  // In the texture; or for a puff, from its middle.
  @location(1) uv: vec2f,
  @location(2) @interpolate(flat, either) color: vec4f,
  @location(3) @interpolate(flat, either) scattered: vec4f,
  // And the glow.
  @location(4) @interpolate(flat, either) direct: vec4f,
  @location(5) @interpolate(flat, either) layerAndShape: vec2u,
}

fn tumbled(point: vec3f, axis: vec3f, angle: f32) -> vec3f {
  return mix(axis * dot(axis, point), point, cos(angle)) + cross(axis, point) * sin(angle);
}

fn unitAlong(axis: u32) -> vec3f {
  return vec3f(vec3u(axis % 3) == vec3u(0, 1, 2));
}

@vertex
fn particleVertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) slot: u32) -> ParticleVaryings {
  var out: ParticleVaryings;
  out.clip = NOWHERE;
  let burst = &bursts[slot];
  let index = vertex / 18;
  let side = vertex / 6 % 3;
  let shape = (*burst).shape;
  let particle = particles[slot * PER_BURST + index];
  if (index >= (*burst).count || particle.age >= particle.life || (side > 0 && shape != CUBE)) { return out; }

  let own = traits(particle.serial, index, 4);
  let corner = quadCorner(vertex);
  let centre = fromCamera((*burst).corner, particle.position);
  let sight = normalize(sightTo(centre));
  let ending = saturate((particle.life - particle.age) / min(particle.life * 0.4, 0.6));
  var radius = (*burst).size * (0.3 + 0.2 * own.x) * mix(1.0, (*burst).growth, particle.age / particle.life);
  var color = (*burst).color;
  color.a *= 1.0 - (*burst).blink * smoothstep(-0.6, 0.8, cos(particle.age * (2.0 + own.y * 1.5)));
  var normal = UP;
  if (shape == PUFF) {
    // One that is smaller than a pixel would flicker, so it is drawn larger and fainter.
    let shown = max(radius, pixelWidthAt(centre) * 1.5);
    color.a *= ending * radius / shown;
    let trail = cross(particle.velocity, sight) * 0.025;
    let across = normalize(trail + frame.right * 1e-4);
    out.position = centre + across * (corner.x * shown) + cross(across, sight) * (corner.y * (shown + length(trail)));
    out.uv = corner;
  } else {
    let axis = normalize(traits(particle.serial, index, 5) - 0.499);
    normal = tumbled(unitAlong(side), axis, particle.angle);
    normal *= -sign(dot(normal, sight));
    let inPlane = tumbled(unitAlong(side + 1) * corner.x + unitAlong(side + 2) * corner.y, axis, particle.angle);
    out.position = centre + (inPlane + normal * f32(shape == CUBE)) * (radius * ending);
    // Light passes through a flake.
    normal = select(normalize(normal + UP * 1.5), normal, shape == CUBE);
    out.uv = (floor(own.yz * 13.0) + 1.5 + corner * 1.49) / 16.0;
    if ((*burst).block != 0) {
      let material = materials[(*burst).block * 16 + select(0u, 2u, index % 4 == 1)];
      let tint = unpack4x8unorm(material.y);
      color *= vec4f(pow(tint.rgb, vec3f(2.2)), tint.a);
      out.layerAndShape.x = material.x & 0xfff;
    }
  }
  // What brushes past the eye must not fill the picture.
  color.a *= saturate(dot(centre, frame.forward) * 3.0 - 0.6 + frame.zoom * 1e6);
  let lighting = lightingOf(normal, (*burst).levels, 1.0);
  out.clip = view.matrix * vec4f(out.position, 1);
  out.color = color;
  out.scattered = vec4f(lighting.scattered, (*burst).levels.a);
  out.direct = vec4f(lighting.direct, (*burst).glow);
  out.layerAndShape.y = shape;
  return out;
}

@fragment
fn particleFragment(in: ParticleVaryings) -> @location(0) vec4f {
  let texel = textureSampleLevel(textures, textureSampler, (floor(in.uv * 16.0) + 0.5) / 16.0, in.layerAndShape.x, 0);
  let isPuff = in.layerAndShape.y == PUFF;
  let glow = in.direct.a;
  let inside = saturate(1.0 - dot(in.uv, in.uv));
  // A glowing puff is a hot core in a halo, which adds to what lies behind it.
  let core = select(0.0, pow(inside, 12.0) * glow, isPuff);
  let alpha = in.color.a * select(texel.a, mix(inside * inside, inside * inside * inside * 0.3, glow) + core * 0.7, isPuff);
  let light = mix(in.scattered.rgb + in.direct.rgb * unshadowed(in.position, frame.light * 2.0), vec3f(1.5), glow);
  let color = throughAir(texel.rgb * in.color.rgb * light + core * 0.35, in.position, in.scattered.a);
  return vec4f(color, 1.0 - select(0.0, glow * 0.4, isPuff)) * alpha;
}

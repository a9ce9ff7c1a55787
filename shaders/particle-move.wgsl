// Starts and moves particles, one burst to a workgroup.

@group(1) @binding(0) var<storage> bursts: array<Burst>;
@group(1) @binding(1) var<storage, read_write> particles: array<Particle>;
@group(1) @binding(2) var<uniform> elapsed: f32;

const FLUID_CELL = 15u;

// Beyond the cells that are known, the outermost go on for ever.
fn cellAround(slot: u32, point: vec3f) -> u32 {
  let cell = vec3u(clamp(point, vec3f(0), vec3f(7, 15, 7)));
  return (bursts[slot].rows[cell.y * 8 + cell.z] >> (cell.x * 4)) & 15;
}

fn isSolidAt(slot: u32, point: vec3f) -> bool {
  let eighths = cellAround(slot, point);
  return eighths != FLUID_CELL && fract(point.y) * 8.0 < f32(eighths);
}

fn started(slot: u32, index: u32) -> Particle {
  let burst = &bursts[slot];
  let serial = (*burst).serial;
  let aim = traits(serial, index, 0);
  let rise = aim.x * 2.0 - 1.0;
  let across = sqrt(1.0 - rise * rise);
  let direction = vec3f(cos(aim.y * 6.2832) * across, rise, sin(aim.y * 6.2832) * across);
  let own = traits(serial, index, 1);
  // The first lives longest, so that a burst of one lives as long as it was told to.
  let life = (*burst).seconds * select(0.55 + 0.45 * own.x, 1.0, index % PER_BURST == 0);
  let position = (*burst).start + (traits(serial, index, 2) * 2.0 - 1.0) * (*burst).spread;
  let velocity = (*burst).velocity + direction * ((*burst).speed * (0.35 + 0.65 * aim.z));
  return Particle(position, 0, velocity, life, own.y * 6.2832, serial);
}

@compute @workgroup_size(32)
fn moveParticles(@builtin(global_invocation_id) id: vec3u) {
  let slot = id.x / PER_BURST;
  let burst = &bursts[slot];
  if (id.x % PER_BURST >= (*burst).count) { return; }
  var particle = particles[id.x];
  if (particle.serial != (*burst).serial) {
    particles[id.x] = started(slot, id.x);
    return;
  }

  // Steps are short enough to pass through no block, however long the frame was.
  let steps = clamp(ceil(elapsed * max(60.0, length(particle.velocity) * 2.0)), 1.0, 240.0);
  let seconds = elapsed / steps;
  let phase = traits(particle.serial, id.x, 3);
  let isPuff = (*burst).shape == PUFF;
  for (var done = 0.0; done < steps && particle.age < particle.life; done += 1.0) {
    let isWet = cellAround(slot, particle.position) == FLUID_CELL;
    let sole = vec3f(0, select((*burst).size * 0.3, 0.0, isPuff), 0);
    let isStuck = isSolidAt(slot, particle.position - sole);
    let isResting = !isStuck && (*burst).gravity > 0.0 && isSolidAt(slot, particle.position - sole - UP * 0.02);
    let wander = sin(particle.age * (0.8 + phase.zxy * 1.6) + phase * 6.2832) * vec3f(1, 0.45, 1);
    let drift = (wander + vec3f(1, 0, 0.5) * frame.wind) * select((*burst).flutter, 0.0, isResting);
    let before = particle.velocity;
    particle.velocity.y -= (*burst).gravity * seconds;
    particle.velocity *= exp(-seconds * ((*burst).drag + select(0.0, 7.0, isWet) + select(0.0, 9.0, isResting)));
    let motion = ((before + particle.velocity) * 0.5 + drift) * seconds;
    for (var axis = 0; axis < 3; axis++) {
      var next = particle.position;
      next[axis] += motion[axis];
      if (isStuck || !isSolidAt(slot, next - sole)) { particle.position = next; } else { particle.velocity[axis] *= -0.3; }
    }
    particle.angle += select(min(length(motion) * 2.5, seconds * 9.0), 0.0, isResting);
    particle.age += seconds;
    // A bubble bursts at the surface, and a spark goes out in water.
    if (isPuff && isWet != (cellAround(slot, particle.position) == FLUID_CELL)) { particle.life = 0.0; }
  }
  particles[id.x] = particle;
}

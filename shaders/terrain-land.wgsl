// The first pass: the fractal heightmap and the climate, on a lattice. The twin of src/terrain/twin/land.ts.

var<private> fields: array<i32, CRAGS>;

// One loop serves every field, which keeps the shader small and quick to compile.
fn sampleFields(at: vec2i) {
  for (var field = 0; field < CRAGS; field++) {
    let warp = vec2i(fields[WARP_X], fields[WARP_Z]) >> vec2u(4);
    var sum = 0;
    var weight = ONE;
    for (var slot = field * MAX_OCTAVES; slot < (field + 1) * MAX_OCTAVES; slot++) {
      let octave = batch.octaves[slot];
      if octave.w == 0 {
        break;
      }
      var value = octaveAt(octave, at, warp);
      if field == RIDGES {
        let crest = max(ONE - ((abs(value) * 3) >> 1), 0);
        value = (((crest * crest) >> 12) * weight) >> 12;
        weight = min(value * 2, ONE);
      }
      sum += (value * octave.w) >> 12;
    }
    fields[field] = sum;
  }
}

fn shapeLand() -> vec4i {
  let coast = fields[CONTINENT] + 850;
  let uplift = fields[UPLIFT];
  let hills = fields[HILLS];
  let inland = ramp(coast, -100, 1200);
  let mountains = (ramp(uplift, -1500, 2700) * ramp(coast, -1100, 1600)) >> 12;
  let desert = (ramp(fields[HEAT], DESERT_HEAT, DESERT_HEAT + 500) * inland) >> 12;

  let shelf = blend(-SEA_DEPTH * BLOCK, 0, ramp(coast, -1800, 300));
  let plain = blend(0, 3 * BLOCK, ramp(coast, -100, 700)) + blend(0, 9 * BLOCK, ramp(coast, 0, 3000));
  let hilliness = blend(3 * BLOCK, blend(9 * BLOCK, 24 * BLOCK, ramp(uplift, -2200, 400)), inland);
  let mesas = (ramp(hills, 700, 1100) * 15 + ramp(hills, 1900, 2300) * 12) >> 6;
  let peaks = blend(0, blend(46 * BLOCK, 245 * BLOCK, fields[RIDGES]), mountains);
  var altitude = shelf + plain + blend(0, hilliness, hills + 500) + blend(0, mesas, desert) + peaks;

  let bank = ramp(abs(fields[RIVERS]), 0, 300 + max(altitude >> 2, 0));
  if altitude > RIVER_BED {
    altitude = blend(RIVER_BED, altitude, bank);
  }

  let excess = max(altitude - (SUMMIT - HEADROOM), 0);
  altitude += excess * HEADROOM / (excess + HEADROOM) - excess;

  let ruggedness = ramp(altitude, 14 * BLOCK, 110 * BLOCK);
  altitude += blend(0, blend(0, 35 * BLOCK, ruggedness), 1400 - abs(fields[SPURS]));
  let roughness = ramp(altitude, 4 * BLOCK, 64 * BLOCK);
  if altitude > 0 {
    altitude = altitude * batch.height / NOMINAL_HEIGHT;
  }
  return vec4i(
    max(altitude, -SEA_DEPTH * BLOCK),
    min(roughness * batch.height / NOMINAL_HEIGHT, ONE),
    fields[HEAT] - (mountains >> 2),
    fields[MOISTURE] + ((ONE - bank) >> 3),
  );
}

@compute @workgroup_size(WORKGROUP)
fn sampleLand(@builtin(global_invocation_id) id: vec3u) {
  let stack = batch.stacks[id.y];
  let point = i32(id.x);
  if point >= stack.latticeSide * stack.latticeSide {
    return;
  }
  let spacing = 1 << (stack.level + latticeShift(stack.level));
  let place = stack.latticeCorner + vec2i(point % stack.latticeSide, point / stack.latticeSide);
  sampleFields(place * spacing + (spacing >> 1));
  lattice[i32(id.y) * LATTICE_POINTS + point] = shapeLand();
}

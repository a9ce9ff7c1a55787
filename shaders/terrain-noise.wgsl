// Gradient noise in integers, because floats differ between GPUs. The twin of src/terrain/twin/noise.ts.

fn scramble(bits: vec4i) -> vec4i {
  return (bits ^ vec4i(vec4u(bits) >> vec4u(15))) * 0x7feb352d;
}

fn hash(x: i32, y: i32, z: i32, salt: i32) -> i32 {
  let mixed = scramble(scramble(vec4i(x * PRIME_X + y * PRIME_Y + z * PRIME_Z + salt))).x;
  return mixed ^ i32(u32(mixed) >> 16);
}

fn fade(t: i32) -> i32 {
  let inner = ((t * (6 * t - 15 * ONE)) >> 12) + 10 * ONE;
  return (((((inner * t) >> 12) * t) >> 12) * t) >> 12;
}

fn blend(low: i32, high: i32, share: i32) -> i32 {
  return low + (((high - low) * share) >> 12);
}

fn ramp(value: i32, low: i32, high: i32) -> i32 {
  let t = ((clamp(value, low, high) - low) << 12) / (high - low);
  return (((t * t) >> 12) * (3 * ONE - 2 * t)) >> 12;
}

// Noise in one level of a cell, from its four corners at once; `y` is the height above that level.
fn noiseLayer(u: i32, v: i32, y: i32, salt: i32) -> i32 {
  const RIGHT = vec4i(0, 1, 0, 1);
  const FRONT = vec4i(0, 0, 1, 1);
  let x = (u >> 4) & 4095;
  let z = (v >> 4) & 4095;
  let bits = scramble(
    ((u + RIGHT * 65536) >> vec4u(16)) * PRIME_X + ((v + FRONT * 65536) >> vec4u(16)) * PRIME_Z + salt
  );
  let slopes = (
    (bits >> vec4u(24)) * (x - RIGHT * ONE) +
    ((bits << vec4u(8)) >> vec4u(24)) * (z - FRONT * ONE) +
    ((bits << vec4u(16)) >> vec4u(24)) * y
  ) >> vec4u(6);
  let across = fade(x);
  return blend(blend(slopes.x, slopes.y, across), blend(slopes.z, slopes.w, across), fade(z));
}

fn noise3(u: i32, height: i32, v: i32, salt: i32) -> i32 {
  let y = (height >> 4) & 4095;
  let lower = noiseLayer(u, v, y, (height >> 16) * PRIME_Y + salt);
  let upper = noiseLayer(u, v, y - ONE, ((height + 65536) >> 16) * PRIME_Y + salt);
  return blend(lower, upper, fade(y));
}

fn octaveAt(octave: vec4i, at: vec2i, warp: vec2i) -> i32 {
  let across = octave.xy;
  let along = vec2i(-octave.y, octave.x);
  let u = dot(at, across) + (dot(warp, across) >> 4) + octave.z;
  let v = dot(at, along) + (dot(warp, along) >> 4) + (octave.z >> 11);
  return noiseLayer(u, v, 0, octave.z);
}

fn plainField(field: i32, at: vec2i) -> i32 {
  return octaveAt(batch.octaves[field * MAX_OCTAVES], at, vec2i());
}

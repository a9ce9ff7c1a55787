// The third pass: the three cave noises, on a lattice of 4 blocks. The twin of src/terrain/twin/caves.ts.

fn caveNoise(kind: i32, at: vec3i) -> i32 {
  let salt = batch.seed + (kind + 1) * 0x3c6ef372;
  let cosine = 1100 - kind * 310;
  let sine = 330 + kind * 290;
  let u = dot(at, vec3i(cosine, 170, sine)) + salt;
  let v = dot(at, vec3i(-sine, -130, cosine)) + (salt >> 7);
  let height = dot(at, vec3i(140, 1600 + kind * 210, kind * 150 - 110)) + (salt >> 13);
  return noise3(u, height, v, salt);
}

fn cornerOf(volume: Volume, stack: Stack) -> vec3i {
  return vec3i(stack.corner.x + stack.margin, volume.bottom, stack.corner.y + stack.margin);
}

@compute @workgroup_size(WORKGROUP)
fn sampleCaves(@builtin(global_invocation_id) id: vec3u) {
  let volume = batch.volumes[id.y];
  let stack = batch.stacks[volume.stack];
  let point = i32(id.x);
  let corner = cornerOf(volume, stack);
  let last = corner + vec3i(stack.side - 2 * stack.margin, volume.size, volume.size) - 1;
  let points = (last >> vec3u(2)) - (corner >> vec3u(2)) + 2;
  let row = point / points.x;
  let offset = vec3i(point - row * points.x, row / points.z, row % points.z);
  let at = ((corner >> vec3u(2)) + offset) << vec3u(2);
  if stack.level > 0 || offset.y >= points.y {
    return;
  }
  var noises = vec3i();
  for (var kind = 0; kind < 3; kind++) {
    noises[kind] = caveNoise(kind, at);
  }
  caveLattice[i32(id.y) * CAVE_POINTS + offset.x + (offset.z + offset.y * CAVE_SIDE) * CAVE_SIDE] = noises;
}

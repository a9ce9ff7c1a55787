// Each texel holds the farthest depth of the pixels under it. Depth is reversed, so that is the least.

@group(0) @binding(0) var coarser: texture_storage_2d<r32float, write>;
@group(0) @binding(1) var sceneDepth: SceneDepth;
@group(0) @binding(2) var finer: texture_2d<f32>;

@compute @workgroup_size(8, 8)
fn fromDepth(@builtin(global_invocation_id) id: vec3u) {
  let last = textureDimensions(sceneDepth) - 1;
  var farthest = 1.0;
  for (var pixel = 0u; pixel < TILE_PIXELS * TILE_PIXELS; pixel++) {
    let place = min(id.xy * TILE_PIXELS + vec2u(pixel % TILE_PIXELS, pixel / TILE_PIXELS), last);
    for (var sample = 0u; sample < SAMPLES; sample++) {
      farthest = min(farthest, textureLoad(sceneDepth, place, sample));
    }
    // Nothing is farther than the sky.
    if (farthest == 0.0) { break; }
  }
  textureStore(coarser, id.xy, vec4f(farthest));
}

@compute @workgroup_size(8, 8)
fn fromFiner(@builtin(global_invocation_id) id: vec3u) {
  var farthest = 1.0;
  for (var texel = 0u; texel < 4; texel++) {
    farthest = min(farthest, textureLoad(finer, id.xy * 2 + vec2u(texel & 1, texel >> 1), 0).r);
  }
  if (all(id.xy < textureDimensions(coarser))) { textureStore(coarser, id.xy, vec4f(farthest)); }
}

// Copies the first sample of each pixel's depth. `SceneDepth` is the depth buffer's type.

@group(0) @binding(0) var sceneDepth: SceneDepth;

@vertex
fn copyVertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(index & 1, index >> 1)) * 4.0 - 1.0, 0, 1);
}

@fragment
fn copyDepth(@builtin(position) clip: vec4f) -> @location(0) vec4f {
  return vec4f(textureLoad(sceneDepth, vec2u(clip.xy), 0));
}

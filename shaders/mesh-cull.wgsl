// Lists the objects that a view needs, batch by batch, and counts them in the batches' indirect draws.

@group(1) @binding(0) var<storage> placements: array<Placement>;
@group(1) @binding(1) var<storage, read_write> listed: array<u32>;
// Three words for each batch: where its draws start and end in here, and where its list starts. Then the draws.
@group(1) @binding(2) var<storage, read_write> draws: array<atomic<u32>>;

@compute @workgroup_size(64)
fn cullMeshes(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&placements)) { return; }
  let own = placements[id.x];
  let centre = fromCamera(own.cell, vec3f(0.5));
  let extent = vec3f(own.radius);
  var inside = length(max(abs(centre - frame.focus) - extent, vec3f(0))) < frame.viewDistance;
  for (var index = 0; index < 6; index++) {
    let plane = view.planes[index];
    inside &= dot(plane.xyz, centre) + plane.w + dot(abs(plane.xyz), extent) >= 0.0;
  }
  if (!inside || own.radius == 0.0) { return; }
  let header = own.batch * 3;
  var place = 0u;
  for (var at = atomicLoad(&draws[header]); at < atomicLoad(&draws[header + 1]); at += 5) {
    place = atomicAdd(&draws[at + 1], 1);
  }
  listed[atomicLoad(&draws[header + 2]) + place] = id.x;
}

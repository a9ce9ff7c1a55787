// Picks the clusters that a view needs, and lists their quads, in runs of RUN_QUADS, for one indirect draw a layer.

const EVERYTHING = 0u;
const EARLY = 1u;
const LATE = 2u;
const SHADOW = 3u;
const CUTOUT = 1u;
const TRANSLUCENT = 2u;
const SKY_LIT_BIT = 1u << 29;

struct Draw {
  indexCount: u32,
  instanceCount: atomic<u32>,
  firsts: array<u32, 3>,
  quads: atomic<u32>,
  listStart: u32,
  runs: atomic<u32>,
}

struct Job {
  draws: array<Draw, 3>,
  phase: u32,
  clusterCount: u32,
  orderCount: u32,
  // Quads that the early phase drew although they are hidden now.
  wasted: atomic<u32>,
}

@group(1) @binding(0) var<storage, read_write> job: Job;
@group(1) @binding(1) var<storage, read_write> clusters: array<Cluster>;
@group(1) @binding(2) var<storage, read_write> runList: array<u32>;
// The translucent clusters, farthest first.
@group(1) @binding(3) var<storage> order: array<u32>;
@group(1) @binding(4) var pyramid: texture_2d<f32>;

fn cellsOf(packed: u32) -> vec3f {
  return vec3f((vec3u(packed) >> vec3u(0, 8, 16)) & vec3u(255));
}

fn isInView(centre: vec3f, extent: vec3f) -> bool {
  var inside = length(max(abs(centre - frame.focus) - extent, vec3f(0))) < frame.viewDistance;
  for (var index = 0; index < 6; index++) {
    let plane = view.planes[index];
    inside &= dot(plane.xyz, centre) + plane.w + dot(abs(plane.xyz), extent) >= 0.0;
  }
  return inside;
}

fn looksTowardsEye(face: u32, centre: vec3f, extent: vec3f) -> bool {
  let normal = vec3f(vec3u(face >> 1) == vec3u(0, 1, 2)) * (1.0 - 2.0 * f32(face & 1));
  return dot(sightTo(centre - normal * extent), normal) <= 0.0;
}

// Conservative: the box's nearest depth must be behind the farthest depth of every tile that it touches.
fn isOccluded(centre: vec3f, extent: vec3f) -> bool {
  let middle = view.matrix * vec4f(centre, 1);
  let axes = mat3x4f(view.matrix[0] * extent.x, view.matrix[1] * extent.y, view.matrix[2] * extent.z);
  var low = vec3f(1e30);
  var high = vec3f(-1e30);
  for (var corner = 0u; corner < 8; corner++) {
    let clip = middle + axes * (vec3f((vec3u(corner) >> vec3u(0, 1, 2)) & vec3u(1)) * 2.0 - 1.0);
    if (clip.z >= clip.w) { return false; }
    low = min(low, clip.xyz / clip.w);
    high = max(high, clip.xyz / clip.w);
  }
  let lastPixel = frame.size - 1.0;
  let first = vec2u(clamp((vec2f(low.x, -high.y) * 0.5 + 0.5) * frame.size - 0.5, vec2f(0), lastPixel)) / TILE_PIXELS;
  let last = vec2u(clamp((vec2f(high.x, -low.y) * 0.5 + 0.5) * frame.size + 0.5, vec2f(0), lastPixel)) / TILE_PIXELS;
  let span = max(last.x - first.x, last.y - first.y);
  let level = min(firstLeadingBit((span / 4) | 1), textureNumLevels(pyramid) - 1);
  let nearest = high.z * 1.00002;
  for (var y = first.y >> level; y <= last.y >> level; y++) {
    for (var x = first.x >> level; x <= last.x >> level; x++) {
      if (textureLoad(pyramid, vec2u(x, y), level).r <= nearest) { return false; }
    }
  }
  return true;
}

fn runsFor(quads: u32) -> u32 {
  return (quads + RUN_QUADS - 1) / RUN_QUADS;
}

fn batchesFor(runs: u32) -> u32 {
  return (runs * RUN_QUADS + BATCH_QUADS - 1) / BATCH_QUADS;
}

fn listQuads(layer: u32, start: u32, cluster: u32, count: u32) {
  let first = job.draws[layer].listStart + start;
  for (var run = 0u; run < runsFor(count); run++) { runList[first + run] = (cluster << 6) | (run * RUN_QUADS); }
}

@compute @workgroup_size(64)
fn cull(@builtin(global_invocation_id) id: vec3u) {
  let index = id.x;
  if (index >= job.clusterCount) { return; }
  let cluster = clusters[index];
  let count = cluster.low >> 24;
  let layer = (cluster.high >> 27) & 3;
  let phase = job.phase;
  if (count == 0 || (layer == TRANSLUCENT && (phase == EARLY || phase == SHADOW))) { return; }
  // The sun reaches no face that the sky does not.
  if (phase == SHADOW && (cluster.high & SKY_LIT_BIT) == 0) { return; }

  let step = stepOf(cluster.source);
  let centre = fromCamera(cluster.origin, (cellsOf(cluster.low) + cellsOf(cluster.high)) * 0.5 * step);
  var extent = ((cellsOf(cluster.high) - cellsOf(cluster.low)) * 0.5 + 0.07) * step;
  if (layer == CUTOUT) { extent += frame.wind * 0.25; }
  // The surface of a coarse sea is moved by up to a cell.
  if (layer == TRANSLUCENT && step > 1.0) { extent.y += step; }
  var wanted = isInView(centre, extent) && looksTowardsEye((cluster.high >> 24) & 7, centre, extent);

  if (wanted && phase == EARLY) { wanted = cluster.seen != 0; }
  if (wanted && phase == LATE) {
    let wasDrawn = cluster.seen != 0 && layer != TRANSLUCENT;
    let visible = !isOccluded(centre, extent);
    clusters[index].seen = u32(visible);
    if (wasDrawn && !visible) { atomicAdd(&job.wasted, count); }
    wanted = visible && !wasDrawn;
  }

  if (layer == TRANSLUCENT) {
    clusters[index].seen = u32(wanted);
  } else if (wanted) {
    let start = atomicAdd(&job.draws[layer].runs, runsFor(count));
    atomicAdd(&job.draws[layer].quads, count);
    atomicMax(&job.draws[layer].instanceCount, batchesFor(start + runsFor(count)));
    listQuads(layer, start, index, count);
  }
}

const LANES = 128u;
var<workgroup> laneRuns: array<u32, LANES>;

fn listedQuads(cluster: u32) -> u32 {
  return (clusters[cluster].low >> 24) * clusters[cluster].seen;
}

// Lists translucent quads without losing their order: each lane counts its share, then writes after those before it.
@compute @workgroup_size(LANES)
fn listInOrder(@builtin(local_invocation_index) lane: u32) {
  let share = (job.orderCount + LANES - 1) / LANES;
  let end = min((lane + 1) * share, job.orderCount);
  var quads = 0u;
  var runs = 0u;
  for (var rank = lane * share; rank < end; rank++) {
    let count = listedQuads(order[rank]);
    quads += count;
    runs += runsFor(count);
  }
  atomicAdd(&job.draws[TRANSLUCENT].quads, quads);
  laneRuns[lane] = runs;
  workgroupBarrier();

  var start = 0u;
  for (var before = 0u; before < lane; before++) { start += laneRuns[before]; }
  for (var rank = lane * share; rank < end; rank++) {
    let count = listedQuads(order[rank]);
    listQuads(TRANSLUCENT, start, order[rank], count);
    start += runsFor(count);
  }
  if (lane == LANES - 1) {
    atomicStore(&job.draws[TRANSLUCENT].runs, start);
    atomicStore(&job.draws[TRANSLUCENT].instanceCount, batchesFor(start));
  }
}

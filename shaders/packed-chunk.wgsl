// Turns face records (src/meshing/face-record.ts, src/render/chunks/compact-records.ts) into vertices.

struct Draw {
  arguments: array<u32, 5>,
  quads: u32,
  listStart: u32,
  runs: u32,
}

struct ShapeCorner {
  position: vec3f,
  textureFace: u32,
  uv: vec2f,
}

@group(1) @binding(3) var<storage> shapeCorners: array<ShapeCorner>;
@group(2) @binding(0) var<storage> draws: array<Draw, 3>;
@group(2) @binding(1) var<storage> clusters: array<Cluster>;
// cluster:26  first quad:6
@group(2) @binding(2) var<storage> runList: array<u32>;
@group(2) @binding(3) var<storage> records: array<u32>;

const COUNTER_CLOCKWISE_FACES = 0x1au;
const RECORD_FLUID_BIT = 1u << 28;

// The triangles are vertices 0 1 2 and 3 2 1. This picks the corners that give them the right winding and cut.
fn cornerOf(vertex: u32, face: u32, ao: u32) -> u32 {
  let mirrored = select((0xd8u >> (vertex * 2)) & 3, vertex, ((COUNTER_CLOCKWISE_FACES >> face) & 1) != 0);
  let cutsFromFirst = (ao & 3) + (ao >> 6) >= ((ao >> 2) & 3) + ((ao >> 4) & 3);
  return select(mirrored, (0x8du >> (mirrored * 2)) & 3, cutsFromFirst);
}

@vertex
fn packedVertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) batch: u32) -> Varyings {
  let rank = batch * BATCH_QUADS + (vertex >> 2);
  let entry = runList[draws[LAYER].listStart + rank / RUN_QUADS];
  let quad = (entry & 63) + rank % RUN_QUADS;
  let origin = clusters[entry >> 6].origin;
  let source = clusters[entry >> 6].source;
  let format = clusters[entry >> 6].format;
  let words = format >> 16;
  let address = (source & 0x7ffffff) + quad * words;
  let record = vec2u(records[address], records[address + 1]);
  let place = record.x;
  let block = record.y & 0xffff;
  let isFluid = (place & RECORD_FLUID_BIT) != 0;
  let ao = select((record.y >> 16) & 0xff, 0xffu, isFluid);
  let part = select(record.y >> 24, 0u, isFluid);

  var corner: Corner;
  corner.face = (place >> 25) & 7;
  corner.number = cornerOf(vertex & 3, corner.face, ao);
  corner.step = stepOf(source);
  corner.open = f32((ao >> (corner.number * 2)) & 3) / 3.0;
  let own = records[address + 2 + select(0u, corner.number >> 1, words == 4)];
  let ownSky = select(0u, (own >> (corner.number * 4)) << 12, words == 3);
  let light = format | select(ownSky, own >> ((corner.number & 1) * 16), words == 4);
  corner.levels = vec4f((vec4u(light) >> vec4u(8, 4, 0, 12)) & vec4u(15)) / 15.0;

  var offset = vec3f((vec3u(place) >> vec3u(0, 5, 10)) & vec3u(31));
  var textureFace = corner.face;
  if (part == 0) {
    let size = ((vec2u(place) >> vec2u(15, 20)) & vec2u(31)) + 1;
    let along = vec2f(size * vec2u(corner.number & 1, corner.number >> 1));
    let axes = mat2x3f(widthAxisOf(corner.face), heightAxisOf(corner.face));
    if (LAYER == TRANSLUCENT) {
      corner.isTrimmed = !isFluid || (corner.face == 2 && record.y >> 16 == (record.y >> 28) * 0x1111);
      corner.low = fromCamera(origin, offset * corner.step);
      corner.high = fromCamera(origin, (offset + axes * vec2f(size)) * corner.step);
    }
    offset += axes * along + max(normalOf(corner.face), vec3f(0));
    corner.uv = along;
    if (isFluid) {
      let drop = f32((record.y >> (16 + corner.number * 4)) & 15) / 16.0;
      offset.y -= drop;
      if (corner.face >> 1 != 1) { corner.uv.y -= drop; }
    }
    corner.uv *= vec2f(select(1.0, -1.0, corner.face == 0 || corner.face == 5), select(-1.0, 1.0, corner.face == 2));
  } else {
    let shaped = shapeCorners[(materials[block * 16 + SHAPE_ENTRY].x + part - 1) * 4 + corner.number];
    offset += shaped.position;
    corner.uv = shaped.uv;
    textureFace = shaped.textureFace;
  }
  corner.material = materialOf(block, textureFace, corner.step);
  corner.uv = select(corner.uv, vec2f(corner.uv.y, -corner.uv.x), (corner.material.x & TURNED_BIT) != 0) * corner.step;
  corner.position = fromCamera(origin, offset * corner.step);

  var out = varyingsOf(corner);
  // The list's order varies, so overlapping neighbours must never tie in depth.
  if (LAYER != TRANSLUCENT) { out.clip.z *= 1.0 + f32((place * 0x9e3779b1u) >> 26) * 1.2e-7; }
  // The last batch is rarely full, nor is the last run of a cluster.
  let isSpare = rank / RUN_QUADS >= draws[LAYER].runs || quad >= (clusters[entry >> 6].low >> 24);
  out.clip = select(out.clip, NOWHERE, isSpare);
  return out;
}

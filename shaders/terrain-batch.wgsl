// What the four terrain passes share. Constants in capitals come from src/render/terrain/gpu-terrain-code.ts,
// and every function gives exactly the results of its twin in src/terrain.

// The columns under volumes that differ only in height. Places are in cells of 2^level blocks.
struct Stack {
  corner: vec2i,
  latticeCorner: vec2i,
  side: i32,
  latticeSide: i32,
  level: u32,
  margin: i32,
}

struct Volume {
  stack: i32,
  bottom: i32,
  // Always even, so that a word of two voxels never spans two rows.
  size: i32,
  firstWord: i32,
}

struct Batch {
  seed: i32,
  seaLevel: i32,
  height: i32,
  vegetation: i32,
  tunnelWidth: i32,
  cavernThreshold: i32,
  octaves: array<vec4i, FIELD_COUNT * MAX_OCTAVES>,
  stacks: array<Stack, MAX_BATCH>,
  volumes: array<Volume, MAX_BATCH>,
  ids: array<i32>,
}

struct Column {
  height: i32,
  top: i32,
  soil: i32,
  soilDepth: i32,
  plant: i32,
  roof: i32,
  trees: i32,
  flora: i32,
}

@group(0) @binding(0) var<storage> batch: Batch;
@group(0) @binding(1) var<storage> floraTable: array<i32>;
// Altitude, roughness, heat and moisture.
@group(0) @binding(2) var<storage, read_write> lattice: array<vec4i>;
@group(0) @binding(3) var<storage, read_write> columns: array<Column>;
@group(0) @binding(4) var<storage, read_write> caveLattice: array<vec3i>;
@group(0) @binding(5) var<storage, read_write> voxels: array<u32>;

fn latticeShift(level: u32) -> u32 {
  return select(1u, 2u, level == 0);
}

fn seaCells(level: u32) -> i32 {
  return -(-batch.seaLevel >> level);
}

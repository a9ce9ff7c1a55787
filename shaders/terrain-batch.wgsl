// What the four terrain passes share. Constants in capitals come from src/render/terrain/gpu-terrain-code.ts,
// and every function gives exactly the results of its twin in src/terrain/twin.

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
  // Along y and z. Along x a volume is as wide as its stack without the margins: a whole number of words.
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

// A column is stored in two words: its height above its roof, then the rest at these bits, `top` first.
const SOIL_SHIFT = 5;
const PLANT_SHIFT = 10;
const FLORA_SHIFT = 15;
const SOIL_DEPTH_SHIFT = 18;
const TREES_SHIFT = 24;

fn packColumn(column: Column) -> vec2i {
  let cover = column.top | (column.soil << SOIL_SHIFT) | (column.plant << PLANT_SHIFT);
  let growth = (column.flora << FLORA_SHIFT) | (column.trees << TREES_SHIFT);
  return vec2i((column.height << 16) | (column.roof & 0xffff), cover | (column.soilDepth << SOIL_DEPTH_SHIFT) | growth);
}

fn heightOf(packedColumn: vec2i) -> i32 {
  return packedColumn.x >> 16;
}

@group(0) @binding(0) var<storage> batch: Batch;
@group(0) @binding(1) var<storage> floraTable: array<i32>;
// Altitude, roughness, heat and moisture.
@group(0) @binding(2) var<storage, read_write> lattice: array<vec4i>;
@group(0) @binding(3) var<storage, read_write> columns: array<vec2i>;
@group(0) @binding(4) var<storage, read_write> caveLattice: array<vec3i>;
@group(0) @binding(5) var<storage, read_write> voxels: array<u32>;

fn latticeShift(level: u32) -> u32 {
  return select(1u, 2u, level == 0);
}

fn seaCells(level: u32) -> i32 {
  return -(-batch.seaLevel >> level);
}

// The last pass: block ids, a byte each. A thread owns a word in every layer: four columns along x, in one
// cube of the cave lattice. The twin of twin/ground.ts, twin/caves.ts, ores.ts and trees.ts in src/terrain.
//
// Rare work is gathered in masks and done in loops, because a software adapter pays for both sides of a branch.

// Four columns of the volume. Heights are in cells, from the world's zero.
struct Shaft {
  cell: vec2i,
  column: i32,
  bottom: i32,
  top: i32,
  firstWord: i32,
  wordsPerLayer: i32,
}

const LANES = vec4i(0, 1, 2, 3);
const EVERY_BYTE = 0x01010101u;

fn wordAt(shaft: Shaft, y: i32) -> i32 {
  return shaft.firstWord + (y - shaft.bottom) * shaft.wordsPerLayer;
}

fn packBytes(bytes: vec4i) -> u32 {
  return u32(bytes.x | (bytes.y << 8) | (bytes.z << 16) | (bytes.w << 24));
}

fn unpackBytes(word: u32) -> vec4i {
  return vec4i(vec4u(word) >> vec4u(0, 8, 16, 24)) & vec4i(255);
}

fn heightsFrom(column: i32) -> vec4i {
  return vec4i(columns[column].x, columns[column + 1].x, columns[column + 2].x, columns[column + 3].x);
}

fn idsOf(covers: vec4i, shift: u32) -> vec4i {
  let materials = (covers >> vec4u(shift)) & vec4i(31);
  return vec4i(batch.ids[materials.x], batch.ids[materials.y], batch.ids[materials.z], batch.ids[materials.w]);
}

// The bits of 32 heights from `base` up that lie from `low` to below `high`.
fn heightBits(base: i32, low: i32, high: i32) -> i32 {
  let bounds = vec2i(low, high) - base;
  let fromBound = select(vec2i(-1) << vec2u(max(bounds, vec2i())), vec2i(), bounds > vec2i(31));
  return fromBound.x & ~fromBound.y;
}

fn layGround(shaft: Shaft, height: vec4i, level: u32) {
  let at = shaft.column;
  let covers = vec4i(columns[at].y, columns[at + 1].y, columns[at + 2].y, columns[at + 3].y);
  let soilStart = height - ((covers >> vec4u(SOIL_DEPTH_SHIFT)) & vec4i(63));
  let top = idsOf(covers, 0);
  let soil = idsOf(covers, SOIL_SHIFT);
  let plant = idsOf(covers, PLANT_SHIFT);
  let stone = batch.ids[STONE];
  let water = batch.ids[WATER];
  let sandstone = vec4i(batch.ids[SANDSTONE]);
  let redSandstone = vec4i(batch.ids[RED_SANDSTONE]);
  let sea = seaCells(level);
  let rockEnd = min(min(min(soilStart.x, soilStart.y), min(soilStart.z, soilStart.w)), shaft.top);
  let coverEnd = min(max(max(height.x, height.y), max(height.z, height.w)) + 1, shaft.top);
  var y = shaft.bottom;
  for (; y < rockEnd; y++) {
    voxels[wordAt(shaft, y)] = u32(stone) * EVERY_BYTE;
  }
  for (; y < coverEnd; y++) {
    let here = vec4i(y);
    let open = select(select(vec4i(), plant, here == height), vec4i(water), y < sea);
    let ground = select(select(soil, top, here == height - 1), vec4i(stone), here < soilStart);
    let isRed = ((RED_STRATA >> (u32(y << level) & 31)) & 1) != 0;
    let banded = select(ground, redSandstone, (ground == sandstone) & vec4(isRed));
    voxels[wordAt(shaft, y)] = packBytes(select(open, banded, here < height));
  }
  for (; y < shaft.top; y++) {
    voxels[wordAt(shaft, y)] = select(0, u32(water) * EVERY_BYTE, y < sea);
  }
}

// Roofs are lowered under any water beside them, so that the sea never meets a cave.
fn caveRoofs(column: i32, side: i32, height: vec4i, roof: vec4i) -> vec4i {
  let left = vec4i(heightOf(columns[column - 1]), height.xyz);
  let right = vec4i(height.yzw, heightOf(columns[column + 4]));
  let lowest = min(min(left, right), min(heightsFrom(column - side), heightsFrom(column + side)) >> vec4u(16));
  return select(roof, min(roof, lowest - 2), lowest < vec4i(batch.seaLevel));
}

struct CaveLayer {
  first: vec4i,
  second: vec4i,
  cavern: vec4i,
}

fn caveLayer(point: i32, v: i32) -> CaveLayer {
  let left = caveLattice[point] * (4 - v) + caveLattice[point + CAVE_SIDE] * v;
  let rise = caveLattice[point + 1] * (4 - v) + caveLattice[point + CAVE_SIDE + 1] * v - left;
  return CaveLayer(left.x * 4 + rise.x * LANES, left.y * 4 + rise.y * LANES, left.z * 4 + rise.z * LANES);
}

// `firstPoint` is the lattice point at the foot of the shaft.
fn carve(shaft: Shaft, roof: vec4i, firstPoint: i32) {
  let caveFloor = batch.seaLevel - CAVE_DEPTH;
  let tunnelWidth = batch.tunnelWidth;
  let threshold = batch.cavernThreshold;
  let low = max(shaft.bottom, caveFloor);
  let end = select(min(shaft.top, max(max(roof.x, roof.y), max(roof.z, roof.w))), low & ~3, tunnelWidth == 0);
  var point = firstPoint + ((low >> 2) - (shaft.bottom >> 2)) * CAVE_SIDE * CAVE_SIDE;
  var above = caveLayer(point, shaft.cell.y & 3);
  for (var base = low & ~3; base < end; base += 4) {
    point += CAVE_SIDE * CAVE_SIDE;
    let below = above;
    above = caveLayer(point, shaft.cell.y & 3);
    for (var y = max(base, low); y < min(base + 4, end); y++) {
      let up = y & 3;
      let first = (below.first * (4 - up) + above.first * up) >> vec4u(6);
      let second = (below.second * (4 - up) + above.second * up) >> vec4u(6);
      let cavern = (below.cavern * (4 - up) + above.cavern * up) >> vec4u(6);
      let room = min(roof - y, vec4i((y - caveFloor + 1) * 2));
      let width = (tunnelWidth * min(room, vec4i(4))) >> vec4u(2);
      let isTunnel = first * first + second * second < width * width;
      let isCavern = cavern > threshold + max(16 - room, vec4i()) * 160;
      voxels[wordAt(shaft, y)] &= packBytes(select(vec4i(255), vec4i(), (isTunnel | isCavern) & (room > vec4i())));
    }
  }
}

fn oreOf(roll: i32, depth: i32) -> i32 {
  let plain = select(select(STONE, IRON_ORE, depth > 0), COAL_ORE, roll < 5);
  let rare = select(select(STONE, CRYSTAL_ORE, roll < 14 && depth > 8), select(STONE, GOLD_ORE, depth > 32), roll < 11);
  return select(rare, plain, roll < 9);
}

fn placeOres(shaft: Shaft, roof: vec4i) {
  let low = max(shaft.bottom, batch.seaLevel - CAVE_DEPTH);
  let end = min(shaft.top, max(max(roof.x, roof.y), max(roof.z, roof.w)));
  let salt = ~batch.seed;
  let stone = vec4i(batch.ids[STONE]);
  for (var base = low & ~7; base < end; base += 8) {
    let bits = hash(shaft.cell.x >> 3, base >> 3, shaft.cell.y >> 3, salt);
    let vein = (((vec3i(bits) >> vec3u(8, 16, 24)) & vec3i(255)) * 6) >> vec3u(8);
    let x = vec4u((shaft.cell.x & 7) - vein.x + LANES);
    let z = u32((shaft.cell.y & 7) - vein.z);
    let shape = select((hash(bits, 0, 0, 0) & VEIN_CELLS) | VEIN_CENTER, 0, z > 2);
    let parts = select((vec4i(shape) >> (x * 3 + z * 9)) & vec4i(7), vec4i(), x > vec4u(2)) << vec4u(u32(vein.y));
    var cells = (parts.x | parts.y | parts.z | parts.w) & heightBits(base, low, end);
    for (; cells != 0; cells &= cells - 1) {
      let y = base + firstTrailingBit(cells);
      let present = unpackBytes(voxels[wordAt(shaft, y)]);
      let isOre = ((parts & vec4i(cells & -cells)) != vec4i()) & (present == stone) & (vec4i(y) < roof);
      let ore = batch.ids[oreOf(bits & 15, batch.seaLevel - base)];
      voxels[wordAt(shaft, y)] = packBytes(select(present, vec4i(ore), isOre));
    }
  }
}

fn squareOf(block: vec2i) -> vec2i {
  return select(block, block - (SITE_SPACING - 1), block < vec2i()) / SITE_SPACING;
}

// `offset` leads from the trunk to the shaft's first column. Wood replaces anything, and leaves only air.
fn stampTree(shaft: Shaft, site: vec2i, offset: vec2i, bits: i32, stack: Stack) {
  let species = floraTable[((site.y >> FLORA_SHIFT) & 7) * MIX_LENGTH + ((bits >> 8) & (MIX_LENGTH - 1))];
  let stamp = species + (((bits >> 11) & (VARIANTS - 1)) * TREE_LEVELS + i32(stack.level)) * STAMP_LENGTH;
  let mirror = 1 - ((vec2i(bits) >> vec2u(12, 13)) & vec2i(2));
  let x = (offset.x + LANES) * mirror.x;
  let isNear = abs(x) <= vec4i(stack.margin);
  let row = stamp + MASKS + (TREE_RADIUS + (offset.y * mirror.y + TREE_RADIUS) * STAMP_SIDE) * 2;
  let at = row + select(vec4i(), x * 2, isNear);
  let foot = heightOf(site);
  let inside = select(vec4i(), vec4i(heightBits(foot, shaft.bottom, shaft.top)), isNear);
  let woods = inside & vec4i(floraTable[at.x], floraTable[at.y], floraTable[at.z], floraTable[at.w]);
  let leaves = inside & vec4i(floraTable[at.x + 1], floraTable[at.y + 1], floraTable[at.z + 1], floraTable[at.w + 1]);
  let wood = vec4i(batch.ids[floraTable[stamp + WOOD]]);
  let leaf = vec4i(batch.ids[floraTable[stamp + LEAF]]);
  let both = woods | leaves;
  for (var cells = both.x | both.y | both.z | both.w; cells != 0; cells &= cells - 1) {
    let bit = vec4i(cells & -cells);
    let index = wordAt(shaft, foot + firstTrailingBit(cells));
    let present = unpackBytes(voxels[index]);
    let leafy = select(present, leaf, ((leaves & bit) != vec4i()) & (present == vec4i()));
    voxels[index] = packBytes(select(leafy, wood, (woods & bit) != vec4i()));
  }
}

fn plantTrees(shaft: Shaft, stack: Stack) {
  let level = vec2u(stack.level);
  let first = squareOf((shaft.cell - stack.margin) << level);
  let last = squareOf(((shaft.cell + stack.margin + vec2i(4, 1)) << level) - 1);
  let seed = batch.seed;
  var square = first;
  // No tree stands below the sea.
  var isSearching = stack.level < TREE_LEVELS && shaft.top > seaCells(stack.level);
  while isSearching {
    let bits = hash(square.x, 1, square.y, seed);
    let jitter = (((vec2i(bits) >> vec2u(16, 24)) & vec2i(255)) * 5) >> vec2u(8);
    let offset = shaft.cell - ((square * SITE_SPACING + jitter) >> level);
    let isNear = all(offset <= vec2i(stack.margin)) & all(offset + vec2i(3, 0) >= vec2i(-stack.margin));
    let site = columns[shaft.column - select(0, offset.x + offset.y * stack.side, isNear)];
    let foot = heightOf(site);
    let reaches = isNear & (foot < shaft.top) & (foot + (TREE_HEIGHT >> stack.level) > shaft.bottom);
    for (var hasTree = reaches & ((bits & 255) < ((site.y >> TREES_SHIFT) & 255)); hasTree; hasTree = false) {
      stampTree(shaft, site, offset, bits, stack);
    }
    square = select(vec2i(first.x, square.y + 1), square + vec2i(1, 0), square.x < last.x);
    isSearching = square.y <= last.y;
  }
}

@compute @workgroup_size(WORKGROUP)
fn fillVolumes(@builtin(global_invocation_id) id: vec3u) {
  let volume = batch.volumes[id.y];
  let stack = batch.stacks[volume.stack];
  let wordsPerRow = (stack.side - 2 * stack.margin) >> 2;
  let wordsPerLayer = wordsPerRow * volume.size;
  let word = i32(id.x);
  if word >= wordsPerLayer {
    return;
  }
  let corner = cornerOf(volume, stack).xz;
  let place = vec2i(word % wordsPerRow * 4, word / wordsPerRow);
  let column = volume.stack * STACK_COLUMNS + place.x + stack.margin + (place.y + stack.margin) * stack.side;
  let top = volume.bottom + volume.size;
  let shaft = Shaft(corner + place, column, volume.bottom, top, volume.firstWord + word, wordsPerLayer);
  let heights = heightsFrom(column);
  let height = heights >> vec4u(16);
  layGround(shaft, height, stack.level);
  if stack.level == 0 {
    let roof = (heights << vec4u(16)) >> vec4u(16);
    let cube = (shaft.cell >> vec2u(2)) - (corner >> vec2u(2));
    carve(shaft, caveRoofs(column, stack.side, height, roof), i32(id.y) * CAVE_POINTS + cube.x + cube.y * CAVE_SIDE);
    placeOres(shaft, roof);
  }
  plantTrees(shaft, stack);
}

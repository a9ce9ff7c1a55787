// The last pass: block ids. A word holds two voxels, so each thread owns two columns side by side, and no
// other thread writes its words. The twin of layers.ts, caves.ts, ores.ts and trees.ts in src/terrain.

// One column of the volume. Heights are in cells, from the world's zero.
struct Shaft {
  cell: vec2i,
  column: i32,
  bottom: i32,
  top: i32,
  firstWord: i32,
  wordsPerLayer: i32,
  bitShift: u32,
}

const ANYTHING = -1;

fn replace(shaft: Shaft, y: i32, expected: i32, id: i32) {
  if y < shaft.bottom || y >= shaft.top {
    return;
  }
  let index = shaft.firstWord + (y - shaft.bottom) * shaft.wordsPerLayer;
  let word = voxels[index];
  let present = i32((word >> shaft.bitShift) & 0xffff);
  if expected == ANYTHING || present == expected {
    voxels[index] = word ^ (u32(present ^ id) << shaft.bitShift);
  }
}

fn idsOf(left: i32, right: i32) -> vec2i {
  return vec2i(batch.ids[left], batch.ids[right]);
}

fn layGround(shaft: Shaft, level: u32) {
  let left = columns[shaft.column];
  let right = columns[shaft.column + 1];
  let height = vec2i(left.height, right.height);
  let soilStart = height - vec2i(left.soilDepth, right.soilDepth);
  let top = idsOf(left.top, right.top);
  let soil = idsOf(left.soil, right.soil);
  let plant = idsOf(left.plant, right.plant);
  let stone = vec2i(batch.ids[STONE]);
  let water = vec2i(batch.ids[WATER]);
  let sandstone = vec2i(batch.ids[SANDSTONE]);
  let redSandstone = vec2i(batch.ids[RED_SANDSTONE]);
  let sea = seaCells(level);
  var index = shaft.firstWord;
  for (var y = shaft.bottom; y < shaft.top; y++) {
    let here = vec2i(y);
    let open = select(select(vec2i(), plant, here == height), water, y < sea);
    let ground = select(select(soil, top, here == height - 1), stone, here < soilStart);
    let isRed = ((RED_STRATA >> (u32(y << level) & 31)) & 1) != 0;
    let banded = select(ground, redSandstone, (ground == sandstone) & vec2(isRed));
    let pair = vec2u(select(open, banded, here < height));
    voxels[index] = pair.x | (pair.y << 16);
    index += shaft.wordsPerLayer;
  }
}

fn roofAt(column: i32, side: i32) -> i32 {
  let lowest = min(
    min(columns[column - 1].height, columns[column + 1].height),
    min(columns[column - side].height, columns[column + side].height),
  );
  return select(columns[column].roof, min(columns[column].roof, lowest - 2), lowest < batch.seaLevel);
}

fn caveLayer(point: i32, within: vec2i) -> vec3i {
  let back = caveLattice[point] * (4 - within.x) + caveLattice[point + 1] * within.x;
  let front = caveLattice[point + CAVE_SIDE] * (4 - within.x) + caveLattice[point + CAVE_SIDE + 1] * within.x;
  return back * (4 - within.y) + front * within.y;
}

// A bit for each of the four heights of a lattice cube, set where there is a cave.
fn hollows(below: vec3i, above: vec3i, room: vec4i, tunnelWidth: i32, threshold: i32) -> i32 {
  const UP = vec4i(0, 1, 2, 3);
  let first = (below.x * (4 - UP) + above.x * UP) >> vec4u(6);
  let second = (below.y * (4 - UP) + above.y * UP) >> vec4u(6);
  let cavern = (below.z * (4 - UP) + above.z * UP) >> vec4u(6);
  let width = (tunnelWidth * min(room, vec4i(4))) >> vec4u(2);
  let isTunnel = first * first + second * second < width * width;
  let isCavern = cavern > threshold + max(16 - room, vec4i()) * 160;
  let bits = select(vec4i(), vec4i(1, 2, 4, 8), (isTunnel | isCavern) & (room > vec4i()));
  return bits.x | bits.y | bits.z | bits.w;
}

// `firstPoint` is the lattice point at the foot of the shaft. Caves are gathered in a mask before they are
// written, because a software adapter pays for both sides of every branch.
fn carve(shaft: Shaft, roof: i32, firstPoint: i32) {
  let caveFloor = batch.seaLevel - CAVE_DEPTH;
  let tunnelWidth = batch.tunnelWidth;
  let threshold = batch.cavernThreshold;
  let end = select(min(shaft.top, roof), caveFloor, tunnelWidth == 0);
  let within = shaft.cell & vec2i(3);
  for (var base = max(shaft.bottom, caveFloor) & ~3; base < end; base += 32) {
    var point = firstPoint + ((base >> 2) - (shaft.bottom >> 2)) * CAVE_SIDE * CAVE_SIDE;
    var above = caveLayer(point, within);
    var cells = 0;
    for (var y = base; y < min(end, base + 32); y += 4) {
      point += CAVE_SIDE * CAVE_SIDE;
      let below = above;
      above = caveLayer(point, within);
      let heights = y + vec4i(0, 1, 2, 3);
      let room = min(roof - heights, (heights - caveFloor + 1) * 2);
      cells |= hollows(below, above, room, tunnelWidth, threshold) << u32(y - base);
    }
    for (; cells != 0; cells &= cells - 1) {
      replace(shaft, base + firstTrailingBit(cells), ANYTHING, 0);
    }
  }
}

fn oreOf(roll: i32, depth: i32) -> i32 {
  if roll < 9 {
    return select(select(STONE, IRON_ORE, depth > 0), COAL_ORE, roll < 5);
  }
  if roll < 11 {
    return select(STONE, GOLD_ORE, depth > 32);
  }
  return select(STONE, CRYSTAL_ORE, roll < 14 && depth > 8);
}

fn placeOres(shaft: Shaft) {
  let low = max(shaft.bottom, batch.seaLevel - CAVE_DEPTH);
  let end = min(shaft.top, columns[shaft.column].roof);
  let salt = ~batch.seed;
  for (var base = low & ~7; base < end; base += 32) {
    var cells = 0;
    for (var y = base; y < min(end, base + 32); y += 8) {
      let bits = hash(shaft.cell.x >> 3, y >> 3, shaft.cell.y >> 3, salt);
      let vein = (((vec3i(bits) >> vec3u(8, 16, 24)) & vec3i(255)) * 6) >> vec3u(8);
      let within = vec2u((shaft.cell & vec2i(7)) - vein.xz);
      let shape = (hash(bits, 0, 0, 0) & VEIN_CELLS) | VEIN_CENTER;
      let part = select((shape >> (within.x * 3 + within.y * 9)) & 7, 0, any(within > vec2u(2)));
      cells |= part << u32(y - base + vein.y);
    }
    for (; cells != 0; cells &= cells - 1) {
      let y = base + firstTrailingBit(cells);
      let roll = hash(shaft.cell.x >> 3, y >> 3, shaft.cell.y >> 3, salt) & 15;
      if y >= low && y < end {
        replace(shaft, y, batch.ids[STONE], batch.ids[oreOf(roll, batch.seaLevel - (y & ~7))]);
      }
    }
  }
}

fn squareOf(block: vec2i) -> vec2i {
  return select(block, block - (SITE_SPACING - 1), block < vec2i()) / SITE_SPACING;
}

fn stampTree(shaft: Shaft, site: i32, offset: vec2i, bits: i32, level: u32) {
  let species = floraTable[columns[site].flora * MIX_LENGTH + ((bits >> 8) & (MIX_LENGTH - 1))];
  let stamp = species + (((bits >> 11) & (VARIANTS - 1)) * TREE_LEVELS + i32(level)) * STAMP_LENGTH;
  let place = offset * (1 - ((vec2i(bits) >> vec2u(12, 13)) & vec2i(2))) + TREE_RADIUS;
  let masks = stamp + MASKS + (place.x + place.y * STAMP_SIDE) * 2;
  let foot = columns[site].height;
  let woodMask = floraTable[masks];
  let wood = batch.ids[floraTable[stamp + WOOD]];
  let leaf = batch.ids[floraTable[stamp + LEAF]];
  for (var cells = woodMask | floraTable[masks + 1]; cells != 0; cells &= cells - 1) {
    let isWood = (cells & -cells & woodMask) != 0;
    replace(shaft, foot + firstTrailingBit(cells), select(0, ANYTHING, isWood), select(leaf, wood, isWood));
  }
}

fn plantTrees(shaft: Shaft, stack: Stack) {
  let level = vec2u(stack.level);
  let first = squareOf((shaft.cell - stack.margin) << level);
  let last = squareOf(((shaft.cell + stack.margin + 1) << level) - 1);
  let seed = batch.seed;
  var square = first;
  // No tree stands below the sea.
  var isSearching = shaft.top > seaCells(stack.level);
  while isSearching {
    let bits = hash(square.x, 1, square.y, seed);
    let jitter = (((vec2i(bits) >> vec2u(16, 24)) & vec2i(255)) * 5) >> vec2u(8);
    let offset = shaft.cell - ((square * SITE_SPACING + jitter) >> level);
    let site = shaft.column - offset.x - offset.y * stack.side;
    if all(abs(offset) <= vec2i(stack.margin)) && (bits & 255) < columns[site].trees {
      stampTree(shaft, site, offset, bits, stack.level);
    }
    square = select(vec2i(first.x, square.y + 1), square + vec2i(1, 0), square.x < last.x);
    isSearching = square.y <= last.y;
  }
}

@compute @workgroup_size(WORKGROUP)
fn fillVolumes(@builtin(global_invocation_id) id: vec3u) {
  let volume = batch.volumes[id.y];
  let stack = batch.stacks[volume.stack];
  let wordsPerLayer = volume.size * volume.size / 2;
  let word = i32(id.x);
  if word >= wordsPerLayer {
    return;
  }
  let corner = cornerOf(volume, stack).xz;
  let place = vec2i(word * 2 % volume.size, word * 2 / volume.size);
  let column = volume.stack * STACK_COLUMNS + place.x + stack.margin + (place.y + stack.margin) * stack.side;
  let top = volume.bottom + volume.size;
  var shaft = Shaft(corner + place, column, volume.bottom, top, volume.firstWord + word, wordsPerLayer, 0);
  layGround(shaft, stack.level);

  for (; shaft.bitShift < 32 && stack.level < TREE_LEVELS; shaft.bitShift += 16) {
    if stack.level == 0 {
      let cube = (shaft.cell >> vec2u(2)) - (corner >> vec2u(2));
      carve(shaft, roofAt(shaft.column, stack.side), i32(id.y) * CAVE_POINTS + cube.x + cube.y * CAVE_SIDE);
      placeOres(shaft);
    }
    plantTrees(shaft, stack);
    shaft.cell.x++;
    shaft.column++;
  }
}

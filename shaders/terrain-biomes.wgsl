// The second pass: each column's height, cover and growth. The twin of src/terrain/twin/biomes.ts.

struct Ground {
  altitude: i32,
  roughness: i32,
  heat: i32,
  moisture: i32,
  slope: i32,
}

fn splineWeights(t: i32) -> vec3i {
  return vec3i((8 - t) * (8 - t), 128 - (8 - t) * (8 - t) - t * t, t * t);
}

fn splineSlopes(t: i32) -> vec3i {
  return vec3i(t - 8, 8 - 2 * t, t);
}

fn interpolate(stack: Stack, firstPoint: i32, cell: vec2i) -> Ground {
  let shift = latticeShift(stack.level);
  let eighths = ((cell & vec2i((1 << shift) - 1)) * 2 + 1) << vec2u(2 - shift);
  let corner = (cell >> vec2u(shift)) - 1 - stack.latticeCorner;
  let across = splineWeights(eighths.x);
  var land = vec4i();
  var slope = vec2i();
  for (var row = 0; row < 3; row++) {
    let at = firstPoint + corner.x + (corner.y + row) * stack.latticeSide;
    let before = lattice[at];
    let middle = lattice[at + 1];
    let after = lattice[at + 2];
    let blended = before * across.x + middle * across.y + after * across.z;
    let weight = splineWeights(eighths.y)[row];
    land += blended * weight;
    slope.x += dot(vec3i(before.x, middle.x, after.x), splineSlopes(eighths.x)) * weight;
    slope.y += blended.x * splineSlopes(eighths.y)[row];
  }
  land >>= vec4u(14);
  slope = abs(slope);
  let steepness = (max(slope.x, slope.y) + (min(slope.x, slope.y) >> 1)) >> (10 + shift + stack.level);
  return Ground(land.x, land.y, land.z, land.w, steepness);
}

fn groundCells(height: i32, level: u32) -> i32 {
  let rounded = (height + ((1 << level) >> 1) - 1 + ((height >> level) & 1)) >> level;
  let cells = select(rounded, height, level == 0);
  return select(max(cells, seaCells(level)), min(cells, seaCells(level) - 1), height < batch.seaLevel);
}

fn forestFlora(warmth: i32, grove: i32) -> i32 {
  if warmth < -1150 {
    return PINES;
  }
  if grove < -1000 {
    return select(BIRCHES, AUTUMN, grove < -1900);
  }
  return select(OAKS, BLOSSOM, grove > 1800);
}

fn meadowPlant(roll: i32, patches: i32, grove: i32) -> i32 {
  if roll < ((-patches - 900) >> 5) {
    return select(select(YELLOW_FLOWER, BLUE_FLOWER, grove < -700), RED_FLOWER, grove > 700);
  }
  return select(AIR, TALL_GRASS, roll > 238 - (patches >> 8));
}

fn describe(ground: Ground, cell: vec2i, level: u32) -> Column {
  let at = (cell << vec2u(level)) + ((1 << level) >> 1);
  // Each field of fine noise is left out two levels after the one before.
  var fine = vec3i();
  for (var field = i32(level >> 1); field < 3; field++) {
    fine = select(fine, vec3i(plainField(CRAGS + field, at)), vec3i(field) == vec3i(0, 1, 2));
  }
  let crag = fine.x;
  let patches = fine.y;
  let grove = fine.z;
  let bits = select(0x8080, hash(at.x, 0, at.y, batch.seed), level == 0);
  let roll = bits & 255;
  let fray = (patches >> 4) + (crag >> 4) + (((bits >> 8) & 255) >> 1) - 64;

  let relief = clamp((crag >> 1) + patches, -ONE, ONE);
  let altitude = ground.altitude + ((((relief * ground.roughness) >> 12) * CRAG_HEIGHT * BLOCK) >> 12);
  var height = batch.seaLevel + ((altitude + BLOCK / 2) >> 6);
  let heat = ground.heat + (fray >> 2);
  let chill = max(altitude, 0) * 94 / max(batch.height, 96);
  let warmth = (ground.heat >> 2) + 400 - chill + fray;
  let steepness = ground.slope + (fray >> 4) + (((crag + patches) * min(ground.slope, 128)) >> 14);
  let forest = ramp(ground.moisture + fray, -700, 1000);

  var column = Column(0, STONE, STONE, 4, AIR, 0, 0, MEADOW);
  if height < batch.seaLevel {
    if steepness < 80 {
      column.top = select(SAND, GRAVEL, altitude + (patches >> 4) < -13 * BLOCK);
      column.soil = column.top;
    }
  } else if heat > DESERT_HEAT && warmth > -1500 {
    column.top = select(SANDSTONE, SAND, steepness < 50);
    column.soil = SANDSTONE;
    column.soilDepth = clamp(altitude >> 6, 4, MAX_SOIL_DEPTH);
    if column.top == SAND {
      let isOasis = altitude < 3 * BLOCK;
      column.flora = select(CACTI, PALMS, isOasis);
      column.trees = select(26, 40, isOasis);
      column.plant = select(AIR, DRY_BUSH, roll < 2);
    }
  } else if altitude + (patches >> 6) < 105 && steepness < 50 {
    column.top = SAND;
    column.soil = SAND;
    column.flora = PALMS;
    column.trees = select(0, 34, heat > 0 && altitude > BLOCK / 2);
  } else if warmth < -2500 {
    column.top = select(STONE, SNOW, steepness < 92 + ((-2500 - warmth) >> 4));
    column.soil = column.top;
    column.soilDepth = select(4, FAR_SNOW_CELLS << level, level > 0);
  } else if steepness < 104 + (warmth >> 6) {
    let isSnowy = warmth < -2100;
    column.top = select(select(GRASS, FOREST_GRASS, forest > ONE / 2), SNOWY_GRASS, isSnowy);
    column.soil = select(STONE, DIRT, steepness < 64);
    column.trees = select(7 + ((forest * 200) >> 12), 12 + (forest >> 6), isSnowy);
    column.flora = select(MEADOW, forestFlora(warmth, grove + fray * 2), forest > ONE / 16 || warmth < -1150);
    column.plant = select(meadowPlant(roll, select(patches, 0, forest > ONE / 2), grove), AIR, isSnowy);
  }

  let opening = select(0, clamp((patches - 1500) >> 6, 0, 12), altitude > 5 * BLOCK);
  if opening > 3 || level > 0 || ((bits >> 16) & 255) >= batch.vegetation {
    column.plant = AIR;
  }
  column.trees = select((column.trees * batch.vegetation) >> 8, 0, opening > 3);
  if level >= TREE_LEVELS && column.trees > FOREST_TREES {
    column.top = floraTable[floraTable[column.flora * MIX_LENGTH] + LEAF];
    height += CANOPY_HEIGHT;
  }

  column.height = groundCells(height, level);
  column.soilDepth = max(column.soilDepth >> level, 1);
  column.roof = height - 4 + opening;
  return column;
}

@compute @workgroup_size(WORKGROUP)
fn describeColumns(@builtin(global_invocation_id) id: vec3u) {
  let stack = batch.stacks[id.y];
  let index = i32(id.x);
  if index >= stack.side * stack.side {
    return;
  }
  let cell = stack.corner + vec2i(index % stack.side, index / stack.side);
  let ground = interpolate(stack, i32(id.y) * LATTICE_POINTS, cell);
  columns[i32(id.y) * STACK_COLUMNS + index] = packColumn(describe(ground, cell, stack.level));
}

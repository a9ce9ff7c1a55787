// Where the twin and its caller meet in memory, in bytes. Every plane has room for lanes that run over its end.
import { FIELD_COUNT, FLORA_COUNT, MAX_OCTAVES, TREE_RADIUS } from '../constants.ts';

/** The sizes of volume that the twin makes in one piece. */
export const MIN_TILE = 4;
export const MAX_TILE = 40;
export const MAX_SIDE = MAX_TILE + 2 * TREE_RADIUS;

/** In: the words of `recipeOf`, then the far colour of each flora, and the block id of each material. */
export const SEED = 64;
export const SEA_LEVEL = SEED + 4;
export const LAND_HEIGHT = SEED + 8;
export const VEGETATION = SEED + 12;
export const TUNNEL_WIDTH = SEED + 16;
export const CAVERN_THRESHOLD = SEED + 20;
export const OCTAVES = SEED + 32;
export const CANOPIES = OCTAVES + FIELD_COUNT * MAX_OCTAVES * 16;
export const IDS = CANOPIES + FLORA_COUNT * 4;

/** A plane has a word for each lattice point or column. */
export const PLANE = MAX_SIDE * MAX_SIDE * 4 + 64;
export const ZEROS = IDS + 128;
export const PLACE_X = ZEROS + PLANE;
export const PLACE_Z = PLACE_X + PLANE;
export const RIDGE_WEIGHTS = PLACE_Z + PLANE;
export const FIELDS = RIDGE_WEIGHTS + PLANE;

/** Out of `sampleLand`. */
export const ALTITUDE = FIELDS + FIELD_COUNT * PLANE;
export const ROUGHNESS = ALTITUDE + PLANE;
export const HEAT = ROUGHNESS + PLANE;
export const MOISTURE = HEAT + PLANE;

/** The lattice's rows, blended along x: the four planes above, then the slope of the altitude. */
export const ROWS = MOISTURE + PLANE;
/** Three planes of noise, then one that says which caves each lattice point allows. */
export const CAVE_NOISES = ROWS + 5 * PLANE;

/** Out of `layGround` and `carveCaves`: a cell for each block id. */
export const VOXELS = CAVE_NOISES + 4 * PLANE;

/** A stack is the columns under volumes that differ only in height. Its caller sets these words… */
export const LEVEL = 0;
export const MARGIN = 4;
export const LEFT = 8;
export const BACK = 12;
export const SIDE = 16;
/** …and `describeColumns` these, which leave out the margin. Heights are in cells. */
export const LOWEST_SOIL = 20;
export const HIGHEST_COVER = 24;
export const HIGHEST_ROOF = 28;

/** Then come planes with a cell for each column. `HEIGHT` is the first cell above the ground. */
const CELL_PLANE = PLANE >> 1;
export const HEIGHT = 32;
export const TOP = HEIGHT + CELL_PLANE;
export const SOIL = TOP + CELL_PLANE;
/** Only stone lies below this height. */
export const SOIL_START = SOIL + CELL_PLANE;
export const PLANT = SOIL_START + CELL_PLANE;
export const ROOF = PLANT + CELL_PLANE;
export const TREES = ROOF + CELL_PLANE;
export const FLORA = TREES + CELL_PLANE;
export const STACK_BYTES = FLORA + CELL_PLANE;

export const STACKS = VOXELS + MAX_TILE * MAX_TILE * MAX_TILE * 2 + 64;
export const STACK_COUNT = 32;
export const MEMORY_BYTES = STACKS + STACK_COUNT * STACK_BYTES;

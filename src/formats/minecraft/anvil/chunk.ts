/* One chunk's NBT, of any version from 1.2 on. A save that was played in several has them side by side. */
import { FormatError } from '../../format-error.ts';
import { checkLimit } from '../../limits.ts';
import { Nbt } from '../nbt.ts';
import { sourceBlock } from '../source-block.ts';
import type { Place } from './save-files.ts';
import type { States } from './states.ts';

const CELLS = 4096;
const MAX_SECTIONS = 258;
/** The game keeps palette entries that are no longer used, but not this many. */
const MAX_ENTRIES = 4 * CELLS;
/** The palette of the section being unpacked, with −1 past its end. */
const STATE_OF_INDEX = /* @__PURE__ */ new Int32Array(MAX_ENTRIES);
/** Data versions: from the first on, 'stone_slab' means another block, and from the second no index crosses two longs. */
const [NEW_STONE_SLAB, PADDED_LONGS] = [1802, 2529];
const FINISHED = /^(minecraft:)?(full|fullchunk|postprocessed)$/;
/** What a finished chunk of an upgraded save is to become again, once it has grown down to −64. */
const WAS_FINISHED = /^(minecraft:)?(heightmaps|spawn|full)$/;

/** Nearly all sections have up to 16 states. They stay as they were stored, in a quarter of the memory. */
interface Nibbles {
  readonly palette: readonly number[];
  readonly longs: Uint8Array;
}

/** 16³ states in the order x, z, y, or the one state that fills them. */
export type Section = Uint16Array | Nibbles | number;

export function stateIn(section: Section, cell: number): number {
  if (typeof section === 'number') return section;
  if (section instanceof Uint16Array) return section[cell];
  return section.palette[(section.longs[(cell >> 1) ^ 7] >> ((cell & 1) << 2)) & 15];
}

const bytesOf = (section: Section): number =>
  typeof section === 'number' ? 8 : section instanceof Uint16Array ? 2 * CELLS : CELLS / 2 + 400;

export class Chunk {
  /** From `bottom` up. Neither the first nor the last is all air. */
  readonly sections: readonly Section[];
  readonly bottom: number;
  readonly top: number;
  /** The heights of all sections that it lists, air too. */
  readonly range: readonly [bottom: number, top: number];
  /** The cells, as x + 16 z + 256 (y − bottom), that still lack what their neighbours tell. */
  incomplete: readonly number[];

  constructor(sections: ReadonlyMap<number, Section> = new Map(), incomplete: readonly number[] = []) {
    const levels = [...sections.keys()];
    const filled = levels.filter((level) => sections.get(level) !== 0);
    const [low, high] = filled.length > 0 ? [Math.min(...filled), Math.max(...filled) + 1] : [0, 0];
    this.sections = Array.from({ length: high - low }, (_, index) => sections.get(low + index) ?? 0);
    this.bottom = low * 16;
    this.top = high * 16;
    this.range = [Math.min(0, ...levels) * 16, Math.max(0, ...levels) * 16 + 16];
    this.incomplete = incomplete.map((cell) => cell - low * CELLS);
  }

  get byteLength(): number {
    return this.sections.reduce<number>((sum, section) => sum + bytesOf(section), 256);
  }

  /** `x` and `z` are from 0 to 15. */
  at(x: number, y: number, z: number): number {
    if (y < this.bottom || y >= this.top) return 0;
    return stateIn(this.sections[(y - this.bottom) >> 4], x | (z << 4) | ((y & 15) << 8));
  }
}

function levelOf(data: Uint8Array): { root: Nbt; level: Nbt } {
  const root = Nbt.root(data, 'big-endian');
  if (!root) throw new FormatError('It holds no NBT data.');
  return { root, level: root.get('Level') ?? root };
}

/** Where a chunk says that it lies. */
export function placeOf(data: Uint8Array): Place | undefined {
  const { level } = levelOf(data);
  const [x, z] = [level.get('xPos')?.integer(), level.get('zPos')?.integer()];
  return x === undefined || z === undefined ? undefined : [x, z];
}

/** Stands for a chunk that Minecraft has not finished generating, which is raw stone at best. */
export const UNFINISHED_CHUNK = /* @__PURE__ */ new Chunk();

export function decodeChunk(data: Uint8Array, states: States): Chunk {
  const { root, level } = levelOf(data);
  const goal = level.get('below_zero_retrogen')?.get('target_status')?.string();
  if (!FINISHED.test(level.get('Status')?.string() ?? 'full') && !WAS_FINISHED.test(goal ?? ''))
    return UNFINISHED_CHUNK;
  const list = level.get('sections') ?? level.get('Sections');
  if (!list && level.get('Blocks'))
    throw new FormatError('It is from before Minecraft 1.2. Open the save in a later version first.');
  if (!list && !level.get('xPos'))
    throw new FormatError("It holds no blocks. Those are in a save's folder 'region'.");
  checkLimit(list?.length ?? 0, MAX_SECTIONS, 'sections');

  const version = root.get('DataVersion')?.integer() ?? 0;
  const sections = new Map<number, Section>();
  const incomplete: number[] = [];
  for (const section of list?.items() ?? []) {
    const container = section.get('block_states');
    const palette = container?.get('palette') ?? section.get('Palette');
    // A section may hold nothing but light.
    if (!palette && !section.get('Blocks')) continue;
    const height = section.get('Y')?.integer();
    if (height === undefined) throw new FormatError('One of its sections has no height.');
    const y = (height << 24) >> 24;
    if (sections.has(y)) throw new FormatError('Two of its sections have the same height.');
    const longs = (container?.get('data') ?? section.get('BlockStates'))?.longArray();
    sections.set(
      y,
      palette ? palettedCells(palette, longs, version, states) : numericCells(section, y, states, incomplete),
    );
  }
  return new Chunk(sections, incomplete);
}

function numericCells(section: Nbt, y: number, states: States, incomplete: number[]): Section {
  const [ids, data, high] = ['Blocks', 'Data', 'Add'].map((name) => section.get(name)?.byteArray());
  if (ids?.length !== CELLS || [data, high].some((nibbles) => nibbles && nibbles.length !== CELLS / 2))
    throw new FormatError('One of its sections does not hold 16³ blocks.');
  const cells = new Uint16Array(CELLS);
  let all = 0;
  for (let cell = 0; cell < CELLS; cell++) {
    const shift = (cell & 1) << 2;
    let key = ids[cell] << 4;
    if (data) key |= (data[cell >> 1] >> shift) & 15;
    if (high) key |= ((high[cell >> 1] >> shift) & 15) << 12;
    const state = (cells[cell] = states.ofNumeric(key));
    if (states.isDependent[state]) incomplete.push(y * CELLS + cell);
    all |= state;
  }
  return all === 0 ? 0 : cells;
}

function palettedCells(list: Nbt, longs: Uint8Array | undefined, version: number, states: States): Section {
  checkLimit(list.length, MAX_ENTRIES, 'entries in a palette');
  const palette: number[] = [];
  for (const entry of list.items()) {
    const state = states.ofEntry(entry);
    const { name, properties } = states.blocks[state];
    const isOldSlab = version < NEW_STONE_SLAB && name === 'minecraft:stone_slab';
    palette.push(isOldSlab ? states.of(sourceBlock('smooth_stone_slab', properties)) : state);
  }
  if (palette.length === 1) return palette[0];

  const bits = Math.max(4, 32 - Math.clz32(palette.length - 1));
  const [padded, tight] = [Math.ceil(CELLS / Math.floor(64 / bits)), (CELLS * bits) / 64];
  const count = (longs?.length ?? 0) / 8;
  if (!longs || palette.length === 0 || (count !== padded && (count !== tight || version >= PADDED_LONGS)))
    throw new FormatError("A section's blocks do not fit its palette.");
  const section =
    bits === 4 ? nibblesOf(longs, palette) : unpackIndices(longs, palette, bits, count === padded);
  if (!section) throw new FormatError('A block uses an index that its palette lacks.');
  return section;
}

/** Undefined if an index is not in the palette. */
function nibblesOf(stored: Uint8Array, palette: readonly number[]): Nibbles | undefined {
  const longs = new Uint8Array(stored);
  const words = new Int32Array(longs.buffer);
  // Added to an index that is too high, this carries into the bit above it.
  const lack = (16 - palette.length) * 0x01010101;
  let sums = 0;
  for (let at = 0; at < words.length; at++)
    sums |= ((words[at] & 0x0f0f0f0f) + lack) | (((words[at] >> 4) & 0x0f0f0f0f) + lack);
  return sums & 0x10101010 ? undefined : { palette, longs };
}

/** Indices fill big-endian longs from the low bit. Undefined if one of them is not in the palette. */
function unpackIndices(
  stored: Uint8Array,
  palette: readonly number[],
  bits: number,
  isPadded: boolean,
): Uint16Array | undefined {
  const longs = new DataView(stored.buffer, stored.byteOffset, stored.length);
  const cells = new Uint16Array(CELLS);
  STATE_OF_INDEX.fill(-1, 0, 1 << bits).set(palette);
  const mask = (1 << bits) - 1;
  let all = 0;
  // What a word leaves over for the next: `spare` bits in `carry`.
  let carry = 0;
  let spare = 0;
  for (let word = 0, cell = 0; cell < CELLS; word++) {
    let value = longs.getInt32((word ^ 1) << 2);
    let left = 32;
    if (spare > 0 && !(isPadded && (word & 1) === 0)) {
      all |= cells[cell++] = STATE_OF_INDEX[(carry | (value << spare)) & mask];
      value >>>= bits - spare;
      left -= bits - spare;
    }
    for (; left >= bits && cell < CELLS; left -= bits, value >>>= bits)
      all |= cells[cell++] = STATE_OF_INDEX[value & mask];
    carry = value;
    spare = left;
  }
  return all >= 0 ? cells : undefined;
}

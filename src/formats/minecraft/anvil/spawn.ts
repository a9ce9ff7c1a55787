/* Where a player starts: on open ground at the save's spawn, or as near to it as the save has any. */
import type { FolderEntry } from '../../folder.ts';
import { isFileFault } from '../../format-error.ts';
import { FORMAT_LIMITS } from '../../limits.ts';
import type { Warnings } from '../../warnings.ts';
import { Nbt } from '../nbt.ts';
import { type Chunk, UNFINISHED_CHUNK } from './chunk.ts';
import { type Place, REGION_BITS } from './save-files.ts';
import type { SaveReader } from './save-reader.ts';
import { BULK, type States } from './states.ts';
import { inflateChunk } from './unpack.ts';

/** The heights of a world since 1.18, unless a data pack says more. */
const [USUAL_BOTTOM, USUAL_TOP] = [-64, 320];
const CHUNKS_AT_ONCE = 9;
const SAMPLE_STRIDE = 37;
/** A floor this near the spawn's own height is taken, even under a roof. */
const LEEWAY = 2;

/** Of the feet, in blocks, and the heading in degrees from north to west. */
export type Stance = Readonly<Record<'x' | 'y' | 'z' | 'yaw', number>>;
export type Start = Stance & Readonly<Record<'bottom' | 'top', number>>;

export function byDistance(places: readonly Place[], [x, z]: Place): Place[] {
  const distance = (place: Place): number => (place[0] - x) ** 2 + (place[1] - z) ** 2;
  return places.toSorted((a, b) => distance(a) - distance(b));
}

export async function readLevel(
  entry: FolderEntry | undefined,
  warnings: Warnings,
): Promise<{ name?: string; spawn?: Stance }> {
  try {
    const bytes = await entry?.read(FORMAT_LIMITS.chunkBytes);
    const data =
      bytes && Nbt.root(bytes[0] === 0x1f ? inflateChunk(bytes, true) : bytes, 'big-endian')?.get('Data');
    if (entry && !data) warnings.add('Its level.dat is damaged, so its name and spawn are unknown.');
    // Since 1.21.9 the spawn is a compound.
    const [x, y = 64, z] =
      data?.get('spawn')?.get('pos')?.integers() ??
      ['X', 'Y', 'Z'].map((axis) => data?.get(`Spawn${axis}`)?.integer());
    const angle = (data?.get('spawn')?.get('yaw') ?? data?.get('SpawnAngle'))?.float() ?? 0;
    return {
      name: data
        ?.get('LevelName')
        ?.string()
        ?.replace(/§.|\p{Cc}/gu, '')
        .trim(),
      // Minecraft turns from south to west.
      spawn:
        x === undefined || z === undefined ? undefined : { x, y, z, yaw: Math.round(180 - angle) % 360 || 0 },
    };
  } catch (error) {
    if (!isFileFault(error)) throw error;
    warnings.add(`Its level.dat is damaged, so its name and spawn are unknown. ${error.message}`);
    return {};
  }
}

/** Undefined if the save has no blocks. Without a spawn, it looks in the middle of the region nearest the origin. */
export async function findSpawn(
  reader: SaveReader,
  regions: readonly Place[],
  spawn: Stance | undefined,
): Promise<Start | undefined> {
  for (const region of byDistance(
    regions,
    spawn ? [spawn.x >> REGION_BITS, spawn.z >> REGION_BITS] : [0, 0],
  )) {
    const listed = await (spawn ? reader.placesIn(region) : likelyFinished(reader, region));
    const middle = (axis: number): number =>
      Math.floor((listed.reduce((sum, place) => sum + place[axis], 0) * 16) / listed.length) + 8;
    const [x, z] = spawn ? [spawn.x, spawn.z] : [middle(0), middle(1)];
    const places = byDistance(listed, [x >> 4, z >> 4]);
    for (let first = 0; first < places.length; first += CHUNKS_AT_ONCE) {
      let best: (Start & { cost: number }) | undefined;
      await reader.scan(places.slice(first, first + CHUNKS_AT_ONCE), (chunk, place) => {
        for (let column = 0; column < 256; column++) {
          const at = { x: place[0] * 16 + (column & 15), z: place[1] * 16 + (column >> 4) };
          const distance = Math.hypot(at.x - x, at.z - z);
          // The last term settles ties alike, however the file is laid out.
          const least = distance + ((at.x & 63) + (at.z & 63) * 64) / 1e9;
          if (best && least >= best.cost) continue;
          const footing = footingIn(
            chunk,
            column & 15,
            column >> 4,
            reader.states,
            distance === 0 ? spawn?.y : undefined,
          );
          if (!footing || (best && least + footing.flaw >= best.cost)) continue;
          const [bottom, top] = [Math.min(USUAL_BOTTOM, chunk.range[0]), Math.max(USUAL_TOP, chunk.range[1])];
          best = {
            ...at,
            y: footing.y,
            yaw: spawn?.yaw ?? inland(at.x - x, at.z - z),
            bottom,
            top,
            cost: least + footing.flaw,
          };
        }
      });
      if (!best) continue;
      const { cost: _cost, ...start } = best;
      return start;
    }
  }
  return undefined;
}

/** A region's finished chunks; all that it lists if a sample of them is finished, which is quicker to see. */
async function likelyFinished(reader: SaveReader, region: Place): Promise<Place[]> {
  const finishedAmong = async (places: readonly Place[]): Promise<Place[]> => {
    const finished = new Set<Place>();
    await reader.scan(places, (chunk, place) => chunk === UNFINISHED_CHUNK || finished.add(place));
    return places.filter((place) => finished.has(place));
  };
  const listed = await reader.placesIn(region);
  const sample = listed.filter((_, index) => index % SAMPLE_STRIDE === 0);
  return (await finishedAmong(sample)).length === sample.length ? listed : finishedAmong(listed);
}

/** Who had to leave the middle for dry ground looks further that way, and not back at the water. */
const inland = (x: number, z: number): number => Math.round((Math.atan2(-x, -z || 0) * 180) / Math.PI) || 0;

/** Where to stand in a column. `flaw` is how many blocks further away a better place may be. */
function footingIn(
  chunk: Chunk,
  x: number,
  z: number,
  states: States,
  near: number | undefined,
): { y: number; flaw: number } | undefined {
  const bulkAt = (y: number): number => states.bulkOf(chunk.at(x, y, z));
  const isFloor = (y: number): boolean =>
    bulkAt(y - 1) > BULK.fluid && bulkAt(y) === BULK.passable && bulkAt(y + 1) === BULK.passable;
  if (near !== undefined)
    for (let y = near - LEEWAY; y <= near + LEEWAY; y++) if (isFloor(y)) return { y, flaw: 0 };
  let y = chunk.top;
  while (y > chunk.bottom && bulkAt(y - 1) === BULK.passable) y--;
  if (y === chunk.bottom) return undefined;
  const { name } = states.blocks[chunk.at(x, y - 1, z)];
  // The Nether has a roof.
  if (name === 'minecraft:bedrock')
    for (let under = y - 8; under > chunk.bottom; under--) if (isFloor(under)) return { y: under, flaw: 0 };
  return { y, flaw: isFloor(y) && !/(_leaves|:bedrock)$/.test(name) ? 0 : 100 };
}

/* A region file starts with a table of where its 32 × 32 chunks lie, in sectors. It has no signature. */

export const SECTOR = 4096;
export const SLOTS = 1024;
/** The table, and one of times. */
export const HEADER_BYTES = 2 * SECTOR;
/** Added to the method of a chunk that lies in a file of its own. */
export const OUTSIDE = 128;
/** Each chunk has 255 sectors at most. */
const MAX_SECTORS = 2 + 255 * SLOTS;

/** Where a chunk lies, in bytes. Its slot is x + 32 z. */
export interface Span {
  readonly slot: number;
  readonly start: number;
  readonly end: number;
}

/** The chunks that a table lists, by slot. */
export function spansOf(header: Uint8Array): Map<number, Span> {
  const spans = new Map<number, Span>();
  for (let slot = 0, at = 0; slot < SLOTS && at + 4 <= header.length; slot++, at += 4) {
    const start = ((header[at] << 16) | (header[at + 1] << 8) | header[at + 2]) * SECTOR;
    const end = start + header[at + 3] * SECTOR;
    if (end > 0) spans.set(slot, { slot, start, end });
  }
  return spans;
}

/** Whether a file starts as a region with chunks does. A part of them may be damaged. */
export function isRegion(data: Uint8Array): boolean {
  if (data.length <= HEADER_BYTES) return false;
  const listed = [...spansOf(data).values()];
  const sound = listed.filter(
    ({ start, end }) => start >= HEADER_BYTES && start < end && end <= MAX_SECTORS * SECTOR,
  );
  if (new Set(sound.map(({ start }) => start)).size * 2 <= listed.length) return false;
  const atHand = sound.filter(({ start }) => start + 5 <= data.length);
  const startsWell = ({ start }: Span): boolean =>
    data[start] === 0 && data[start + 1] < 16 && [1, 2, 3, 4].includes(data[start + 4] & ~OUTSIDE);
  return sound.length >= 16 || atHand.some(startsWell);
}

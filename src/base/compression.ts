/* Deflate and gzip through the platform's own streams, which also verify the checksums. */
import { concatBytes, DamagedDataError } from './bytes.ts';

export type Compression = 'gzip' | 'deflate';

/** Deflate expands by 1,032 times at most, so a slice never inflates to more than 16 MiB. */
const SLICE_BYTES = 16_000;
/** More than this is measured before it is kept, so that data past its limit takes little memory. */
const KEPT_UNMEASURED = 32 * 2 ** 20;

/** Hands the stream's output to `take` piece by piece, until that returns false. */
async function pipe(
  data: Uint8Array,
  transform: GenericTransformStream,
  take: (piece: Uint8Array) => unknown,
): Promise<void> {
  let offset = 0;
  const slices = new ReadableStream({
    pull(controller): void {
      if (offset >= data.length) controller.close();
      else controller.enqueue(data.slice(offset, (offset += SLICE_BYTES)));
    },
  });
  const reader = slices.pipeThrough<Uint8Array>(transform).getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    if (take(next.value) === false) return reader.cancel().catch(() => undefined);
  }
}

export async function deflate(data: Uint8Array, compression: Compression): Promise<Uint8Array<ArrayBuffer>> {
  const pieces: Uint8Array[] = [];
  await pipe(data, new CompressionStream(compression), (piece) => pieces.push(piece));
  return concatBytes(pieces);
}

/** Counts the inflated bytes, and stops as soon as they pass `limit`. `see` gets each piece and its offset. */
export async function inflatedLength(
  data: Uint8Array,
  compression: Compression,
  limit: number,
  see?: (piece: Uint8Array, offset: number) => void,
): Promise<number> {
  let length = 0;
  try {
    await pipe(data, new DecompressionStream(compression), (piece) => {
      see?.(piece, length);
      return (length += piece.length) <= limit;
    });
  } catch (cause) {
    throw new DamagedDataError('Its compressed data is truncated or damaged.', { cause });
  }
  return length;
}

/** Undefined for data that inflates past `limit`. No length that the data declares is trusted. */
export async function inflate(
  data: Uint8Array,
  compression: Compression,
  limit: number,
): Promise<Uint8Array | undefined> {
  const pieces: Uint8Array[] = [];
  const length = await inflatedLength(data, compression, limit, (piece, offset) => {
    if (offset < KEPT_UNMEASURED) pieces.push(piece);
  });
  if (length > limit) return undefined;
  if (length <= KEPT_UNMEASURED) return concatBytes(pieces);
  pieces.length = 0;
  const whole = new Uint8Array(length);
  await inflatedLength(data, compression, limit, (piece, offset) => whole.set(piece, offset));
  return whole;
}

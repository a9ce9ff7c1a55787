import { FormatError } from './format-error.ts';
import { checkByteLimit, FORMAT_LIMITS } from './limits.ts';

/** Deflate expands by 1,032 times at most, so a slice never inflates to more than 16 MiB. */
const SLICE_BYTES = 16_000;

type Compression = 'gzip' | 'deflate';

/** Hands the inflated data to `take` piece by piece. The platform's decoder also verifies the checksum. */
async function inflateInPieces(
  data: Uint8Array,
  compression: Compression,
  take: (piece: Uint8Array) => void,
): Promise<void> {
  let offset = 0;
  const slices = new ReadableStream<BufferSource>({
    pull(controller): void {
      if (offset >= data.length) controller.close();
      else controller.enqueue(data.slice(offset, (offset += SLICE_BYTES)));
    },
  });
  const reader = slices.pipeThrough(new DecompressionStream(compression)).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) take(next.value);
  } catch (cause) {
    if (!(cause instanceof FormatError)) {
      throw new FormatError('Its compressed data is truncated or damaged.', { cause });
    }
    await reader.cancel().catch(() => undefined);
    throw cause;
  }
}

/** Measures compressed data without keeping it. `check` sees the length so far, and throws to stop. */
export async function inflatedLength(
  data: Uint8Array,
  compression: Compression,
  check: (length: number) => void,
): Promise<number> {
  let length = 0;
  await inflateInPieces(data, compression, (piece) => check((length += piece.length)));
  return length;
}

/** Inflates twice, since the length that gzip declares can be false: once to measure and once to keep. */
export async function gunzip(data: Uint8Array): Promise<Uint8Array> {
  const length = await inflatedLength(data, 'gzip', (soFar) =>
    checkByteLimit(soFar, FORMAT_LIMITS.inflatedBytes, 'It inflates to'),
  );
  const inflated = new Uint8Array(length);
  let offset = 0;
  await inflateInPieces(data, 'gzip', (piece) => {
    inflated.set(piece, offset);
    offset += piece.length;
  });
  return inflated;
}

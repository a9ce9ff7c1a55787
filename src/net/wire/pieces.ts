/* A batch goes as one or more of Colyseus's byte messages, whose type tells whether another follows. */
import { concatBytes } from '../../base/bytes.ts';
import { PIECE_BYTES } from './limits.ts';

export const [LAST_PIECE, EARLIER_PIECE] = [0, 1];

export function sendInPieces(
  socket: { sendBytes(type: number, bytes: Uint8Array): void },
  batch: Uint8Array,
): void {
  let start = 0;
  for (; batch.length - start > PIECE_BYTES; start += PIECE_BYTES)
    socket.sendBytes(EARLIER_PIECE, batch.subarray(start, start + PIECE_BYTES));
  socket.sendBytes(LAST_PIECE, start === 0 ? batch : batch.subarray(start));
}

/** Puts batches together again. */
export class Pieces {
  readonly #maxBytes: number;
  #earlier: Uint8Array[] = [];

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Gives the batch once it is whole. */
  add(type: number, piece: Uint8Array): Uint8Array | undefined {
    if (this.#earlier.length * PIECE_BYTES + piece.length > this.#maxBytes)
      throw new RangeError(`A batch of messages is over ${this.#maxBytes} bytes.`);
    if (type === EARLIER_PIECE) {
      if (piece.length !== PIECE_BYTES) throw new RangeError('A piece of a batch has the wrong size.');
      this.#earlier.push(piece);
      return undefined;
    }
    // Node's Buffer is a Uint8Array whose `slice` makes no copy, which readers of records do not expect.
    if (this.#earlier.length === 0) return new Uint8Array(piece.buffer, piece.byteOffset, piece.length);
    return concatBytes([...this.#earlier.splice(0), piece]);
  }
}

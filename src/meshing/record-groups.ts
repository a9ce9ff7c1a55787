import { type ChunkMesh, GROUP_COUNT } from './face-record.ts';

/** Collects records in any order and hands them over group by group. Its memory serves chunk after chunk. */
export class RecordGroups {
  readonly #words = Array.from({ length: GROUP_COUNT }, () => new Uint32Array(256));
  readonly #lengths = new Uint32Array(GROUP_COUNT);
  #wordsPerQuad = 2;

  start(lit: boolean): void {
    this.#lengths.fill(0);
    this.#wordsPerQuad = lit ? 4 : 2;
  }

  add(group: number, place: number, look: number, cornerLight?: Uint16Array): void {
    const at = this.#lengths[group];
    let words = this.#words[group];
    if (at === words.length) {
      words = new Uint32Array(at * 2);
      words.set(this.#words[group]);
      this.#words[group] = words;
    }
    words[at] = place;
    words[at + 1] = look;
    if (cornerLight && this.#wordsPerQuad === 4) {
      words[at + 2] = cornerLight[0] | (cornerLight[1] << 16);
      words[at + 3] = cornerLight[2] | (cornerLight[3] << 16);
    }
    this.#lengths[group] = at + this.#wordsPerQuad;
  }

  /** A new mesh of the collected records, after those of `first` in each group. */
  finish(size: number, first?: Pick<ChunkMesh, 'data' | 'groupEnds'>): ChunkMesh {
    const stride = this.#wordsPerQuad;
    const data = new Uint32Array(
      this.#lengths.reduce((sum, length) => sum + length, first?.data.length ?? 0),
    );
    const groupEnds: number[] = [];
    let end = 0;
    const append = (source: Uint32Array, from: number, to: number): void => {
      if (to > from) data.set(source.subarray(from, to), end);
      end += to - from;
    };
    for (let group = 0; group < GROUP_COUNT; group++) {
      if (first)
        append(first.data, group && first.groupEnds[group - 1] * stride, first.groupEnds[group] * stride);
      append(this.#words[group], 0, this.#lengths[group]);
      groupEnds.push(end / stride);
    }
    return { size, quadCount: end / stride, bytesPerQuad: stride === 4 ? 16 : 8, data, groupEnds };
  }
}

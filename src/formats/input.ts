import { describe } from '../base/check.ts';
import { inflate } from '../base/compression.ts';
import { checkByteLimit, FORMAT_LIMITS } from './limits.ts';

/** A file's content. A `File` is a `Blob`, and brings its name. */
export type FileData = Uint8Array | ArrayBuffer | Blob;

export function nameOf(data: FileData, name?: string): string {
  return name ?? (data as Partial<File> | undefined)?.name ?? 'The file';
}

export async function bytesOf(data: FileData): Promise<Uint8Array> {
  const isBlob = data instanceof Blob;
  if (!isBlob && !ArrayBuffer.isView(data) && !(data instanceof ArrayBuffer)) {
    throw new TypeError(
      `The file's data must be a Uint8Array, an ArrayBuffer or a Blob, but is ${describe(data)}.`,
    );
  }
  checkByteLimit(isBlob ? data.size : data.byteLength, FORMAT_LIMITS.fileBytes, 'It is');
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  return new Uint8Array(isBlob ? await data.arrayBuffer() : data);
}

export async function gunzip(data: Uint8Array): Promise<Uint8Array> {
  const inflated = await inflate(data, 'gzip', FORMAT_LIMITS.inflatedBytes);
  checkByteLimit(inflated?.length ?? Infinity, FORMAT_LIMITS.inflatedBytes, 'It inflates to');
  return inflated!;
}

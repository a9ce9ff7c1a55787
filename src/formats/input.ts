import { describe } from '../base/check.ts';
import { inflate } from '../base/compression.ts';
import { checkByteLimit, FORMAT_LIMITS } from './limits.ts';

/** A file's content. A `File` is a `Blob`, and brings its name. */
export type FileData = Uint8Array | ArrayBuffer | Blob;

export function nameOf(data: FileData, name?: string): string {
  return name ?? (data as Partial<File> | undefined)?.name ?? 'The file';
}

export async function bytesOf(data: FileData): Promise<Uint8Array> {
  checkData(data);
  const isBlob = data instanceof Blob;
  checkByteLimit(isBlob ? data.size : data.byteLength, FORMAT_LIMITS.fileBytes, 'It is');
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  return new Uint8Array(isBlob ? await data.arrayBuffer() : data);
}

/** For a file that is read in parts, and so may have any size. */
export function blobOf(data: FileData): Blob {
  checkData(data);
  return data instanceof Blob ? data : new Blob([data as BlobPart]);
}

/** Shorter than `length` where the file ends. */
export async function readRange(file: Blob, offset: number, length: number): Promise<Uint8Array> {
  const start = Math.min(offset, file.size);
  return new Uint8Array(await file.slice(start, Math.min(start + length, file.size)).arrayBuffer());
}

function checkData(data: unknown): void {
  if (data instanceof Blob || ArrayBuffer.isView(data) || data instanceof ArrayBuffer) return;
  throw new TypeError(
    `The file's data must be a Uint8Array, an ArrayBuffer or a Blob, but is ${describe(data)}.`,
  );
}

export async function gunzip(data: Uint8Array): Promise<Uint8Array> {
  const inflated = await inflate(data, 'gzip', FORMAT_LIMITS.inflatedBytes);
  checkByteLimit(inflated?.length ?? Infinity, FORMAT_LIMITS.inflatedBytes, 'It inflates to');
  return inflated!;
}

function wideEncoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken as Windows-1252:
 * in these formats only names hold other letters, and names need only match each other.
 */
export function decodeText(data: Uint8Array): string {
  const wide = wideEncoding(data);
  if (wide) return new TextDecoder(wide).decode(data);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(data);
  } catch {
    const hasMark = data[0] === 0xef && data[1] === 0xbb && data[2] === 0xbf;
    return new TextDecoder(hasMark ? 'utf-8' : 'windows-1252').decode(data);
  }
}

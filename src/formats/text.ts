const REPLACEMENT = '\ufffd';

function wideEncoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 are taken as
 * Windows-1252: in these formats only names hold other letters, and names need only match each other.
 */
export function decodeText(data: Uint8Array): string {
  const wide = wideEncoding(data);
  const decoder = new TextDecoder(wide);
  const text = decoder.decode(data);
  if (wide || !text.includes(REPLACEMENT)) return text;
  // One letter a byte, so that offsets in the text are offsets in the data.
  return new TextDecoder('windows-1252').decode(data).replace(/\P{ASCII}+/gu, (letters, offset: number) => {
    const unicode = decoder.decode(data.subarray(offset, offset + letters.length));
    return unicode.includes(REPLACEMENT) ? letters : unicode;
  });
}

// Where the light kernel and its caller meet in WebAssembly memory, in bytes. The kernel compiles this too.

/*
 * What a block does to light, in one word:   blue:4 green:4 red:4  stops:1  covers:6   (from the lowest bit)
 */
export const STOPS_BIT = 1 << 12;
export const COVERS_SHIFT = 13;

/** In: the sky heights of the 3 × 3 columns, 1,024 words each. */
export const HEIGHTS = 1024;
/** Out: the padded section's light, 16 bits a cell. The gap lets vectors run over the end. */
export const LIGHT = HEIGHTS + 9 * 4096;

/** The kernel's working memory. */
export const SCRATCH = LIGHT + 34 * 34 * 34 * 2 + 48;

/**
 * In: the 27 sections one after another, in words: the palette's length, `bitsLog`, the number of words,
 * what each block of the palette does to light, and the words. The memory grows to hold them.
 */
export const SECTIONS = SCRATCH + 0x44000;
export const HEADER_WORDS = 3;

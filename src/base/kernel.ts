/*
 * A kernel is a folder's hot loops in AssemblyScript with SIMD: scripts/build-kernel.mjs compiles
 * src/FOLDER/kernel/index.ts into the text that these functions take. Kernels are a few kilobytes and
 * compile in about a millisecond, so they start synchronously, at their first use.
 */

/** What every kernel exports. */
export interface Kernel {
  readonly memory: WebAssembly.Memory;
}

/** A new instance with memory of its own. Throws where WebAssembly or its SIMD is missing or forbidden. */
export function startKernel<Exports extends Kernel>(text: string): Exports {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length;) {
    const digit = text.charCodeAt(at++) - 40;
    bytes[length++] = digit < 80 ? digit : (digit - 79) * 80 + text.charCodeAt(at++) - 40;
  }
  return new WebAssembly.Instance(new WebAssembly.Module(bytes.subarray(0, length)))
    .exports as unknown as Exports;
}

/** Like `startKernel`, for callers that have a plain path to fall back on. */
export function tryKernel<Exports extends Kernel>(text: string): Exports | undefined {
  try {
    return startKernel<Exports>(text);
  } catch {
    return undefined;
  }
}

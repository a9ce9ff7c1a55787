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
export function startKernel<Exports extends Kernel>(hex: string): Exports {
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = parseInt(hex.slice(2 * i, 2 * i + 2), 16);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as Exports;
}

/** Like `startKernel`, for callers that have a plain path to fall back on. */
export function tryKernel<Exports extends Kernel>(hex: string): Exports | undefined {
  try {
    return startKernel<Exports>(hex);
  } catch {
    return undefined;
  }
}

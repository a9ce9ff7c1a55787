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
export function startKernel<Exports extends Kernel>(base64: string): Exports {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as Exports;
}

/** Like `startKernel`, for callers that have a plain path to fall back on. */
export function tryKernel<Exports extends Kernel>(base64: string): Exports | undefined {
  try {
    return startKernel<Exports>(base64);
  } catch {
    return undefined;
  }
}

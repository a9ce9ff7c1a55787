const BYTES_PER_TEXEL: Partial<Record<GPUTextureFormat, number>> = { depth16unorm: 2, rgba16float: 8 };
/** Clusters address their records with 26 bits, in 8-byte units. */
const MAX_BINDING_BYTES = 2 ** 29;

async function findAdapter(): Promise<GPUAdapter> {
  if (globalThis.isSecureContext === false) {
    throw new Error('WebGPU needs a secure page. Open this one over https://, or on localhost.');
  }
  if (!globalThis.navigator?.gpu) {
    throw new Error('This browser has no WebGPU. Use a current Chrome, Edge, Firefox or Safari.');
  }
  const adapter =
    (await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' })) ??
    (await navigator.gpu.requestAdapter({ forceFallbackAdapter: true }));
  if (adapter) return adapter;
  throw new Error(
    "WebGPU found no graphics adapter. Turn on hardware acceleration in the browser's settings, or update the graphics driver.",
  );
}

/** A device, with a count of the memory that the renderer holds on it. */
export class Gpu {
  readonly device: GPUDevice;
  readonly isSoftware: boolean;
  readonly #sizes = new Map<GPUBuffer | GPUTexture, number>();
  #bytes = 0;

  private constructor(device: GPUDevice, isSoftware: boolean) {
    this.device = device;
    this.isSoftware = isSoftware;
  }

  static async open(): Promise<Gpu> {
    const adapter = await findAdapter();
    const { limits, info } = adapter;
    const device = await adapter.requestDevice({
      label: 'chunkwright',
      requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
      requiredLimits: {
        maxBufferSize: Math.min(limits.maxBufferSize, MAX_BINDING_BYTES),
        maxStorageBufferBindingSize: Math.min(limits.maxStorageBufferBindingSize, MAX_BINDING_BYTES),
        maxTextureArrayLayers: limits.maxTextureArrayLayers,
      },
    });
    const name = `${info.vendor} ${info.architecture} ${info.description}`;
    return new Gpu(
      device,
      info.isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|basic render/i.test(name),
    );
  }

  get bytes(): number {
    return this.#bytes;
  }

  get maxStorageBytes(): number {
    return Math.min(this.device.limits.maxBufferSize, this.device.limits.maxStorageBufferBindingSize);
  }

  /** Every buffer can be written to. */
  buffer(label: string, size: number, usage: GPUBufferUsageFlags): GPUBuffer {
    const rounded = Math.ceil(size / 4) * 4;
    const buffer = this.device.createBuffer({ label, size: rounded, usage: usage | GPUBufferUsage.COPY_DST });
    return this.#count(buffer, rounded);
  }

  /** The same buffer if it holds `size` bytes, else an empty, larger one in its place. */
  atLeast(buffer: GPUBuffer, size: number): GPUBuffer {
    if (size <= buffer.size) return buffer;
    this.release(buffer);
    const roomy = Math.min(Math.ceil((size * 1.5) / 256) * 256, this.maxStorageBytes);
    return this.buffer(buffer.label, Math.max(size, roomy), buffer.usage);
  }

  /** Takes any length, although WebGPU writes only multiples of four bytes. */
  write(buffer: GPUBuffer, offset: number, data: ArrayBufferView): void {
    let bytes = new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);
    if (bytes.length % 4 !== 0) {
      const padded = new Uint8Array(Math.ceil(bytes.length / 4) * 4);
      padded.set(bytes);
      bytes = padded;
    }
    this.device.queue.writeBuffer(buffer, offset, bytes);
  }

  texture(descriptor: GPUTextureDescriptor): GPUTexture {
    const texture = this.device.createTexture(descriptor);
    const texels = texture.width * texture.height * texture.depthOrArrayLayers * texture.sampleCount;
    const withMipmaps = texture.mipLevelCount > 1 ? Math.ceil((texels * 4) / 3) : texels;
    return this.#count(texture, withMipmaps * (BYTES_PER_TEXEL[texture.format] ?? 4));
  }

  release(resource: GPUBuffer | GPUTexture | undefined): void {
    if (!resource) return;
    this.#bytes -= this.#sizes.get(resource) ?? 0;
    this.#sizes.delete(resource);
    resource.destroy();
  }

  /** Entries are numbered from 0. */
  layout(label: string, entries: Omit<GPUBindGroupLayoutEntry, 'binding'>[]): GPUBindGroupLayout {
    return this.device.createBindGroupLayout({
      label,
      entries: entries.map((entry, binding) => ({ binding, ...entry })),
    });
  }

  /** Resources are numbered from 0; a gap skips a number. */
  bind(layout: GPUBindGroupLayout, resources: (GPUBindingResource | undefined)[]): GPUBindGroup {
    const entries = resources.flatMap((resource, binding) => {
      if (!resource) return [];
      return { binding, resource: resource instanceof GPUBuffer ? { buffer: resource } : resource };
    });
    return this.device.createBindGroup({ label: layout.label, layout, entries });
  }

  dispose(): void {
    for (const resource of this.#sizes.keys()) this.release(resource);
    this.device.destroy();
  }

  #count<Resource extends GPUBuffer | GPUTexture>(resource: Resource, bytes: number): Resource {
    this.#sizes.set(resource, bytes);
    this.#bytes += bytes;
    return resource;
  }
}

/** Keeps what was made from some GPU objects, until one of them is replaced. */
export class Derived<Value> {
  #sources: readonly unknown[] = [];
  #value: Value | undefined;

  get(sources: readonly unknown[], make: () => Value): Value {
    if (this.#value === undefined || sources.some((source, index) => source !== this.#sources[index])) {
      this.#sources = sources;
      this.#value = make();
    }
    return this.#value;
  }
}

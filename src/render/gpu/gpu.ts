const BYTES_PER_TEXEL: Partial<Record<GPUTextureFormat, number>> = { depth16unorm: 2, rgba16float: 8 };
/** Clusters address their records with 27 bits, in words. */
const MAX_BINDING_BYTES = 2 ** 29;
/** Smaller objects are made too often to ask after each, and are not the ones that fail. */
const WATCHED_BYTES = 2 ** 18;
/** An error whose text changes with every frame must not fill the console. */
const MAX_REPORTS = 32;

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

/** A device, with a count of the memory that the renderer holds on it, and the one place where its errors go. */
export class Gpu {
  readonly device: GPUDevice;
  readonly isSoftware: boolean;
  /** Set if it gave up its device, because something that every frame needs did not fit. */
  isOutOfMemory = false;
  readonly #sizes = new Map<GPUBuffer | GPUTexture, number>();
  readonly #onNotice: (message: string) => void;
  readonly #reported = new Set<string>();
  #bytes = 0;
  #targetBytes = 0;
  #isDisposed = false;

  private constructor(device: GPUDevice, isSoftware: boolean, onNotice: (message: string) => void) {
    this.device = device;
    this.isSoftware = isSoftware;
    this.#onNotice = onNotice;
    // Safari has no `onuncapturederror`.
    device.addEventListener('uncapturederror', this.#onError);
  }

  static async open(onNotice: (message: string) => void): Promise<Gpu> {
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
      onNotice,
    );
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** The part of `bytes` that frames are drawn into. */
  get targetBytes(): number {
    return this.#targetBytes;
  }

  get isDisposed(): boolean {
    return this.#isDisposed;
  }

  get maxStorageBytes(): number {
    return Math.min(this.device.limits.maxBufferSize, this.device.limits.maxStorageBufferBindingSize);
  }

  /** Tells the user and the console, unless they have been told the same. */
  report(message: string): void {
    if (this.#isDisposed || this.#reported.has(message) || this.#reported.size === MAX_REPORTS) return;
    this.#reported.add(message);
    console.error(message);
    this.#onNotice(message);
  }

  /** Every buffer can be written to. */
  buffer(label: string, size: number, usage: GPUBufferUsageFlags): GPUBuffer {
    const rounded = Math.ceil(size / 4) * 4;
    return this.#make(rounded, () =>
      this.device.createBuffer({ label, size: rounded, usage: usage | GPUBufferUsage.COPY_DST }),
    );
  }

  /** A buffer that the caller can do without: undefined if the device refuses it. */
  async tryBuffer(label: string, size: number, usage: GPUBufferUsageFlags): Promise<GPUBuffer | undefined> {
    const { device } = this;
    device.pushErrorScope('validation');
    device.pushErrorScope('out-of-memory');
    const buffer = this.#count(device.createBuffer({ label, size, usage }), size);
    const error = (await Promise.all([this.#popError(), this.#popError()])).find(Boolean);
    if (!error && !this.#isDisposed) return buffer;
    this.release(buffer);
    this.report(`The GPU has no room for more ${label}: ${error?.message}`);
    return undefined;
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

  texture(descriptor: GPUTextureDescriptor & { size: number[] }): GPUTexture {
    const { size, format, sampleCount = 1, mipLevelCount = 1 } = descriptor;
    const texels = size.reduce((product, side) => product * side, sampleCount);
    const withMipmaps = mipLevelCount > 1 ? Math.ceil((texels * 4) / 3) : texels;
    const bytes = withMipmaps * (BYTES_PER_TEXEL[format] ?? 4);
    return this.#make(bytes, () => this.device.createTexture(descriptor));
  }

  release(resource: GPUBuffer | GPUTexture | undefined): void {
    if (!resource) return;
    this.#add(resource, -(this.#sizes.get(resource) ?? 0));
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
    this.#isDisposed = true;
    for (const resource of this.#sizes.keys()) this.release(resource);
    this.device.destroy();
    // Errors of its last frames are still on their way.
    void this.device.lost.then(() => this.device.removeEventListener('uncapturederror', this.#onError));
  }

  readonly #onError = (event: GPUUncapturedErrorEvent): void => {
    // Or the browser would log it too, in every frame.
    event.preventDefault();
    this.report(`The GPU reported an error: ${event.error.message}`);
  };

  #popError(): Promise<GPUError | null> {
    return this.device.popErrorScope().catch(() => null);
  }

  #make<Resource extends GPUBuffer | GPUTexture>(bytes: number, create: () => Resource): Resource {
    if (bytes < WATCHED_BYTES) return this.#count(create(), bytes);
    this.device.pushErrorScope('out-of-memory');
    const resource = create();
    void this.#popError().then((error) => {
      if (!error || this.#isDisposed) return;
      this.report(`The GPU has no room for the ${resource.label}: ${error.message}`);
      this.isOutOfMemory = true;
      this.dispose();
    });
    return this.#count(resource, bytes);
  }

  #count<Resource extends GPUBuffer | GPUTexture>(resource: Resource, bytes: number): Resource {
    this.#sizes.set(resource, bytes);
    this.#add(resource, bytes);
    return resource;
  }

  #add(resource: GPUBuffer | GPUTexture, bytes: number): void {
    this.#bytes += bytes;
    // Only images are uploaded.
    if (resource instanceof GPUTexture && !(resource.usage & GPUTextureUsage.COPY_DST))
      this.#targetBytes += bytes;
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

import { GpuTerrain } from '../render/terrain/gpu-terrain.ts';
import { Renderer, type RendererOptions } from '../render/renderer.ts';

const RECOVERY_ATTEMPTS = 5;
const FIRST_RETRY_MILLISECONDS = 250;
/** So many losses within this time are no accident. */
const [REPEATED_LOSSES, LOSS_MILLISECONDS] = [3, 600_000];
/** After as many steps down, the settings are not what takes the memory. */
const MAX_EXHAUSTIONS = 6;

export interface GraphicsListener {
  /** There is a new renderer, which holds no chunks. If `isStrained`, the same settings would lose it again. */
  restored(isStrained: boolean): void;
  failed(error: Error): void;
}

/** Everything that lives on a GPU device. When the device is lost, all of it is made again. */
export class Graphics {
  renderer: Renderer;
  isLost = false;
  listener: GraphicsListener | undefined;

  readonly #options: RendererOptions;
  #terrain: GpuTerrain | undefined;
  #isTerrainWanted = false;
  #isCompiling = false;
  #isDisposed = false;
  #lossTimes: number[] = [];
  #exhaustions = 0;

  static async create(options: RendererOptions): Promise<Graphics> {
    return new Graphics(options, await Renderer.create(options));
  }

  private constructor(options: RendererOptions, renderer: Renderer) {
    this.#options = options;
    this.renderer = renderer;
    this.#watch();
  }

  get terrain(): GpuTerrain | undefined {
    return this.isLost ? undefined : this.#terrain;
  }

  get isCompilingTerrain(): boolean {
    return this.#isCompiling;
  }

  /** Compiles the terrain shader for the present device, once. Worlds that do not use it never pay for it. */
  prepareTerrain(): void {
    if (this.isLost || this.#isTerrainWanted) return;
    this.#isTerrainWanted = true;
    void this.#compileTerrain(this.renderer);
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#release();
  }

  async #compileTerrain(renderer: Renderer): Promise<void> {
    this.#isCompiling = true;
    const terrain = await GpuTerrain.create(renderer.device).catch((error: unknown) => error as Error);
    if (renderer !== this.renderer || this.isLost || this.#isDisposed) return;
    this.#isCompiling = false;
    if (terrain instanceof GpuTerrain) this.#terrain = terrain;
    else
      this.#options.onNotice(
        `The terrain shader is not available (${terrain.message}); workers make the terrain.`,
      );
  }

  #release(): void {
    this.#terrain?.destroy();
    this.#terrain = undefined;
    this.#isTerrainWanted = this.#isCompiling = false;
    if (!this.isLost) this.renderer.dispose();
    this.isLost = true;
  }

  #watch(): void {
    void this.renderer.device.lost.then(() => (this.#isDisposed ? undefined : this.#recover()));
  }

  async #recover(): Promise<void> {
    this.#release();
    const now = performance.now();
    this.#lossTimes = [...this.#lossTimes.filter((time) => now - time < LOSS_MILLISECONDS), now];
    const { isOutOfMemory } = this.renderer;
    if (isOutOfMemory && ++this.#exhaustions > MAX_EXHAUSTIONS) {
      return this.listener?.failed(
        new Error('The GPU has too little memory. Close other pages, and reload.'),
      );
    }
    for (let attempt = 1; !this.#isDisposed; attempt++) {
      try {
        const renderer = await Renderer.create(this.#options);
        if (this.#isDisposed) return renderer.dispose();
        this.renderer = renderer;
        this.isLost = false;
        this.#watch();
        return this.listener?.restored(isOutOfMemory || this.#lossTimes.length >= REPEATED_LOSSES);
      } catch (cause) {
        if (attempt === RECOVERY_ATTEMPTS) {
          const message = `The GPU device was lost and no new one could be had (${cause}). Reload the page.`;
          return this.listener?.failed(new Error(message, { cause }));
        }
        await new Promise((resolve) => setTimeout(resolve, FIRST_RETRY_MILLISECONDS * 2 ** attempt));
      }
    }
  }
}

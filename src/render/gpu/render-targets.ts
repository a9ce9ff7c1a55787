import { describe } from '../../base/check.ts';
import type { Preset } from '../frame.ts';
import type { Gpu } from './gpu.ts';

/** A software adapter's time goes into pixels, so the light preset draws no more than this there. */
const SOFTWARE_LOW_PIXELS = 854 * 480;
/** However little memory there is, a picture may have this many pixels. */
const LEAST_PIXELS = 640 * 360;

/** The most pixels with which all that a frame is drawn into, shadow maps included, fits in `bytes`. */
export function pixelsWithin(bytes: number, { samples, cascades, shadowSize }: Preset): number {
  // Depth, its copy and its pyramid; and with several samples their colour, resolved twice, and the halo.
  const pixelBytes = 4 * samples + 4 + 0.4 + (samples > 1 ? 4 * samples + 8 + 2.7 : 0);
  return Math.max((bytes - cascades.length * shadowSize ** 2 * 2) / pixelBytes, LEAST_PIXELS);
}

/** The canvas, kept at the size at which it is shown, and the depth and multisampled buffers that go with it. */
export class RenderTargets {
  readonly format: GPUTextureFormat;
  readonly #gpu: Gpu;
  readonly #canvas: HTMLCanvasElement;
  readonly #context: GPUCanvasContext;
  #depth: GPUTexture | undefined;
  #multisampled: GPUTexture | undefined;
  #resolved: GPUTexture | undefined;
  #depthView: GPUTextureView | undefined;
  #fittedTo = '';
  #pixelRatio = 1;

  constructor(gpu: Gpu, canvas: HTMLCanvasElement) {
    if (typeof canvas?.getContext !== 'function') {
      throw new TypeError(`canvas must be a canvas element, but is ${describe(canvas)}.`);
    }
    const context = canvas.getContext('webgpu');
    if (!context)
      throw new Error('The canvas already has a 2D or WebGL context. Give the engine one of its own.');
    const format = navigator.gpu.getPreferredCanvasFormat();
    // Drawing through an sRGB view makes blending and anti-aliasing happen in linear light.
    this.format = `${format}-srgb` as GPUTextureFormat;
    context.configure({ device: gpu.device, format, viewFormats: [this.format], alphaMode: 'opaque' });
    this.#gpu = gpu;
    this.#canvas = canvas;
    this.#context = context;
  }

  get width(): number {
    return this.#canvas.width;
  }

  get height(): number {
    return this.#canvas.height;
  }

  /** Drawn pixels per CSS pixel. */
  get pixelRatio(): number {
    return this.#pixelRatio;
  }

  /** Replaced when the size or the number of samples changes. */
  get depth(): GPUTextureView {
    return this.#depthView!;
  }

  /**
   * Where a multisampled frame ends up; absent when frames are drawn straight to the canvas. Some
   * drivers skip the encoding when samples are resolved into an sRGB view of the canvas itself.
   */
  get resolved(): GPUTexture | undefined {
    return this.#resolved;
  }

  get wasResized(): boolean {
    return this.#fittedTo !== this.#layoutKey();
  }

  /** `scale` shrinks each side further, after all limits. */
  fit({ samples, maxPixels, fine }: Preset, pixelLimit: number, scale: number): void {
    const canvas = this.#canvas;
    // A canvas that is hidden or outside the page keeps the size that it has.
    const isShown = canvas.clientWidth > 0 && canvas.clientHeight > 0;
    const shown = isShown
      ? [canvas.clientWidth, canvas.clientHeight]
      : [canvas.width || 1, canvas.height || 1];
    const pixels = Math.min(this.#gpu.isSoftware && !fine ? SOFTWARE_LOW_PIXELS : maxPixels, pixelLimit);
    this.#pixelRatio = Math.min(
      isShown ? devicePixelRatio : 1,
      Math.sqrt(pixels / (shown[0] * shown[1])),
      this.#gpu.device.limits.maxTextureDimension2D / Math.max(...shown),
    );
    if (isShown) this.#pixelRatio *= scale;
    const [width, height] = shown.map((side) => Math.max(Math.round(side * this.#pixelRatio), 1));
    if (canvas.width !== width || canvas.height !== height) this.#resizeCanvas(width, height);
    this.#fittedTo = this.#layoutKey();

    if (this.#depth?.width === width && this.#depth.height === height && this.#depth.sampleCount === samples)
      return;
    const create = (
      label: string,
      format: GPUTextureFormat,
      usage = 0,
      sampleCount: number = samples,
    ): GPUTexture =>
      this.#gpu.texture({
        label,
        format,
        size: [width, height],
        sampleCount,
        usage: GPUTextureUsage.RENDER_ATTACHMENT | usage,
      });
    this.#gpu.release(this.#depth);
    this.#gpu.release(this.#multisampled);
    this.#gpu.release(this.#resolved);
    this.#depth = create('depth', 'depth32float', GPUTextureUsage.TEXTURE_BINDING);
    this.#depthView = this.#depth.createView();
    this.#multisampled = samples > 1 ? create('multisampled colour', this.format) : undefined;
    this.#resolved =
      samples > 1 ? create('resolved colour', this.format, GPUTextureUsage.TEXTURE_BINDING, 1) : undefined;
  }

  /** What one of the frame's passes draws into. `copy` also gets the colour, if that is multisampled. */
  attachments({ isFirst = false, isLast = false }, copy?: GPUTextureView): GPURenderPassDescriptor {
    const view = this.#multisampled?.createView() ?? this.screen();
    const loadOp = isFirst ? 'clear' : 'load';
    const resolveTarget = isLast ? this.#resolved?.createView() : copy;
    return {
      colorAttachments: [
        { view, resolveTarget, loadOp, storeOp: isLast && resolveTarget ? 'discard' : 'store' },
      ],
      depthStencilAttachment: {
        view: this.depth,
        depthClearValue: 0,
        depthLoadOp: loadOp,
        depthStoreOp: 'store',
      },
    };
  }

  screen(): GPUTextureView {
    return this.#context.getCurrentTexture().createView({ format: this.format });
  }

  dispose(): void {
    // After a lost device, the next renderer may have taken the canvas already.
    if (this.#context.getConfiguration?.()?.device === this.#gpu.device) this.#context.unconfigure();
  }

  #layoutKey(): string {
    const { clientWidth, clientHeight, width, height } = this.#canvas;
    return `${clientWidth} ${clientHeight} ${width} ${height} ${globalThis.devicePixelRatio}`;
  }

  /** A canvas without a CSS size is laid out by its pixels, and would grow with every frame unless it is pinned. */
  #resizeCanvas(width: number, height: number): void {
    const canvas = this.#canvas;
    const { clientWidth, clientHeight } = canvas;
    const { width: cssWidth, height: cssHeight } =
      clientWidth > 0 ? getComputedStyle(canvas) : { width: '', height: '' };
    [canvas.width, canvas.height] = [width, height];
    const hasMoved = (): boolean =>
      canvas.clientWidth !== clientWidth || canvas.clientHeight !== clientHeight;
    if (!clientWidth || !clientHeight) return;
    if (hasMoved()) canvas.style.aspectRatio = `${parseFloat(cssWidth)} / ${parseFloat(cssHeight)}`;
    if (hasMoved()) canvas.style.width = cssWidth;
    if (hasMoved()) canvas.style.height = cssHeight;
  }
}

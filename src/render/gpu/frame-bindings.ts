import type { ReadonlyVec3 } from '../../base/space.ts';
import type { Pixels } from '../../blocks/block-definition.ts';
import { type Daylight, daylightAt } from '../scene/daylight.ts';
import type { Frame, Preset } from '../frame.ts';
import { Derived, type Gpu } from './gpu.ts';
import { createNoiseTexture } from './noise-texture.ts';
import { Cascades, type Casters } from '../scene/cascades.ts';
import { type CameraProjection, frustumPlanes, type Projection } from '../scene/projection.ts';
import type { RenderTargets } from './render-targets.ts';

const MAX_CASCADES = 5;
/** The sizes of `Frame` and `View` in shaders/frame.wgsl. */
const FRAME_FLOATS = 20 * 4 + MAX_CASCADES * 20;
const VIEW_FLOATS = 48;
/** Shaders count whole cycles of this period, so the clock can wrap before it loses precision. */
const CLOCK_SECONDS = 3600;
/** In pixels: more than a rasteriser moves an edge when it rounds corners. Software keeps fewer bits. */
const GROWTH = { hardware: 1 / 100, software: 1 / 14 };
/** How far one sees in a fluid, in blocks. */
const FLUID_SIGHT = 64;
const SEA_SURFACE_DROP = 2 / 16;

/** Per block of fluid: the weaker a channel is in its colour, the faster that channel is lost. */
function absorptionOf(color: readonly number[] = [1, 1, 1]): number[] {
  return color.map((part) => 0.2 * (1 - Math.sqrt(part / (Math.max(...color) || 1))) ** 2);
}

/** What a pass needs to draw from the camera or from one cascade. */
export interface Viewpoint {
  readonly group: GPUBindGroup;
  /** The point that positions are relative to. */
  readonly origin: ReadonlyVec3;
  readonly planes: readonly number[];
  /** The shadow map to draw into; absent for the camera. */
  readonly shadowMap?: GPUTextureView;
  /** Set for a shadow map that serves many frames, and so must hold nothing that moves. */
  readonly isKept?: boolean;
}

/** Bind group 0 of every pass: the frame's uniforms, one view, the noise and the shadow maps. */
export class FrameBindings {
  readonly layout: GPUBindGroupLayout;
  readonly #gpu: Gpu;
  readonly #frame: GPUBuffer;
  readonly #views: GPUBuffer[];
  readonly #noise: [GPUTextureView, GPUSampler];
  readonly #shadowSampler: GPUSampler;
  readonly #noShadows: GPUTextureView;
  readonly #cascades = new Cascades();
  readonly #targets = new Derived<Pick<Viewpoint, 'group' | 'shadowMap'>[]>();
  readonly #daylight = new Derived<Daylight>();
  readonly #values = new Float32Array(FRAME_FLOATS);
  #shadowMaps: GPUTexture | undefined;

  constructor(gpu: Gpu, noise: Pixels[]) {
    const { device } = gpu;
    const { VERTEX, FRAGMENT, COMPUTE } = GPUShaderStage;
    this.#gpu = gpu;
    this.layout = gpu.layout('frame', [
      { visibility: VERTEX | FRAGMENT | COMPUTE, buffer: {} },
      { visibility: VERTEX | FRAGMENT | COMPUTE, buffer: {} },
      { visibility: FRAGMENT, texture: {} },
      { visibility: FRAGMENT, sampler: {} },
      { visibility: FRAGMENT, texture: { sampleType: 'depth', viewDimension: '2d-array' } },
      { visibility: FRAGMENT, sampler: { type: 'comparison' } },
    ]);
    this.#frame = gpu.buffer('frame', FRAME_FLOATS * 4, GPUBufferUsage.UNIFORM);
    this.#views = Array.from({ length: 1 + MAX_CASCADES }, (_, index) =>
      gpu.buffer(`view ${index}`, VIEW_FLOATS * 4, GPUBufferUsage.UNIFORM),
    );
    const smooth = { minFilter: 'linear', magFilter: 'linear' } as const;
    this.#noise = [
      createNoiseTexture(gpu, noise).createView(),
      device.createSampler({
        label: 'noise',
        ...smooth,
        mipmapFilter: 'linear',
        addressModeU: 'repeat',
        addressModeV: 'repeat',
      }),
    ];
    this.#shadowSampler = device.createSampler({ label: 'shadows', ...smooth, compare: 'greater-equal' });
    this.#noShadows = this.#createShadowMaps(1, 1).createView({ dimension: '2d-array' });
  }

  /** Writes the uniforms, and returns the camera's viewpoint followed by those of the cascades that are to be drawn. */
  update(
    frame: Frame,
    preset: Preset,
    projection: CameraProjection,
    targets: RenderTargets,
    fluidColor: readonly number[] | undefined,
    casters: Casters,
  ): Viewpoint[] {
    const { camera, viewDistance, seaLevel = -Infinity, skyExposure, weather } = frame;
    const { origin, halfHeight } = projection;
    const daylight =
      weather?.daylight ?? this.#daylight.get([frame.timeOfDay], () => daylightAt(frame.timeOfDay));
    const forward = camera.forward();
    const cascades = this.#cascades.place(frame, preset, origin, daylight.light, casters);

    const [direct, , , , , ambient] = daylight.colors;
    const exposure = skyExposure * skyExposure;
    const fog = [0, 1, 2].map(
      (part) => (fluidColor?.[part] ?? 0) * ((ambient[part] + direct[part] * 0.4) * exposure * 0.6 + 0.015),
    );
    const cell = origin.map(Math.floor);
    const slope = Math.tan(camera.fov / 2);
    const underground = Math.min(Math.max((seaLevel - origin[1]) / 8, 0), 1);
    // prettier-ignore
    this.#values.set([
      0, 0, 0, frame.seconds % CLOCK_SECONDS,
      ...origin.map((part, axis) => part - cell[axis]), viewDistance,
      ...camera.position.map((part, axis) => part - origin[axis]), Math.max(seaLevel - SEA_SURFACE_DROP - origin[1], -1e30),
      ...camera.right().map((part) => part * slope * camera.aspect), exposure,
      ...camera.up().map((part) => part * slope), underground,
      ...forward, fluidColor ? 1 / FLUID_SIGHT : 1 / (4000 + viewDistance * 1.1) + (weather?.mist ?? 0),
      ...daylight.sun, daylight.day,
      ...daylight.light, daylight.stars,
      ...fog, fluidColor ? 1 : 0,
      ...absorptionOf(fluidColor), frame.wind,
      targets.width, targets.height, projection.depthScale, targets.pixelRatio,
      ...direct, projection.parallel ? camera.distance : 0,
      ...daylight.colors.slice(1).flatMap((color) => [...color, 0]),
      weather?.overcast ?? 0, weather?.frost ?? 0, 1 / preset.shadowSize, cascades.length - 1,
      ...cascades.flatMap(({ matrix, texel, stretch }) => [...matrix, texel, stretch, 0, 0]),
    ]);
    new Int32Array(this.#values.buffer).set(cell);
    this.#gpu.write(this.#frame, 0, this.#values);

    const growth =
      ((2 * halfHeight) / targets.height) * GROWTH[this.#gpu.isSoftware ? 'software' : 'hardware'];
    const bound = this.#targets.get([preset], () => this.#bind(preset));
    const viewpoint = (index: number, view: Projection, isKept?: boolean): Viewpoint => ({
      ...bound[index],
      origin,
      isKept,
      planes: this.#writeView(this.#views[index], view, index === 0 ? growth : 0),
    });
    return [
      viewpoint(0, projection),
      ...cascades.flatMap((view, index) => (view.isDue ? viewpoint(index + 1, view, view.isKept) : [])),
    ];
  }

  #writeView(buffer: GPUBuffer, { matrix, parallel }: Projection, growth: number): number[] {
    const planes = frustumPlanes(matrix);
    const sight = parallel ? [...parallel, 0] : [0, 0, 0, 1];
    this.#gpu.write(buffer, 0, new Float32Array([...matrix, ...planes, ...sight, growth]));
    return planes;
  }

  #bind({ cascades, shadowSize }: Preset): Pick<Viewpoint, 'group' | 'shadowMap'>[] {
    this.#gpu.release(this.#shadowMaps);
    const maps = cascades.length > 0 ? this.#createShadowMaps(shadowSize, cascades.length) : undefined;
    this.#shadowMaps = maps;
    const bind = (view: number, shadows = this.#noShadows): GPUBindGroup =>
      this.#gpu.bind(this.layout, [
        this.#frame,
        this.#views[view],
        ...this.#noise,
        shadows,
        this.#shadowSampler,
      ]);
    return [
      { group: bind(0, maps?.createView({ dimension: '2d-array' })) },
      ...cascades.map((_, index) => ({
        group: bind(1 + index),
        shadowMap: maps!.createView({ dimension: '2d', baseArrayLayer: index }),
      })),
    ];
  }

  #createShadowMaps(size: number, layers: number): GPUTexture {
    return this.#gpu.texture({
      label: 'shadow maps',
      size: [size, size, layers],
      format: 'depth16unorm',
      usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING,
    });
  }
}

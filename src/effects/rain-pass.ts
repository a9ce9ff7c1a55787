import chanceCode from '../../shaders/chance.wgsl?raw';
import rainCode from '../../shaders/rain.wgsl?raw';
import type { ReadonlyVec3 } from '../base/space.ts';
import type { Frame, Quality } from '../render/frame.ts';
import type { Drawing } from '../render/gpu/drawing.ts';
import type { EffectPass, EffectTools } from '../render/passes/effect.ts';
import type { Roofs } from './roofs.ts';

/** In the heaviest rain. */
const DROPS: Readonly<Record<Quality, number>> = { low: 4000, medium: 9000, high: 14_000 };
/** See `Rain` in shaders/rain.wgsl. */
const HEAD_WORDS = 20;
const BOLT_PIECES = 48;
const QUADS_AN_INSTANCE = 64;
/** Drops go round in boxes whose sides divide this. */
const WRAP = 64;

/** What falls from the sky at one moment. */
export interface Shower {
  /** From 0 to 1, like `snow`, the share of it that is flakes. */
  readonly precipitation: number;
  readonly snow: number;
  /** Fewer and slower drops, and no splashes. */
  readonly isCalm: boolean;
  /** Where lightning strikes, and how bright it is now. */
  readonly bolt: ReadonlyVec3;
  readonly flash: number;
}

export interface RainSource {
  readonly roofs: Roofs;
  /** Grows whenever a still engine would show other weather. */
  readonly revision: number;
  shower(): Shower;
}

/** Draws drops, flakes, splashes and lightning in one call. */
export class RainPass implements EffectPass {
  readonly #tools: EffectTools;
  readonly #source: RainSource;
  readonly #layout: GPUBindGroupLayout;
  /** How far the rain and the snow have moved. It is summed up here, so that their speed may change. */
  readonly #travels = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  readonly #head = new Float32Array(HEAD_WORDS);
  #memory: { buffer: GPUBuffer; group: GPUBindGroup } | undefined;
  #pipeline: GPURenderPipeline | undefined;
  #quads = 0;
  #seconds = 0;
  #revision = -1;
  #roofsRevision = -1;

  constructor(tools: EffectTools, source: RainSource) {
    const visibility = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
    this.#tools = tools;
    this.#source = source;
    this.#layout = tools.gpu.layout('rain', [{ visibility, buffer: { type: 'read-only-storage' } }]);
  }

  get isStale(): boolean {
    return this.#revision !== this.#source.revision;
  }

  update({ camera, seconds, wind, quality, fluid, view }: Frame): void {
    const { gpu, pipelines } = this.#tools;
    const { roofs, revision } = this.#source;
    const { precipitation, snow, isCalm, bolt, flash } = this.#source.shower();
    const elapsed = seconds - this.#seconds;
    [this.#seconds, this.#revision, this.#pipeline] = [seconds, revision, undefined];
    if (precipitation === 0 || fluid || view !== 'shaded') return;
    this.#pipeline = pipelines.render('rain', () => ({
      code: chanceCode + rainCode,
      vertex: 'rainVertex',
      fragment: 'rainFragment',
      layouts: [this.#layout],
      mode: 'blend',
    }));
    if (!this.#memory) {
      const buffer = gpu.buffer('rain', HEAD_WORDS * 4 + roofs.heights.byteLength, GPUBufferUsage.STORAGE);
      this.#memory = { buffer, group: gpu.bind(this.#layout, [buffer]) };
    }

    const pace = isCalm ? 0.3 : 1;
    const gale = wind * wind;
    const velocities = [
      [6 * gale, -17 * pace, 3 * gale],
      [5 * gale, -1.5 * pace - gale, 2.5 * gale],
    ];
    // The shader moves a drop by 4, 5 or 6 times this, which keeps it in its place when this wraps.
    this.#travels.forEach((travel, kind) =>
      travel.forEach((part, axis) => (travel[axis] = (part + (velocities[kind][axis] * elapsed) / 5) % WRAP)),
    );
    const drops = Math.ceil(DROPS[quality] * precipitation * (isCalm ? 0.4 : 1));
    const splashes = isCalm ? 0 : Math.floor(drops * 0.14 * (1 - snow));
    this.#quads = BOLT_PIECES + drops + splashes;
    // From outside, drops that crowd around the player would look like a cloud of its own.
    const leastSide = camera.mode === 'first-person' ? 0 : camera.distance > 12 ? WRAP : WRAP / 2;
    // prettier-ignore
    this.#head.set([
      0, 0, 0, snow,
      ...this.#travels[0], drops,
      ...this.#travels[1], splashes,
      ...velocities[0], leastSide,
      ...bolt.map((part, axis) => part - roofs.corner[axis]), flash,
    ]);
    new Int32Array(this.#head.buffer).set(roofs.corner);
    gpu.write(this.#memory.buffer, 0, this.#head);
    if (this.#roofsRevision !== roofs.revision) gpu.write(this.#memory.buffer, HEAD_WORDS * 4, roofs.heights);
    this.#roofsRevision = roofs.revision;
  }

  draw({ pass, tally }: Drawing): void {
    if (!this.#pipeline) return;
    pass.setPipeline(this.#pipeline);
    pass.setBindGroup(1, this.#memory!.group);
    pass.draw(6 * QUADS_AN_INSTANCE, Math.ceil(this.#quads / QUADS_AN_INSTANCE));
    tally.calls++;
  }

  dispose(): void {
    this.#tools.gpu.release(this.#memory?.buffer);
  }
}

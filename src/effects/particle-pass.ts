import chanceCode from '../../shaders/chance.wgsl?raw';
import sharedCode from '../../shaders/particle.wgsl?raw';
import drawCode from '../../shaders/particle-draw.wgsl?raw';
import moveCode from '../../shaders/particle-move.wgsl?raw';
import lightingCode from '../../shaders/lighting.wgsl?raw';
import type { ReadonlyVec3 } from '../base/space.ts';
import type { BlockState } from '../blocks/block-state.ts';
import { srgbToLinear } from '../blocks/color.ts';
import { FULL_SKY } from '../lighting/light-tables.ts';
import type { Frame } from '../render/frame.ts';
import type { Drawing } from '../render/gpu/drawing.ts';
import type { Viewpoint } from '../render/gpu/frame-bindings.ts';
import type { FrameCommands } from '../render/gpu/frame-commands.ts';
import type { EffectPass, EffectTools } from '../render/passes/effect.ts';
import { SHAPES, type Style } from './particle-kinds.ts';

/** See `Burst` and `Particle` in shaders/particle.wgsl. A larger burst takes several slots. */
export const SLOTS = 512;
const PER_SLOT = 32;
const HEAD_WORDS = 32;
const SLOT_WORDS = HEAD_WORDS + 128;
const PARTICLE_BYTES = 48;
/** Where a burst's own cell lies among the 8 × 16 × 8 that its particles can hit. */
const OWN_CELL = [4, 11, 4];
const FLUID_CELL = 15;
const NEIGHBOURS = [0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1];

export interface Burst {
  readonly position: ReadonlyVec3;
  readonly style: Style;
}

/** What outlasts a device. */
export interface ParticleSource {
  /** The pass takes these out. */
  readonly waiting: Burst[];
  /** The particles' own clock. */
  readonly seconds: number;
  blockAt(x: number, y: number, z: number): BlockState;
}

/** The height of what is solid in a cell, in eighths. */
function cellOf({ solid, boxes, fluidLevel }: BlockState): number {
  let top = 0;
  if (solid) for (const { max } of boxes) top = Math.max(top, max[1]);
  return fluidLevel > 0 ? FLUID_CELL : Math.ceil(top * 8);
}

/** Red, green, blue and sky light. A point inside a block, such as one just broken, takes the light beside it. */
function levelsAt({ lightAt }: Frame, [x, y, z]: number[]): number[] {
  const levels = [0, 0, 0, 0];
  const isOpen = (lightAt?.(x, y, z) ?? FULL_SKY) !== 0;
  for (let at = 0; at < (isOpen ? 3 : NEIGHBOURS.length); at += 3) {
    const light = lightAt?.(x + NEIGHBOURS[at], y + NEIGHBOURS[at + 1], z + NEIGHBOURS[at + 2]) ?? FULL_SKY;
    [8, 4, 0, 12].forEach(
      (shift, part) => (levels[part] = Math.max(levels[part], ((light >> shift) & 15) / 15)),
    );
  }
  return levels;
}

/** Writes each burst once. From there on a compute shader moves its particles, and one draw shows them all. */
export class ParticlePass implements EffectPass {
  readonly #tools: EffectTools;
  readonly #source: ParticleSource;
  readonly #moveLayout: GPUBindGroupLayout;
  readonly #drawLayout: GPUBindGroupLayout;
  /** When the last particle of each slot is gone. */
  readonly #ends = new Float64Array(SLOTS).fill(-Infinity);
  readonly #words = new Int32Array(SLOT_WORDS);
  readonly #floats = new Float32Array(this.#words.buffer);
  #memory: { buffers: GPUBuffer[]; moveGroup: GPUBindGroup; drawGroup: GPUBindGroup } | undefined;
  #pipeline: GPURenderPipeline | undefined;
  #slotsInUse = 0;
  #movedAt = 0;
  #serial = 0;

  constructor(tools: EffectTools, source: ParticleSource) {
    const { COMPUTE, VERTEX } = GPUShaderStage;
    const read = { type: 'read-only-storage' } as const;
    this.#tools = tools;
    this.#source = source;
    this.#moveLayout = tools.gpu.layout('moving particles', [
      { visibility: COMPUTE, buffer: read },
      { visibility: COMPUTE, buffer: { type: 'storage' } },
      { visibility: COMPUTE, buffer: {} },
    ]);
    this.#drawLayout = tools.gpu.layout('particles', [
      { visibility: VERTEX, buffer: read },
      { visibility: VERTEX, buffer: read },
    ]);
  }

  get isStale(): boolean {
    const { waiting, seconds } = this.#source;
    return waiting.length > 0 || (this.#slotsInUse > 0 && seconds !== this.#movedAt);
  }

  update(frame: Frame, commands: FrameCommands, viewpoint: Viewpoint): void {
    const { gpu, pipelines, materials } = this.#tools;
    const { waiting, seconds } = this.#source;
    const step = seconds - this.#movedAt;
    this.#movedAt = seconds;
    this.#pipeline = undefined;
    if (waiting.length === 0 && this.#slotsInUse === 0) return;
    const move = pipelines.compute('moveParticles', chanceCode + sharedCode + moveCode, this.#moveLayout);
    this.#pipeline = pipelines.render('particles', () => ({
      code: lightingCode + chanceCode + sharedCode + drawCode,
      vertex: 'particleVertex',
      fragment: 'particleFragment',
      layouts: [materials.layout, this.#drawLayout],
      mode: 'blend',
    }));
    // The first burst waits for the compiler, and is not lost.
    if (!move || !(this.#pipeline || this.#slotsInUse > 0)) return;

    const { buffers, moveGroup } = (this.#memory ??= this.#allocate());
    for (const burst of waiting.splice(0)) this.#start(burst, frame, buffers[0]);
    this.#slotsInUse = this.#ends.findLastIndex((end) => end > seconds) + 1;
    if (this.#slotsInUse === 0) return;
    gpu.write(buffers[2], 0, Float32Array.of(step));
    const pass = commands.computePass('particles');
    pass.setPipeline(move);
    pass.setBindGroup(0, viewpoint.group);
    pass.setBindGroup(1, moveGroup);
    pass.dispatchWorkgroups(this.#slotsInUse);
    pass.end();
  }

  draw({ pass, tally }: Drawing): void {
    if (!this.#pipeline || this.#slotsInUse === 0) return;
    const { materials, pipelines } = this.#tools;
    pass.setPipeline(this.#pipeline);
    pass.setBindGroup(1, materials.group(pipelines.sampler));
    pass.setBindGroup(2, this.#memory!.drawGroup);
    pass.draw(PER_SLOT * 18, this.#slotsInUse);
    tally.calls++;
  }

  dispose(): void {
    for (const buffer of this.#memory?.buffers ?? []) this.#tools.gpu.release(buffer);
  }

  #allocate(): { buffers: GPUBuffer[]; moveGroup: GPUBindGroup; drawGroup: GPUBindGroup } {
    const { gpu } = this.#tools;
    const buffers = [
      gpu.buffer('bursts', SLOTS * SLOT_WORDS * 4, GPUBufferUsage.STORAGE),
      gpu.buffer('particles', SLOTS * PER_SLOT * PARTICLE_BYTES, GPUBufferUsage.STORAGE),
      gpu.buffer('particle step', 16, GPUBufferUsage.UNIFORM),
    ];
    const moveGroup = gpu.bind(this.#moveLayout, buffers);
    return { buffers, moveGroup, drawGroup: gpu.bind(this.#drawLayout, buffers.slice(0, 2)) };
  }

  #start({ position, style }: Burst, frame: Frame, bursts: GPUBuffer): void {
    const [words, ends, { seconds, blockAt }] = [this.#words, this.#ends, this.#source];
    const cell = position.map(Math.floor);
    const corner = cell.map((part, axis) => part - OWN_CELL[axis]);
    const [red, green, blue, alpha] = style.color;
    // prettier-ignore
    this.#floats.set([
      ...position.map((part, axis) => part - corner[axis]), style.spread,
      ...style.velocity, style.speed,
      ...[red, green, blue].map((byte) => srgbToLinear(byte / 255)), alpha / 255,
      ...levelsAt(frame, cell),
      style.size, style.growth, style.seconds, style.gravity,
      style.drag, style.flutter, style.glow, style.blink,
    ], 4);
    for (let row = 0; row < SLOT_WORDS - HEAD_WORDS; row++) {
      let cells = 0;
      for (let x = 0; x < 8; x++)
        cells |= cellOf(blockAt(corner[0] + x, corner[1] + (row >> 3), corner[2] + (row & 7))) << (4 * x);
      words[HEAD_WORDS + row] = cells;
    }
    for (let left = style.count; left > 0; left -= PER_SLOT) {
      // The lowest free slot keeps the draw short. With none free, the burst that is nearest its end gives way.
      const free = ends.findIndex((end) => end <= seconds);
      const slot = free < 0 ? ends.indexOf(Math.min(...ends)) : free;
      ends[slot] = seconds + style.seconds;
      words.set([...corner, ++this.#serial]);
      words.set([Math.min(left, PER_SLOT), SHAPES.indexOf(style.shape), style.block], 28);
      this.#tools.gpu.write(bursts, slot * words.byteLength, words);
    }
  }
}

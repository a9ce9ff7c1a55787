import outlineCode from '../../../shaders/outline.wgsl?raw';
import { parseColor, srgbToLinear } from '../../blocks/color.ts';
import type { Box, Vec3 } from '../../base/space.ts';
import type { Drawing } from '../gpu/drawing.ts';
import type { Frame } from '../frame.ts';
import { Derived, type Gpu } from '../gpu/gpu.ts';
import type { Pipelines } from '../gpu/pipelines.ts';
import type { Outline, Scene } from '../scene/scene.ts';

/** A box is a whole cell, and its two corners relative to that. */
const BOX_WORDS = 9;
const BOX_LAYOUT: GPUVertexBufferLayout = {
  arrayStride: BOX_WORDS * 4,
  stepMode: 'instance',
  attributes: [
    { shaderLocation: 0, offset: 0, format: 'sint32x3' },
    { shaderLocation: 1, offset: 12, format: 'float32x3' },
    { shaderLocation: 2, offset: 24, format: 'float32x3' },
  ],
};
const VERTICES_PER_BOX = 12 * 6;
/** In CSS pixels. */
const LINE_WIDTH = 2;
/** How many chunks on each side of the camera's own get borders. */
const BORDER_REACH = 2;

type Lines = Pick<Outline, 'boxes' | 'color' | 'onTop'>;

interface Entry {
  readonly style: GPUBuffer;
  readonly group: GPUBindGroup;
  instances: GPUBuffer;
  boxes?: readonly Box[];
}

/** The borders of the chunks around one, as long boxes through every other column, whose edges never overlap. */
function bordersAround(chunk: readonly number[], size: number): Lines {
  const boxes: Box[] = [];
  for (let axis = 0; axis < 3; axis++) {
    for (let first = -BORDER_REACH; first <= BORDER_REACH; first += 2) {
      for (let second = -BORDER_REACH; second <= BORDER_REACH; second += 2) {
        const corner = (along: number, across: number): Vec3 =>
          chunk.map(
            (part, index) => (part + [along, first + across, second + across][(index + 3 - axis) % 3]) * size,
          ) as Vec3;
        boxes.push({ min: corner(-BORDER_REACH, 0), max: corner(BORDER_REACH + 1, 1) });
      }
    }
  }
  return { boxes, color: '#ffd84dd0', onTop: false };
}

/** Draws the scene's outlines and the chunk borders. */
export class OutlinePass {
  readonly #gpu: Gpu;
  readonly #pipelines: Pipelines;
  readonly #scene: Scene;
  readonly #layout: GPUBindGroupLayout;
  readonly #entries = new Map<Lines, Entry>();
  readonly #borders = new Derived<Lines>();
  #sceneOutlines = 0;

  constructor(gpu: Gpu, pipelines: Pipelines, scene: Scene) {
    this.#gpu = gpu;
    this.#pipelines = pipelines;
    this.#scene = scene;
    this.#layout = gpu.layout('outline', [
      { visibility: GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT, buffer: {} },
    ]);
  }

  get isStale(): boolean {
    for (const outline of this.#scene.outlines)
      if (this.#entries.get(outline)?.boxes !== outline.boxes) return true;
    return this.#sceneOutlines !== this.#scene.outlines.size;
  }

  update({ camera, chunkBorders: size }: Frame): void {
    const wanted = new Set<Lines>(this.#scene.outlines);
    this.#sceneOutlines = wanted.size;
    if (size > 0) {
      const chunk = camera.position.map((part) => Math.floor(part / size));
      wanted.add(this.#borders.get([...chunk, size], () => bordersAround(chunk, size)));
    }
    for (const [lines, { style, instances }] of this.#entries) {
      if (wanted.has(lines)) continue;
      this.#gpu.release(style);
      this.#gpu.release(instances);
      this.#entries.delete(lines);
    }
    for (const lines of wanted) {
      if (!this.#entries.has(lines)) this.#entries.set(lines, this.#createEntry(lines));
      const entry = this.#entries.get(lines)!;
      if (entry.boxes !== lines.boxes) this.#upload(entry, lines.boxes);
    }
  }

  draw({ pass, tally }: Drawing): void {
    for (const [{ boxes, onTop }, { group, instances }] of this.#entries) {
      if (boxes.length === 0) continue;
      const mode = onTop ? 'overlay' : 'blend';
      const pipeline = this.#pipelines.render(`outline ${mode}`, () => ({
        code: outlineCode,
        vertex: 'outlineVertex',
        fragment: 'outlineFragment',
        layouts: [this.#layout],
        buffers: [BOX_LAYOUT],
        mode,
      }));
      if (!pipeline) continue;
      pass.setPipeline(pipeline);
      pass.setBindGroup(1, group);
      pass.setVertexBuffer(0, instances);
      pass.draw(VERTICES_PER_BOX, boxes.length);
      tally.calls++;
    }
  }

  #createEntry({ color }: Lines): Entry {
    const [red, green, blue, alpha] = parseColor('color', color).map((byte) => byte / 255);
    const premultiplied = [red, green, blue].map((part) => srgbToLinear(part) * alpha);
    const style = this.#gpu.buffer('outline style', 32, GPUBufferUsage.UNIFORM);
    this.#gpu.write(style, 0, Float32Array.of(...premultiplied, alpha, LINE_WIDTH));
    const instances = this.#gpu.buffer('outline boxes', BOX_WORDS * 4, GPUBufferUsage.VERTEX);
    return { style, instances, group: this.#gpu.bind(this.#layout, [style]) };
  }

  #upload(entry: Entry, boxes: readonly Box[]): void {
    const floats = new Float32Array(boxes.length * BOX_WORDS);
    const integers = new Int32Array(floats.buffer);
    boxes.forEach(({ min, max }, index) => {
      const cell = min.map(Math.floor);
      integers.set(cell, index * BOX_WORDS);
      floats.set(
        [...min, ...max].map((part, at) => part - cell[at % 3]),
        index * BOX_WORDS + 3,
      );
    });
    entry.instances = this.#gpu.atLeast(entry.instances, floats.byteLength);
    entry.boxes = boxes;
    this.#gpu.write(entry.instances, 0, floats);
  }
}

import lightingCode from '../../../shaders/lighting.wgsl?raw';
import cullCode from '../../../shaders/mesh-cull.wgsl?raw';
import meshCode from '../../../shaders/mesh.wgsl?raw';
import placementsCode from '../../../shaders/placements.wgsl?raw';
import type { Vec3 } from '../../base/space.ts';
import { type Pixels, type TextureSource, WHITE } from '../../blocks/block-definition.ts';
import type { Mesh } from '../../geometry/mesh.ts';
import type { VertexLayout } from '../../geometry/vertex-layout.ts';
import { FULL_SKY_LIGHT } from '../../meshing/face-record.ts';
import type { Frame } from '../frame.ts';
import type { Drawing } from '../gpu/drawing.ts';
import type { Viewpoint } from '../gpu/frame-bindings.ts';
import type { FrameCommands } from '../gpu/frame-commands.ts';
import { GpuMesh } from '../gpu/gpu-mesh.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Images } from '../gpu/images.ts';
import { MeshTextures } from '../gpu/mesh-textures.ts';
import type { Pipelines, RenderRecipe } from '../gpu/pipelines.ts';
import type { MeshObject } from '../scene/mesh-object.ts';
import {
  type Batch,
  CELL,
  LIGHT,
  type Placements,
  RADIUS,
  RECORD_WORDS,
  UNLIT,
} from '../scene/placements.ts';
import { isBoxInFrustum } from '../scene/projection.ts';
import type { Scene } from '../scene/scene.ts';

type MeshMode = 'solid' | 'shadow' | 'depth' | 'blend';

/** A batch as this frame draws it. */
interface Entry {
  readonly batch: Batch;
  readonly buffers: GpuMesh;
  /** Sub-meshes in a row that have the same image. `draw` is the word at which the indirect draw starts. */
  readonly runs: { readonly image: Pixels; readonly start: number; count: number; draw: number }[];
  readonly listStart: number;
}

/** A list is bound by its offset, which is a multiple of 256 bytes. */
const LIST_ALIGNMENT = 64;
const RIGID_CODE = `fn posed(in: VertexInput, record: u32) -> mat4x3f { return matrixOf(record); }`;

/** The shader's view of a layout, with a default for each attribute that it lacks. */
function attributesCode(layout: VertexLayout): string {
  const read = (name: string, type: string, fallback: number): string =>
    `${type}(${layout.has(name) ? `in.${name}` : fallback})`;
  const isRgb = layout.has('color') && layout.attribute('color').components === 3;
  const color = isRgb ? 'vec4f(vec3f(in.color), 1)' : read('color', 'vec4f', 1);
  const members = [read('position', 'vec3f', 0), read('normal', 'vec3f', 0), read('uv', 'vec2f', 0), color];
  return `${layout.wgsl()}fn attributesOf(in: VertexInput) -> Attributes { return Attributes(${members.join(', ')}); }\n`;
}

/** The brightest of each channel of light just beyond the corners of an object. */
function lightAround(object: MeshObject, lightAt: NonNullable<Frame['lightAt']>): number {
  const { min, max } = object.bounds;
  let brightest = 0;
  for (let corner = 0; corner < 8; corner++) {
    const point = min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] + 0.02 : low - 0.02));
    const light = lightAt(...object.pointAt(point));
    for (let mask = 15; mask <= FULL_SKY_LIGHT; mask <<= 4)
      brightest = (brightest & ~mask) | Math.max(brightest & mask, light & mask);
  }
  return brightest;
}

/**
 * Draws the scene's meshes, each through a pipeline made from its vertex layout. Solid ones are culled by the
 * GPU, and take one draw for each batch and image. Blended ones are sorted, and drawn one by one.
 */
export class MeshPass {
  readonly #gpu: Gpu;
  readonly #pipelines: Pipelines;
  readonly #table: Placements;
  readonly #images: Images;
  readonly #textures: MeshTextures;
  readonly #cullLayout: GPUBindGroupLayout;
  readonly #drawLayout: GPUBindGroupLayout;
  readonly #uploads = new Map<Mesh, { buffers: GpuMesh; state?: string }>();
  /** The records, the lists, and the draws of each viewpoint. */
  readonly #buffers: GPUBuffer[] = [];
  #entries: Entry[] = [];
  /** What a viewpoint's draws start from; see shaders/mesh-cull.wgsl. */
  #drawWords = new Uint32Array(0);
  #drawGroup: GPUBindGroup | undefined;
  /** The buffer of the draws that were culled last. */
  #culled = 0;
  #lightVersion = NaN;

  constructor(gpu: Gpu, pipelines: Pipelines, scene: Scene, images: Images) {
    const { COMPUTE, VERTEX } = GPUShaderStage;
    const written = { visibility: COMPUTE, buffer: { type: 'storage' } } as const;
    const drawn = { visibility: VERTEX, buffer: { type: 'read-only-storage' } } as const;
    this.#gpu = gpu;
    this.#pipelines = pipelines;
    this.#table = scene.placements;
    this.#images = images;
    this.#textures = new MeshTextures(gpu);
    this.#cullLayout = gpu.layout('mesh culling', [{ ...drawn, visibility: COMPUTE }, written, written]);
    this.#drawLayout = gpu.layout('culled meshes', [
      drawn,
      { ...drawn, buffer: { ...drawn.buffer, hasDynamicOffset: true } },
    ]);
  }

  get isStale(): boolean {
    const { changedEnd, batches } = this.#table;
    return changedEnd > 0 || batches.some((batch) => batch && batch.version !== batch.mesh.version);
  }

  update(frame: Frame): void {
    const table = this.#table;
    const words = Array<number>(table.batches.length * 3).fill(0);
    let listStart = 0;
    this.#entries = table.batches.flatMap((batch, index) => {
      if (!batch) return [];
      const entry = this.#prepare(batch, listStart, frame.view === 'wireframe');
      words[index * 3] = words.length;
      for (const run of entry.runs) run.draw = words.push(run.count, 0, run.start, 0, 0) - 5;
      words[index * 3 + 1] = words.length;
      words[index * 3 + 2] = listStart;
      listStart += Math.ceil(batch.objects.size / LIST_ALIGNMENT) * LIST_ALIGNMENT;
      return entry;
    });
    this.#drawWords = Uint32Array.from(words);
    this.#culled = 1;

    const meshes = new Set(this.#entries.map(({ batch }) => batch.mesh));
    for (const [mesh, { buffers }] of this.#uploads) {
      if (meshes.has(mesh)) continue;
      buffers.destroy();
      this.#uploads.delete(mesh);
    }
    this.#textures.keepOnly(new Set(this.#entries.flatMap(({ runs }) => runs.map(({ image }) => image))));

    if (listStart > 0) {
      this.#light(frame);
      const old = this.#buffers[0];
      const records = this.#buffer(0, table.words.byteLength);
      const [start, end] = records === old ? [table.changedStart, table.changedEnd] : [0, Infinity];
      this.#gpu.write(records, start * 4, table.words.subarray(start, end));
      // A binding's size is fixed, and it must fit behind the last list's offset too.
      const size = listStart * 4;
      this.#drawGroup = this.#gpu.bind(this.#drawLayout, [
        records,
        { buffer: this.#buffer(1, size * 2), size },
      ]);
    } else for (const buffer of this.#buffers.splice(0)) this.#gpu.release(buffer);
    table.changedStart = table.words.length;
    table.changedEnd = 0;
  }

  /** Lists what a viewpoint sees. The lists are reused, so call `drawSolid` before culling again. */
  cull(commands: FrameCommands, viewpoint: Viewpoint): void {
    if (this.#entries.length === 0) return;
    const draws = this.#buffer(++this.#culled, this.#drawWords.byteLength);
    this.#gpu.write(draws, 0, this.#drawWords);
    const pipeline = this.#pipelines.compute('cullMeshes', placementsCode + cullCode, this.#cullLayout);
    if (!pipeline) return;
    const { end } = this.#table.ranges;
    const records = { buffer: this.#buffers[0], size: end * RECORD_WORDS * 4 };
    const pass = commands.computePass('culling');
    pass.setBindGroup(0, viewpoint.group);
    pass.setBindGroup(1, this.#gpu.bind(this.#cullLayout, [records, this.#buffers[1], draws]));
    pass.setPipeline(pipeline);
    pass.dispatchWorkgroups(Math.ceil(end / 64));
    pass.end();
  }

  drawSolid(drawing: Drawing): void {
    const { viewpoint } = drawing;
    for (const entry of this.#entries) {
      const { objects, isBlended } = entry.batch;
      // Scenes of many different meshes would otherwise pay for a draw of each, also behind the camera.
      if (isBlended || (objects.size === 1 && !this.#isInView([...objects][0], viewpoint))) continue;
      this.#draw(drawing, entry, viewpoint.shadowMap ? 'shadow' : 'solid');
    }
  }

  /** Farthest first. Each lays down its depth before its colour, so that its own inside does not show through. */
  drawBlended(drawing: Drawing): void {
    const { viewpoint } = drawing;
    const { origin, planes } = viewpoint;
    const blended = this.#entries.flatMap((entry) =>
      [...(entry.batch.isBlended ? entry.batch.objects : [])]
        .filter((object) => this.#isInView(object, viewpoint))
        .map((object) => ({
          entry,
          object,
          // The last plane is the near one, and faces along the view.
          depth: object
            .pointAt(object.bounds.min.map((low, axis) => (low + object.bounds.max[axis]) / 2))
            .reduce((sum, part, axis) => sum + (part - origin[axis]) * planes[20 + axis], 0),
        })),
    );
    for (const { entry, object } of blended.sort((a, b) => b.depth - a.depth)) {
      this.#draw(drawing, entry, 'depth', object);
      this.#draw(drawing, entry, 'blend', object);
    }
  }

  #buffer(index: number, size: number): GPUBuffer {
    const old = this.#buffers[index];
    return (this.#buffers[index] = old
      ? this.#gpu.atLeast(old, size)
      : this.#gpu.buffer('objects', size, GPUBufferUsage.STORAGE | GPUBufferUsage.INDIRECT));
  }

  #prepare(batch: Batch, listStart: number, asLines: boolean): Entry {
    const { mesh, texture = WHITE } = batch;
    const upload = this.#uploads.get(mesh) ?? { buffers: new GpuMesh(this.#gpu) };
    const state = `${mesh.version} ${asLines}`;
    if (upload.state !== state) upload.buffers.upload(mesh, asLines);
    this.#uploads.set(mesh, { ...upload, state });
    if (batch.version !== mesh.version) for (const object of batch.objects) object.set({});
    batch.version = mesh.version;

    const runs: Entry['runs'] = [];
    mesh.subMeshes.forEach((subMesh, index) => {
      const image = this.#images.get(
        Array.isArray(texture) ? (texture[index] ?? WHITE) : (texture as TextureSource),
      );
      const [start, count] = [subMesh.start, subMesh.count].map((indices) =>
        asLines ? 2 * indices : indices,
      );
      const last = runs.at(-1);
      if (last?.image === image && last.start + last.count === start) last.count += count;
      else if (count > 0) runs.push({ image, start, count, draw: 0 });
    });
    return { batch, buffers: upload.buffers, runs, listStart };
  }

  /** An object has the light of the cell that holds its middle. Only if that is rock does it look farther. */
  #light({ lightAt = () => FULL_SKY_LIGHT, lightVersion = NaN, isOpaqueAt }: Frame): void {
    const table = this.#table;
    const { words } = table;
    const isAllDue = lightVersion !== this.#lightVersion;
    const end = isAllDue ? table.ranges.end * RECORD_WORDS : table.changedEnd;
    this.#lightVersion = lightVersion;
    for (let at = isAllDue ? 0 : table.changedStart; at < end; at += RECORD_WORDS) {
      const old = words[at + LIGHT];
      const owner = (isAllDue || old < 0) && table.owners[at / RECORD_WORDS];
      if (!owner) continue;
      const x = words[at + CELL];
      const y = words[at + CELL + 1];
      const z = words[at + CELL + 2];
      // In rock, any move may change its light.
      const light = lightAt(x, y, z) || (isOpaqueAt?.(x, y, z) ? lightAround(owner, lightAt) | UNLIT : 0);
      words[at + LIGHT] = (old & 0xff0000) | light;
      if (words[at + LIGHT] !== old) table.change(at / RECORD_WORDS);
    }
  }

  #isInView({ record }: MeshObject, { origin, planes }: Viewpoint): boolean {
    const { words, floats } = this.#table;
    const at = record * RECORD_WORDS;
    const centre = origin.map((part, axis) => words[at + CELL + axis] + 0.5 - part) as Vec3;
    return floats[at + RADIUS] > 0 && isBoxInFrustum(planes, centre, floats[at + RADIUS]);
  }

  /** Draws the batch's list, or else one object. */
  #draw({ pass, tally }: Drawing, entry: Entry, mode: MeshMode, object?: MeshObject): void {
    const { batch, runs } = entry;
    const label = `mesh ${mode} ${batch.doubleSided} ${batch.isMirrored} ${!batch.skinCode} ${batch.mesh.layout.key}`;
    const pipeline = runs.length > 0 && this.#pipelines.render(label, () => this.#recipe(batch, mode));
    if (!pipeline) return;
    pass.setPipeline(pipeline);
    pass.setBindGroup(2, this.#drawGroup!, [entry.listStart * 4]);
    entry.buffers.bind(pass);
    for (const { image, start, count, draw } of runs) {
      pass.setBindGroup(1, this.#textures.group(image, this.#pipelines.sampler));
      if (object) pass.drawIndexed(count, 1, start, 0, object.record);
      else pass.drawIndexedIndirect(this.#buffers[this.#culled], draw * 4);
      tally.calls++;
    }
  }

  #recipe(batch: Batch, mode: MeshMode): RenderRecipe {
    const { mesh, doubleSided, isMirrored, isBlended, skinCode = RIGID_CODE } = batch;
    const asLines = this.#pipelines.view === 'wireframe';
    return {
      code: attributesCode(mesh.layout) + lightingCode + placementsCode + meshCode + skinCode,
      vertex: 'meshVertex',
      fragment: mode === 'shadow' ? 'meshShadowFragment' : 'meshFragment',
      layouts: [this.#textures.layout, this.#drawLayout],
      buffers: mesh.layout.bufferLayouts(),
      constants: { BLENDED: mode === 'blend', LISTED: !isBlended },
      // A mesh that lies in a face of a block wins against it, however the two were rounded to pixels.
      slopeBias: asLines ? 0 : 0.3,
      primitive: {
        topology: asLines ? 'line-list' : 'triangle-list',
        cullMode: doubleSided || mode === 'shadow' ? 'none' : 'back',
        frontFace: isMirrored ? 'cw' : 'ccw',
      },
      mode,
    };
  }
}

import lightingCode from '../../../shaders/lighting.wgsl?raw';
import meshCode from '../../../shaders/mesh.wgsl?raw';
import placementCode from '../../../shaders/placement.wgsl?raw';
import type { Mesh } from '../../geometry/mesh.ts';
import { columnsOf } from '../../geometry/transform.ts';
import type { VertexLayout } from '../../geometry/vertex-layout.ts';
import { FULL_SKY_LIGHT } from '../../meshing/face-record.ts';
import type { Pixels, TextureSource } from '../../blocks/block-definition.ts';
import { parseColor, srgbToLinear } from '../../blocks/color.ts';
import type { Vec3 } from '../../base/space.ts';
import type { Drawing } from '../gpu/drawing.ts';
import type { Frame } from '../frame.ts';
import { GpuMesh } from '../gpu/gpu-mesh.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { type Images, WHITE } from '../gpu/images.ts';
import { MeshTextures } from '../gpu/mesh-textures.ts';
import type { Pipelines, RenderRecipe } from '../gpu/pipelines.ts';
import { isBoxInFrustum } from '../scene/projection.ts';
import type { MeshObject, Scene } from '../scene/scene.ts';

type MeshMode = 'solid' | 'shadow' | 'depth' | 'blend';

/** An object as it was last drawn. */
interface Entry {
  readonly buffers: GpuMesh;
  readonly mesh: Mesh;
  readonly version: number;
  readonly asLines: boolean;
  readonly settings: MeshObject['settings'];
  /** One for each sub-mesh. */
  readonly images: readonly Pixels[];
  readonly centre: Vec3;
  readonly radius: number;
  readonly isBlended: boolean;
  readonly isMirrored: boolean;
}

/** The shader's view of a layout, with a default for each attribute that it lacks. */
function attributesCode(layout: VertexLayout): string {
  const read = (name: string, type: string, fallback: number): string =>
    `${type}(${layout.has(name) ? `in.${name}` : fallback})`;
  const isRgb = layout.has('color') && layout.attribute('color').components === 3;
  const color = isRgb ? 'vec4f(vec3f(in.color), 1)' : read('color', 'vec4f', 1);
  const members = [read('position', 'vec3f', 0), read('normal', 'vec3f', 0), read('uv', 'vec2f', 0), color];
  return `${layout.wgsl()}fn attributesOf(in: VertexInput) -> Attributes { return Attributes(${members.join(', ')}); }\n`;
}

/** The brightest light at the middle of a mesh and around it, since a mesh often lies partly in the ground. */
function lightAround([x, y, z]: Vec3, radius: number, lightAt: Frame['lightAt']): number[] {
  const reach = radius + 1;
  // prettier-ignore
  const lights = lightAt
    ? [lightAt(x, y, z), lightAt(x, y + reach, z), ...[-reach, reach].flatMap((by) => [lightAt(x + by, y, z), lightAt(x, y, z + by)])]
    : [FULL_SKY_LIGHT];
  return [8, 4, 0, 12].map((shift) => Math.max(...lights.map((light) => (light >> shift) & 15)) / 15);
}

/** Draws the scene's meshes, each through a pipeline made from its vertex layout. */
export class MeshPass {
  readonly #gpu: Gpu;
  readonly #pipelines: Pipelines;
  readonly #scene: Scene;
  readonly #images: Images;
  readonly #placementLayout: GPUBindGroupLayout;
  readonly #textures: MeshTextures;
  readonly #entries = new Map<MeshObject, Entry>();

  constructor(
    gpu: Gpu,
    pipelines: Pipelines,
    scene: Scene,
    images: Images,
    placementLayout: GPUBindGroupLayout,
  ) {
    this.#gpu = gpu;
    this.#pipelines = pipelines;
    this.#scene = scene;
    this.#images = images;
    this.#placementLayout = placementLayout;
    this.#textures = new MeshTextures(gpu);
  }

  get isStale(): boolean {
    for (const object of this.#scene.meshes) {
      const entry = this.#entries.get(object);
      if (entry?.mesh !== object.mesh || entry.version !== object.mesh.version) return true;
      if (entry.settings !== object.settings) return true;
    }
    return this.#entries.size !== this.#scene.meshes.size;
  }

  update(frame: Frame): void {
    for (const [object, { buffers }] of this.#entries) {
      if (this.#scene.meshes.has(object)) continue;
      buffers.destroy();
      this.#entries.delete(object);
    }
    for (const object of this.#scene.meshes) this.#entries.set(object, this.#refresh(object, frame));
    this.#textures.keepOnly(new Set([...this.#entries.values()].flatMap(({ images }) => images)));
  }

  drawSolid(drawing: Drawing): void {
    for (const entry of this.#entries.values()) {
      if (!entry.isBlended) this.#draw(drawing, entry, drawing.viewpoint.shadowMap ? 'shadow' : 'solid');
    }
  }

  /** Farthest first. Each lays down its depth before its colour, so that its own inside does not show through. */
  drawBlended(drawing: Drawing): void {
    const { origin, planes } = drawing.viewpoint;
    // The last plane is the near one, and faces along the view.
    const depthOf = ({ centre }: Entry): number =>
      centre.reduce((sum, part, axis) => sum + (part - origin[axis]) * planes[20 + axis], 0);
    const blended = [...this.#entries.values()].filter(({ isBlended }) => isBlended);
    for (const entry of blended.sort((a, b) => depthOf(b) - depthOf(a))) {
      this.#draw(drawing, entry, 'depth');
      this.#draw(drawing, entry, 'blend');
    }
  }

  #refresh(object: MeshObject, frame: Frame): Entry {
    const { mesh, settings } = object;
    const { position, rotation, scale, texture = WHITE } = settings;
    const old = this.#entries.get(object);
    const buffers = old?.buffers ?? new GpuMesh(this.#gpu, this.#placementLayout);
    const asLines = frame.view === 'wireframe';
    if (old?.mesh !== mesh || old.version !== mesh.version || old.asLines !== asLines)
      buffers.upload(mesh, asLines);

    const axes = columnsOf({ rotation, scale }).slice(0, 3);
    const matrix = Float32Array.from(axes.flatMap((axis) => [...axis, 0]));
    const { min, max } = mesh.bounds;
    const centre = position.map((start, part) =>
      axes.reduce((sum, axis, index) => sum + (axis[part] * (min[index] + max[index])) / 2, start),
    ) as Vec3;
    const radius = Math.hypot(...scale.map((factor, axis) => (max[axis] - min[axis]) * factor)) / 2;
    const color = parseColor('color', settings.color).map((byte, part) =>
      part < 3 ? srgbToLinear(byte / 255) : byte / 255,
    );
    buffers.place(position, matrix, [...color, ...lightAround(centre, radius, frame.lightAt)]);

    const sourceOf = (index: number): TextureSource =>
      Array.isArray(texture) ? (texture[index] ?? WHITE) : (texture as TextureSource);
    const images = mesh.subMeshes.map((_, index) => this.#images.get(sourceOf(index)));
    const [isBlended, isMirrored] = [color[3] < 1, scale[0] * scale[1] * scale[2] < 0];
    return {
      buffers,
      mesh,
      version: mesh.version,
      asLines,
      settings,
      images,
      centre,
      radius,
      isBlended,
      isMirrored,
    };
  }

  #draw(drawing: Drawing, entry: Entry, mode: MeshMode): void {
    const { pass, viewpoint } = drawing;
    const centre = entry.centre.map((part, axis) => part - viewpoint.origin[axis]) as Vec3;
    if (entry.mesh.triangleCount === 0 || !isBoxInFrustum(viewpoint.planes, centre, entry.radius)) return;
    const label = `mesh ${mode} ${entry.settings.doubleSided} ${entry.isMirrored} ${entry.mesh.layout.key}`;
    const pipeline = this.#pipelines.render(label, () => this.#recipe(entry, mode));
    if (!pipeline) return;
    pass.setPipeline(pipeline);
    entry.buffers.subMeshes.forEach((subMesh, index) => {
      pass.setBindGroup(1, this.#textures.group(entry.images[index], this.#pipelines.sampler));
      entry.buffers.draw(drawing, subMesh);
    });
  }

  #recipe({ mesh: { layout }, settings, asLines, isMirrored }: Entry, mode: MeshMode): RenderRecipe {
    return {
      code: attributesCode(layout) + lightingCode + placementCode + meshCode,
      vertex: 'meshVertex',
      fragment: mode === 'shadow' ? 'meshShadowFragment' : 'meshFragment',
      layouts: [this.#textures.layout, this.#placementLayout],
      buffers: layout.bufferLayouts(),
      constants: { BLENDED: mode === 'blend' },
      // A mesh that lies in a face of a block wins against it, however the two were rounded to pixels.
      slopeBias: asLines ? 0 : 0.3,
      primitive: {
        topology: asLines ? 'line-list' : 'triangle-list',
        cullMode: settings.doubleSided || mode === 'shadow' ? 'none' : 'back',
        frontFace: isMirrored ? 'cw' : 'ccw',
      },
      mode,
    };
  }
}

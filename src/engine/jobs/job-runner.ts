import { LightTables } from '../../lighting/light-tables.ts';
import { SectionLighter, type Surroundings } from '../../lighting/section-light.ts';
import { meshCaps } from '../../meshing/caps.ts';
import type { ChunkMesh } from '../../meshing/face-record.ts';
import { type Mesher, startMesher } from '../../meshing/mesher.ts';
import { type ChunkGeometry, prepareGeometry } from '../../render/chunks/chunk-geometry.ts';
import { builtInGenerator } from '../../terrain/built-in.ts';
import { applyCoarseEdits } from '../../terrain/coarse-edits.ts';
import type { TerrainGenerator, VolumeRequest } from '../../terrain/generator.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import { chunkCorners } from '../../voxels/boxes.ts';
import { CellPacker, type CellsAt } from '../../voxels/packed-cells.ts';
import { copyCube, unpackPadded } from '../../voxels/padding.ts';
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import {
  type JobKind,
  type JobResults,
  type Jobs,
  type MeshOptions,
  type StageTimes,
  type Volume,
  zeroStageTimes,
} from './job.ts';

const PADDED = 34;
/** Ambient occlusion nearly doubles the quads, and from here on it is too far away to see. */
const FIRST_STEP_WITHOUT_AO = 4;

/** The heavy stages of the pipeline. Each worker has one, and so has the main thread, for edits that cannot wait. */
export class JobRunner {
  readonly tables: LightTables;
  /** Added up over all work done so far. */
  times: StageTimes = zeroStageTimes();

  readonly #blocks: BlockRegistry;
  /** Made when first needed, by kind and ambient occlusion. */
  readonly #meshers = new Map<string, Mesher>();
  readonly #lighter: SectionLighter;
  readonly #packer = new CellPacker();
  readonly #voxels = new Uint16Array(PADDED ** 3);
  #light: Uint16Array = new Uint16Array();
  readonly #chunkVoxels = new Uint16Array(PADDED ** 3);
  readonly #chunkLight = new Uint16Array(PADDED ** 3);
  #generator: { key: string; instance: TerrainGenerator } | undefined;
  #lapStart = 0;

  constructor(blocks: BlockRegistry) {
    this.#blocks = blocks;
    this.tables = new LightTables(blocks);
    this.#lighter = new SectionLighter(this.tables);
  }

  run<Kind extends JobKind>(kind: Kind, job: Jobs[Kind]): JobResults[Kind] {
    this.tables.update();
    this.#lapStart = performance.now();
    const handlers: { [Name in JobKind]: (job: Jobs[Name]) => JobResults[Name] } = {
      pack: (pack) => this.#pack(pack),
      near: (near) => this.#near(near),
      far: (far) => this.#far(far),
    };
    return handlers[kind](job);
  }

  /** Meshes one chunk from stored blocks and light; undefined if some of either is missing. */
  meshStored(origin: Vec3, options: MeshOptions, blocksAt: CellsAt, lightAt: CellsAt): ChunkMesh | undefined {
    this.#lapStart = performance.now();
    const { chunkSize: size } = options;
    const [voxels, light] = this.#chunkArrays(size);
    const isKnown =
      unpackPadded(this.#packer, blocksAt, origin, size, voxels) &&
      unpackPadded(this.#packer, lightAt, origin, size, light);
    this.#lap('padding');
    const mesh = isKnown ? this.#mesherFor(options).mesh({ size, voxels, light }) : undefined;
    this.#lap('meshing');
    return mesh;
  }

  /** Meshes some chunks of a section, given by their corners in it, with light computed from scratch. */
  meshAfresh(surroundings: Surroundings, corners: readonly Vec3[], options: MeshOptions): ChunkMesh[] {
    this.#lapStart = performance.now();
    this.#unpackAndLight(surroundings);
    return corners.map((corner) => this.#meshPart(corner, options));
  }

  capsOfStored(origin: Vec3, blocksAt: CellsAt): ChunkGeometry | undefined {
    return unpackPadded(this.#packer, blocksAt, origin, 32, this.#voxels)
      ? this.#capsOf(this.#voxels)
      : undefined;
  }

  /** Whether WebAssembly may run here. Without it the culled mesher stands in for the greedy one. */
  get hasKernels(): boolean {
    return this.#packer.hasKernel;
  }

  geometryOf(mesh: ChunkMesh): ChunkGeometry | undefined {
    return mesh.quadCount > 0 ? prepareGeometry(mesh) : undefined;
  }

  #pack({ request, volume }: Jobs['pack']): JobResults['pack'] {
    const blocks = this.#packer.pack(this.#cellsOf(request, volume));
    this.#lap('padding');
    return { blocks };
  }

  #near({ surroundings, options }: Jobs['near']): JobResults['near'] {
    this.#unpackAndLight(surroundings);
    const light = this.#packer.pack(this.#light, PADDED);
    this.#lap('padding');
    if (surroundings.blocks[13] === 0) return { light, chunks: [], caps: undefined };

    const chunks: (ChunkGeometry | undefined)[] = [];
    for (const corner of chunkCorners(options.chunkSize))
      chunks.push(this.geometryOf(this.#meshPart(corner, options)));
    const caps = options.caps ? this.#capsOf(this.#voxels) : undefined;
    this.#lap('meshing');
    return { light, chunks, caps };
  }

  #unpackAndLight(surroundings: Surroundings): void {
    const blocksAt: CellsAt = (x, y, z) => surroundings.blocks[13 + x + 3 * z + 9 * y];
    unpackPadded(this.#packer, blocksAt, [0, 0, 0], 32, this.#voxels);
    this.#lap('padding');
    this.#light = this.#lighter.compute(surroundings);
    this.#lap('light');
  }

  #meshPart(corner: ReadonlyVec3, options: MeshOptions): ChunkMesh {
    const { chunkSize: size } = options;
    const [voxels, light] = size === 32 ? [this.#voxels, this.#light] : this.#chunkArrays(size);
    if (size < 32) {
      copyCube(this.#voxels, PADDED, corner, size + 2, voxels);
      copyCube(this.#light, PADDED, corner, size + 2, light);
      this.#lap('padding');
    }
    const mesh = this.#mesherFor(options).mesh({ size, voxels, light });
    this.#lap('meshing');
    return mesh;
  }

  #far({ request, volume, edits, options }: Jobs['far']): JobResults['far'] {
    const voxels = this.#cellsOf(request, volume);
    const light = applyCoarseEdits(request, voxels, edits, this.#blocks);
    this.#lap('padding');
    const ambientOcclusion = options.ambientOcclusion && request.step < FIRST_STEP_WITHOUT_AO;
    const mesher = this.#mesherFor({ mesher: 'greedy', ambientOcclusion });
    const geometry = this.geometryOf(mesher.mesh({ size: 32, voxels, light }));
    const caps = this.#capsOf(voxels);
    const isSolid = !geometry && this.#isAllRock(voxels);
    this.#lap('meshing');
    return { chunks: [geometry], caps, isSolid };
  }

  #cellsOf(request: VolumeRequest, volume: Volume): Uint16Array {
    if (volume instanceof Uint16Array) return volume;
    const voxels = this.#voxels.subarray(0, request.size ** 3);
    if (typeof volume === 'number') return voxels.fill(volume);
    if (volume instanceof Uint8Array) return (voxels.set(volume), voxels);
    const key = JSON.stringify(volume);
    if (this.#generator?.key !== key) this.#generator = { key, instance: builtInGenerator(volume)! };
    void this.#generator.instance.generate(request, voxels.fill(0), this.#blocks);
    this.#lap('generation');
    return voxels;
  }

  #isAllRock(voxels: Uint16Array): boolean {
    const { stops } = this.tables;
    for (let index = voxels.length - 1; index >= 0; index--) if (!stops[voxels[index]]) return false;
    return true;
  }

  #capsOf(voxels: Uint16Array): ChunkGeometry | undefined {
    return this.geometryOf(meshCaps({ size: 32, voxels }, this.#blocks));
  }

  #chunkArrays(size: number): Uint16Array[] {
    return [this.#chunkVoxels, this.#chunkLight].map((cells) => cells.subarray(0, (size + 2) ** 3));
  }

  #mesherFor({ mesher: kind, ambientOcclusion }: Pick<MeshOptions, 'mesher' | 'ambientOcclusion'>): Mesher {
    const key = `${kind} ${ambientOcclusion}`;
    let mesher = this.#meshers.get(key);
    if (mesher) return mesher;
    mesher = startMesher(
      kind === 'greedy' && !this.hasKernels ? 'culled' : kind,
      this.#blocks,
      ambientOcclusion,
    );
    this.#meshers.set(key, mesher);
    return mesher;
  }

  #lap(stage: keyof StageTimes): void {
    const now = performance.now();
    this.times[stage] += now - this.#lapStart;
    this.#lapStart = now;
  }
}

import { chunkToMesh } from '../geometry/chunk-to-mesh.ts';
import type { ChunkMesh } from '../meshing/face-record.ts';
import { createMesher } from '../meshing/mesher.ts';
import type { TextureSource } from '../blocks/block-definition.ts';
import { BlockRegistry } from '../blocks/block-registry.ts';
import type { BlockState } from '../blocks/block-state.ts';
import { formatColor } from '../blocks/color.ts';
import type { Vec3 } from '../base/space.ts';
import { brickOrigin, registerPalette, type VoxelModel } from '../voxels/voxel-model.ts';
import { toLinear } from './block-looks.ts';
import { GrowingArray } from './growing-array.ts';
import { checkLimit, FORMAT_LIMITS } from './limits.ts';
import { checkPack, type ResourcePack } from './packs/pack.ts';
import { progressBetween, type ProgressListener } from './reading.ts';

const CHUNK_SIZE = 32;
const PADDED_SIZE = CHUNK_SIZE + 2;

/** All the faces that one material can draw. Blocks that differ only in colour share a surface. */
export class Surface {
  readonly positions = new GrowingArray(Float32Array);
  readonly normals = new GrowingArray(Float32Array);
  readonly uvs = new GrowingArray(Float32Array);
  /** Linear RGB. */
  readonly colors = new GrowingArray(Float32Array);
  readonly indices = new GrowingArray(Uint32Array);
  /** The first of its blocks; all have the same transparency, alpha and light. */
  readonly block: BlockState;
  readonly texture: TextureSource | undefined;

  constructor(block: BlockState, texture: TextureSource | undefined) {
    this.block = block;
    this.texture = texture;
  }
}

interface PlacedChunk {
  readonly origin: Vec3;
  readonly faces: ChunkMesh;
}

/** Meshes a model with merged faces, one unit a voxel. */
export async function surfacesOf(
  model: VoxelModel,
  pack?: ResourcePack,
  onProgress?: ProgressListener,
): Promise<Surface[]> {
  const blocks = new BlockRegistry();
  if (pack !== undefined) blocks.skin = (await import('./packs/pack-skin.ts')).skinOf(checkPack(pack));
  const chunks = await meshChunks(model, blocks, progressBetween(onProgress, 0, 0.5));
  const sorter = new SurfaceSorter(blocks);
  chunks.forEach((chunk, index) => {
    sorter.add(chunk);
    onProgress?.(0.5 + (0.5 * (index + 1)) / chunks.length);
  });
  return [...sorter.surfaces.values()];
}

/** Face records are small, so all are counted before any becomes vertices. */
async function meshChunks(
  model: VoxelModel,
  blocks: BlockRegistry,
  onProgress: ProgressListener,
): Promise<PlacedChunk[]> {
  const ids = registerPalette(model, blocks);
  const mesher = await createMesher('greedy', { blocks, ambientOcclusion: false });
  const corners = [...model.toData().bricks.keys()].map(
    (key) => brickOrigin(key).map((place) => place - (place % CHUNK_SIZE)) as Vec3,
  );
  const origins = [...new Map(corners.map((corner) => [corner.join(), corner])).values()];
  const voxels = new Uint16Array(PADDED_SIZE ** 3);
  let quads = 0;
  return origins.map((origin, done) => {
    let index = 0;
    for (let y = origin[1] - 1; y <= origin[1] + CHUNK_SIZE; y++) {
      for (let z = origin[2] - 1; z <= origin[2] + CHUNK_SIZE; z++) {
        for (let x = origin[0] - 1; x <= origin[0] + CHUNK_SIZE; x++)
          voxels[index++] = ids[model.get(x, y, z)];
      }
    }
    const faces = mesher.mesh({ size: CHUNK_SIZE, voxels });
    checkLimit((quads += faces.quadCount), FORMAT_LIMITS.quads, 'faces after merging');
    onProgress((done + 1) / origins.length);
    return { origin, faces };
  });
}

/** A mesh shows no animation. */
function firstFrame(strip: TextureSource | undefined): TextureSource | undefined {
  if (typeof strip !== 'object' || strip.height <= strip.width) return strip;
  return { width: strip.width, height: strip.width, data: strip.data.subarray(0, strip.width ** 2 * 4) };
}

class SurfaceSorter {
  readonly surfaces = new Map<string, Surface>();
  readonly #blocks: BlockRegistry;
  readonly #textureNumbers = new Map<TextureSource | undefined, number>();
  /** By block id × 8 + face. */
  readonly #targets = new Map<number, { surface: Surface; color: number[] }>();

  constructor(blocks: BlockRegistry) {
    this.#blocks = blocks;
  }

  add({ origin, faces }: PlacedChunk): void {
    if (faces.quadCount === 0) return;
    const mesh = chunkToMesh(faces, this.#blocks);
    const [positions, normals, uvs, sources] = ['position', 'normal', 'uv', 'surface'].map((name) =>
      mesh.getAttribute(name),
    );
    const placed = new Int32Array(mesh.vertexCount).fill(-1);
    for (const vertex of mesh.indices) {
      const { surface, color } = this.#targetOf(sources[vertex * 2], sources[vertex * 2 + 1] & 7);
      if (placed[vertex] < 0) {
        placed[vertex] = surface.positions.length / 3;
        for (let axis = 0; axis < 3; axis++) {
          surface.positions.push(origin[axis] + positions[vertex * 3 + axis]);
          surface.normals.push(normals[vertex * 3 + axis]);
          surface.colors.push(color[axis]);
        }
        for (let part = 0; part < 2; part++) surface.uvs.push(uvs[vertex * 2 + part]);
      }
      surface.indices.push(placed[vertex]);
    }
  }

  #targetOf(id: number, face: number): { surface: Surface; color: number[] } {
    let target = this.#targets.get(id * 8 + face);
    if (target) return target;
    const block = this.#blocks.skin(this.#blocks.get(id));
    const texture = block.textures?.[face];
    if (!this.#textureNumbers.has(texture)) this.#textureNumbers.set(texture, this.#textureNumbers.size);
    const glow = Math.max(...block.light) > 0 && [formatColor(block.color), ...block.light];
    const key = [this.#textureNumbers.get(texture), block.transparency, block.color[3], glow].join();
    if (!this.surfaces.has(key))
      this.surfaces.set(
        key,
        new Surface(block, block.definition.frameSeconds ? firstFrame(texture) : texture),
      );
    target = { surface: this.surfaces.get(key)!, color: block.color.slice(0, 3).map(toLinear) };
    this.#targets.set(id * 8 + face, target);
    return target;
  }
}

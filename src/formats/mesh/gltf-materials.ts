import type { GLTF } from '@gltf-transform/core';
import type { VoxelMaterial } from '../../geometry/surface-colors.ts';
import type { Pixels } from '../../blocks/block-definition.ts';
import { linearToSrgb } from '../../blocks/color.ts';
import { bytesOfSpan, type GltfFile, loadUri } from './gltf-file.ts';
import type { SideFiles } from './side-files.ts';

const CLAMP_TO_EDGE = 33071;
/** Sampling repeats, so exactly 1 would show the opposite edge. */
const LAST_TEXEL = 0.99999;
/** Where a blended texture is clearer than this, it leaves no voxel. */
const BLEND_CUTOFF = 0.1;

interface TextureTransform {
  readonly offset?: readonly number[];
  readonly scale?: readonly number[];
  readonly rotation?: number;
  readonly texCoord?: number;
}

export interface GltfMaterial {
  readonly look: VoxelMaterial;
  readonly uvAttribute: string;
  /** Turns a vertex's uv into the place in the texture. */
  placeUv(uv: number[]): void;
}

/** A material's base colour. A primitive without one is given `{}`, which is white. */
export async function readMaterial(
  material: GLTF.IMaterial,
  file: GltfFile,
  files: SideFiles,
): Promise<GltfMaterial> {
  const older = material.extensions?.KHR_materials_pbrSpecularGlossiness as
    { diffuseFactor?: number[]; diffuseTexture?: GLTF.ITextureInfo } | undefined;
  const {
    baseColorFactor = older?.diffuseFactor ?? [1, 1, 1, 1],
    baseColorTexture: info = older?.diffuseTexture,
  } = material.pbrMetallicRoughness ?? {};
  const [r, g, b, alpha] = baseColorFactor.map((part) => Math.min(1, Math.max(0, part)));
  const { alphaMode = 'OPAQUE', alphaCutoff = 0.5 } = material;
  const texture = info && file.json.textures![info.index];
  const { wrapS, wrapT } = file.json.samplers?.[texture?.sampler ?? -1] ?? {};
  const transform = (info?.extensions?.KHR_texture_transform ?? {}) as TextureTransform;
  const { offset = [0, 0], scale = [1, 1], rotation = 0, texCoord = info?.texCoord ?? 0 } = transform;
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const wrap = (value: number, mode?: number): number =>
    mode === CLAMP_TO_EDGE ? Math.min(LAST_TEXEL, Math.max(0, value)) : value;

  return {
    look: {
      color: [...[r, g, b].map((part) => Math.min(1, linearToSrgb(part))), alphaMode === 'BLEND' ? alpha : 1],
      texture: texture && (await readTexture(texture, file, files)),
      alphaCutoff: { OPAQUE: 0, MASK: Math.min(1, alphaCutoff), BLEND: BLEND_CUTOFF }[alphaMode],
    },
    uvAttribute: `TEXCOORD_${texCoord}`,
    placeUv(uv): void {
      const u = uv[0] * scale[0];
      const v = uv[1] * scale[1];
      uv[0] = wrap(offset[0] + cos * u + sin * v, wrapS);
      uv[1] = wrap(offset[1] - sin * u + cos * v, wrapT);
    },
  };
}

async function readTexture(
  { source }: GLTF.ITexture,
  file: GltfFile,
  files: SideFiles,
): Promise<Pixels | undefined> {
  if (source === undefined) {
    files.warnings.add("A texture's colours are missing, because it is neither PNG nor JPEG.");
    return undefined;
  }
  const { uri, bufferView } = file.json.images![source];
  const name = uri === undefined || uri.startsWith('data:') ? `Image ${source}` : uri;
  return files.texture(name, async () =>
    uri === undefined ? bytesOfSpan(file, file.json.bufferViews![bufferView!]) : loadUri(uri, files),
  );
}

import type { Document, GLTF, Primitive } from '@gltf-transform/core';
import type { Pixels } from '../../blocks/block-definition.ts';
import { linearToSrgb } from '../../blocks/color.ts';
import type { TextureWrap } from '../../geometry/surface-colors.ts';
import { bytesOfSpan, type GltfFile, loadUri } from './gltf-file.ts';
import type { SideFiles } from './side-files.ts';
import type { Surface } from './triangle-soup.ts';

const WRAPS: Readonly<Record<number, TextureWrap>> = { 33071: 'clamp', 33648: 'mirror' };
/** Where a blended texture is clearer than this, it leaves no voxel. */
const BLEND_CUTOFF = 0.1;
/** A blended texture that is fuller than this is solid with soft edges, like a leaf. */
const NEARLY_OPAQUE = 0.8;
/** Clear glass shows by refraction, which blocks do not have, so it keeps some body. */
const CLEAREST_GLASS = 0.3;

interface TextureTransform {
  readonly offset?: readonly number[];
  readonly scale?: readonly number[];
  readonly rotation?: number;
  readonly texCoord?: number;
}

export interface GltfMaterial extends Surface {
  readonly uvAttribute: string;
  readonly doubleSided: boolean;
}

const toUnit = (value: number): number => Math.min(1, Math.max(0, value || 0));

/** Reads each material once. A primitive without one is white. */
export function materialReader(
  document: Document,
  file: GltfFile,
  files: SideFiles,
): (primitive: Primitive) => Promise<GltfMaterial> {
  const listed = document.getRoot().listMaterials();
  const numbers = new Map(listed.map((material, index) => [material, index]));
  const materials = new Map<number, GltfMaterial>();
  return async (primitive) => {
    const number = numbers.get(primitive.getMaterial()!) ?? -1;
    if (!materials.has(number))
      materials.set(number, await readMaterial(file.json.materials?.[number] ?? {}, file, files));
    return materials.get(number)!;
  };
}

/** A material's base colour. */
async function readMaterial(
  material: GLTF.IMaterial,
  file: GltfFile,
  files: SideFiles,
): Promise<GltfMaterial> {
  const { KHR_materials_pbrSpecularGlossiness: older, KHR_materials_transmission: glass } =
    (material.extensions ?? {}) as Partial<
      Record<
        string,
        { diffuseFactor?: number[]; diffuseTexture?: GLTF.ITextureInfo; transmissionFactor?: number }
      >
    >;
  const {
    baseColorFactor = older?.diffuseFactor ?? [1, 1, 1, 1],
    baseColorTexture: info = older?.diffuseTexture,
  } = material.pbrMetallicRoughness ?? {};
  const [r, g, b, alpha = 1] = baseColorFactor.map(toUnit);
  const { alphaMode = 'OPAQUE', alphaCutoff = 0.5 } = material;
  const entry = info && file.json.textures![info.index];
  const texture = entry && (await readTexture(entry, file, files));
  const { wrapS, wrapT } = file.json.samplers?.[entry?.sampler ?? -1] ?? {};
  const transform = (info?.extensions?.KHR_texture_transform ?? {}) as TextureTransform;
  const { offset = [0, 0], scale = [1, 1], rotation = 0, texCoord = info?.texCoord ?? 0 } = transform;
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const blended = alphaMode === 'BLEND' ? alpha * (texture ? opacityOf(texture) : 1) : 1;
  const opacity = blended * (1 - (1 - CLEAREST_GLASS) * toUnit(glass?.transmissionFactor ?? 0));

  return {
    look: {
      color: [...[r, g, b].map((part) => Math.min(1, linearToSrgb(part))), opacity],
      texture,
      wrap: [WRAPS[wrapS ?? 0] ?? 'repeat', WRAPS[wrapT ?? 0] ?? 'repeat'],
      alphaCutoff: { OPAQUE: 0, MASK: toUnit(alphaCutoff / alpha), BLEND: BLEND_CUTOFF }[alphaMode],
    },
    doubleSided: material.doubleSided === true,
    uvAttribute: `TEXCOORD_${texCoord}`,
    uvMatrix: [cos * scale[0], sin * scale[1], offset[0], -sin * scale[0], cos * scale[1], offset[1]],
  };
}

/** One opacity for all of a blended texture that is not cut away. */
function opacityOf({ data }: Pixels): number {
  let [sum, count] = [0, 0];
  for (let at = 3; at < data.length; at += 4) {
    if (data[at] < BLEND_CUTOFF * 255) continue;
    sum += data[at] / 255;
    count++;
  }
  return sum < NEARLY_OPAQUE * count ? sum / count : 1;
}

/** An extension may name an image in place of the usual one. Its content tells whether it can be read. */
async function readTexture(
  texture: GLTF.ITexture,
  file: GltfFile,
  files: SideFiles,
): Promise<Pixels | undefined> {
  const choices = [texture, texture.extensions?.EXT_texture_webp, ...Object.values(texture.extensions ?? {})];
  const source = choices
    .map((choice) => (choice as GLTF.ITexture | undefined)?.source)
    .find(Number.isInteger);
  const { uri, bufferView } = file.json.images?.[source ?? -1] ?? {};
  const name = uri === undefined || uri.startsWith('data:') ? `Image ${source ?? 'without a source'}` : uri;
  return files.texture(name, '', async () => {
    if (uri !== undefined) return loadUri(uri, files, 'texture');
    return bufferView === undefined ? undefined : bytesOfSpan(file, file.json.bufferViews![bufferView]);
  });
}

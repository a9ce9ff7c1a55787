import { blamingFile } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Reading, ReadOptions } from '../reading.ts';
import { Warnings } from '../warnings.ts';
import { loadGltfFile, omissions } from './gltf-file.ts';
import { type GltfMaterial, materialReader } from './gltf-materials.ts';
import { cornerPlace, listParts, parseGltf, visibleNodes } from './gltf-scene.ts';
import { attributeReader, type Part, positionReader } from './gltf-vertices.ts';
import { SideFiles } from './side-files.ts';
import { Corner, PARSING_SHARE, TriangleSoup } from './triangle-soup.ts';

/** Voxelizes the default scene of a glTF or GLB file, as it stands before any animation. */
export async function readGltf(data: Uint8Array, options: ReadOptions): Promise<Reading> {
  const warnings = new Warnings();
  const files = new SideFiles(options.sideFile, warnings);
  const file = await loadGltfFile(data, files);
  const soup = new TriangleSoup<GltfMaterial>(warnings);

  await blamingFile('It is damaged glTF:', async () => {
    for (const sentence of omissions(file)) warnings.add(sentence);
    const document = await parseGltf({ ...file, json: { ...file.json, animations: undefined } });
    const parts = listParts(visibleNodes(document, file, warnings), warnings);
    const total = parts.reduce((sum, { triangles }) => sum + triangles, 0);
    checkLimit(total, FORMAT_LIMITS.triangles, 'triangles, counting every instance');

    const materialOf = materialReader(document, file, files);
    let done = 0;
    for (const part of parts) {
      addTriangles(soup, part, await materialOf(part.primitive), warnings);
      options.onProgress?.(((done += part.triangles) / total) * PARSING_SHARE);
    }
  });
  const model = await soup.voxelize(async (material) => material, options);
  return { model, warnings: warnings.list() };
}

function addTriangles(
  soup: TriangleSoup<GltfMaterial>,
  part: Part,
  material: GltfMaterial,
  warnings: Warnings,
): void {
  const { primitive, triangles } = part;
  const [indices, mode] = [primitive.getIndices(), primitive.getMode()];
  const vertexCount = primitive.getAttribute('POSITION')!.getCount();
  const readPosition = positionReader(part);
  const [readUv, readColor] = [material.uvAttribute, 'COLOR_0'].map((name) => attributeReader(part, name));
  if (material.look.texture && !readUv) {
    warnings.add(`A textured mesh has no ${material.uvAttribute}, so it takes one colour from its texture.`);
  }
  const corners = [new Corner(), new Corner(), new Corner()];
  for (let triangle = 0; triangle < triangles; triangle++) {
    let highest = 0;
    for (let step = 0; step < 3; step++) {
      const index = cornerPlace(mode, triangle, step);
      const vertex = indices ? indices.getScalar(index) : index;
      highest = Math.max(highest, vertex);
      readPosition(vertex, corners[step].position);
      readUv?.(vertex, corners[step].uv);
      readColor?.(vertex, corners[step].color);
    }
    if (highest < vertexCount) soup.addTriangle(corners, material);
    else warnings.flaw('triangles', `A triangle uses vertex ${highest}, but its mesh has ${vertexCount}.`);
  }
}

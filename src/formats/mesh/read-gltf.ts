import { type Document, Logger, type Node, Primitive, WebIO } from '@gltf-transform/core';
import {
  EXTMeshGPUInstancing,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
} from '@gltf-transform/extensions';
import { blamingFile } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Reading, ReadOptions } from '../reading.ts';
import { Warnings } from '../warnings.ts';
import {
  DRACO,
  geometryOnly,
  type GltfFile,
  INSTANCING,
  loadGltfFile,
  MESHOPT,
  omissions,
} from './gltf-file.ts';
import { type GltfMaterial, readMaterial } from './gltf-materials.ts';
import { attributeReader, matricesOf, type Part, positionReader } from './gltf-vertices.ts';
import { SideFiles } from './side-files.ts';
import { Corner, PARSING_SHARE, TriangleSoup } from './triangle-soup.ts';

let draco: unknown;

/** Voxelizes the default scene of a glTF or GLB file, as it stands before any animation. */
export async function readGltf(data: Uint8Array, options: ReadOptions): Promise<Reading> {
  const warnings = new Warnings();
  const files = new SideFiles(options.sideFile, warnings);
  const file = await loadGltfFile(data, files);
  const soup = new TriangleSoup<GltfMaterial>(warnings);

  await blamingFile('It is damaged glTF:', async () => {
    for (const sentence of omissions(file)) warnings.add(sentence);
    const document = await parse(file);
    const parts = listParts(visibleNodes(document, file, warnings), warnings);
    const total = parts.reduce((sum, { triangles }) => sum + triangles, 0);
    checkLimit(total, FORMAT_LIMITS.triangles, 'triangles, counting every instance');

    const numbers = new Map(
      document
        .getRoot()
        .listMaterials()
        .map((material, index) => [material, index]),
    );
    const materials = new Map<number, GltfMaterial>();
    let done = 0;
    for (const part of parts) {
      const number = numbers.get(part.primitive.getMaterial()!) ?? -1;
      if (!materials.has(number)) {
        materials.set(number, await readMaterial(file.json.materials?.[number] ?? {}, file, files));
      }
      addTriangles(soup, part, materials.get(number)!, warnings);
      options.onProgress?.(((done += part.triangles) / total) * PARSING_SHARE);
    }
  });
  const model = await soup.voxelize(async (material) => material, options);
  return { model, warnings: warnings.list() };
}

/** Every buffer is handed over, so the library fetches nothing. A decoder starts only for a file that needs it. */
async function parse(file: GltfFile): Promise<Document> {
  const { bufferViews = [], meshes = [] } = file.json;
  const io = new WebIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .registerExtensions([EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression]);
  const used = [INSTANCING];
  const use = async (extension: string, key: string, start: () => Promise<unknown>): Promise<void> => {
    const lead = `It uses ${extension}, whose WebAssembly decoder could not start here:`;
    io.registerDependencies({ [key]: await blamingFile(lead, start) });
    used.push(extension);
  };
  if (bufferViews.some(({ extensions }) => extensions?.[MESHOPT])) {
    await use(MESHOPT, 'meshopt.decoder', async () => {
      const { MeshoptDecoder } = await import('meshoptimizer/decoder');
      await MeshoptDecoder.ready;
      return MeshoptDecoder;
    });
  }
  if (meshes.some(({ primitives }) => primitives?.some(({ extensions }) => extensions?.[DRACO]))) {
    await use(DRACO, 'draco3d.decoder', async () => {
      const { startDraco } = await import('./draco.generated.ts');
      return (draco ??= await startDraco());
    });
  }
  return io.readJSON(geometryOnly(file, used));
}

function visibleNodes(document: Document, { json }: GltfFile, warnings: Warnings): Set<Node> {
  const root = document.getRoot();
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  const nodes = new Set(scene ? [] : root.listNodes());
  scene?.traverse((node) => nodes.add(node));
  root.listNodes().forEach((node, index) => {
    const visibility = json.nodes![index].extensions?.KHR_node_visibility as
      { visible?: boolean } | undefined;
    if (visibility?.visible !== false) return;
    node.traverse((hidden) => nodes.delete(hidden));
    warnings.add('Hidden parts were left out.');
  });
  return nodes;
}

function listParts(nodes: Iterable<Node>, warnings: Warnings): Part[] {
  const parts: Part[] = [];
  for (const node of nodes) {
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const positions = primitive.getAttribute('POSITION');
      const corners = positions ? (primitive.getIndices() ?? positions).getCount() : 0;
      const mode = primitive.getMode();
      const triangles = mode === Primitive.Mode.TRIANGLES ? Math.floor(corners / 3) : corners - 2;
      if (mode < Primitive.Mode.TRIANGLES) warnings.add('Points and lines were left out.');
      else if (triangles > 0)
        for (const matrix of matricesOf(node)) parts.push({ node, primitive, matrix, triangles });
      checkLimit(parts.length, FORMAT_LIMITS.sceneNodes, 'meshes, counting every instance');
    }
  }
  return parts;
}

/** Where in the list of indices a triangle's corner stands. */
function cornerPlace(mode: number, triangle: number, corner: number): number {
  if (mode === Primitive.Mode.TRIANGLES) return triangle * 3 + corner;
  if (mode === Primitive.Mode.TRIANGLE_FAN) return corner === 0 ? 0 : triangle + corner;
  return triangle + (triangle & 1 ? 2 - corner : corner);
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

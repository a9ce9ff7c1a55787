/* From a glTF file to the primitives that its scene shows. */
import { type Document, Logger, type Node, Primitive, WebIO } from '@gltf-transform/core';
import {
  EXTMeshGPUInstancing,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
} from '@gltf-transform/extensions';
import { blamingFile } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Warnings } from '../warnings.ts';
import { DRACO, geometryOnly, type GltfFile, INSTANCING, MESHOPT } from './gltf-file.ts';
import { matricesOf, type Matrix, type Part } from './gltf-vertices.ts';

let draco: unknown;

/** Every buffer is handed over, so the library fetches nothing. A decoder starts only for a file that needs it. */
export async function parseGltf(file: GltfFile): Promise<Document> {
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

export function visibleNodes(document: Document, { json }: GltfFile, warnings: Warnings): Set<Node> {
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

/** Their matrices lead to the scene's space, or to that which `space` takes each node's own to. */
export function listParts(nodes: Iterable<Node>, warnings: Warnings, space?: Matrix): Part[] {
  const parts: Part[] = [];
  for (const node of nodes) {
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const positions = primitive.getAttribute('POSITION');
      const corners = positions ? (primitive.getIndices() ?? positions).getCount() : 0;
      const mode = primitive.getMode();
      const triangles = mode === Primitive.Mode.TRIANGLES ? Math.floor(corners / 3) : corners - 2;
      if (mode < Primitive.Mode.TRIANGLES) warnings.add('Points and lines were left out.');
      else if (triangles > 0)
        for (const matrix of matricesOf(node, space)) parts.push({ node, primitive, matrix, triangles });
      checkLimit(parts.length, FORMAT_LIMITS.sceneNodes, 'meshes, counting every instance');
    }
  }
  return parts;
}

/** Where in the list of indices a triangle's corner stands. */
export function cornerPlace(mode: number, triangle: number, corner: number): number {
  if (mode === Primitive.Mode.TRIANGLES) return triangle * 3 + corner;
  if (mode === Primitive.Mode.TRIANGLE_FAN) return corner === 0 ? 0 : triangle + corner;
  return triangle + (triangle & 1 ? 2 - corner : corner);
}

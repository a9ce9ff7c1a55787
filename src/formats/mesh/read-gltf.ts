import { type Document, Logger, type Node, Primitive, WebIO } from '@gltf-transform/core';
import { EXTMeshoptCompression } from '@gltf-transform/extensions';
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { mat4d, vec3d } from 'wgpu-matrix';
import { blamingFile, FormatError } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Reading, ReadOptions } from '../reading.ts';
import { geometryOnly, type GltfFile, loadGltfFile } from './gltf-file.ts';
import { type GltfMaterial, readMaterial } from './gltf-materials.ts';
import { SideFiles } from './side-files.ts';
import { Corner, PARSING_SHARE, TriangleSoup } from './triangle-soup.ts';

const INSTANCING = 'EXT_mesh_gpu_instancing';

interface Part {
  readonly node: Node;
  readonly primitive: Primitive;
  readonly triangles: number;
}

/** Voxelizes the default scene of a glTF or GLB file, as it stands before any animation. */
export async function readGltf(data: Uint8Array, options: ReadOptions): Promise<Reading> {
  const files = new SideFiles(options.sideFile);
  const file = await loadGltfFile(data, files);
  const soup = new TriangleSoup<GltfMaterial>();

  await blamingFile('It is damaged glTF:', async () => {
    if (file.json.extensionsUsed?.includes(INSTANCING))
      files.warnings.add(`Meshes with ${INSTANCING} appear only once.`);
    const document = await parse(file);
    const parts = listParts(document, files);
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
      addTriangles(soup, part, materials.get(number)!);
      options.onProgress?.(((done += part.triangles) / total) * PARSING_SHARE);
    }
  });
  return { model: await soup.voxelize(async ({ look }) => look, options), warnings: [...files.warnings] };
}

/** Every buffer is handed over, so the library fetches nothing. */
async function parse(file: GltfFile): Promise<Document> {
  await MeshoptDecoder.ready;
  return new WebIO()
    .setLogger(new Logger(Logger.Verbosity.SILENT))
    .registerExtensions([EXTMeshoptCompression])
    .registerDependencies({ 'meshopt.decoder': MeshoptDecoder })
    .readJSON(geometryOnly(file));
}

function listParts(document: Document, files: SideFiles): Part[] {
  const root = document.getRoot();
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  const nodes = scene ? [] : root.listNodes();
  scene?.traverse((node) => nodes.push(node));
  const parts: Part[] = [];
  for (const node of nodes) {
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const positions = primitive.getAttribute('POSITION');
      const corners = positions ? (primitive.getIndices() ?? positions).getCount() : 0;
      const mode = primitive.getMode();
      const triangles = mode === Primitive.Mode.TRIANGLES ? Math.floor(corners / 3) : corners - 2;
      if (mode < Primitive.Mode.TRIANGLES) files.warnings.add('Points and lines were left out.');
      else if (triangles > 0) parts.push({ node, primitive, triangles });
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

/** Moves a vertex into the scene: by its node, or by its joints if it is skinned. */
function createPlacer({ node, primitive }: Part): (position: number[], vertex: number) => void {
  const skin = node.getSkin();
  const [joints, weights] = [primitive.getAttribute('JOINTS_0'), primitive.getAttribute('WEIGHTS_0')];
  if (!skin || !joints || !weights) {
    const matrix = node.getWorldMatrix();
    return (position) => vec3d.transformMat4(position, matrix, position);
  }
  const poses = skin.listJoints().map((joint, index) => {
    const unbind = skin.getInverseBindMatrices()?.getElement(index, []) ?? mat4d.identity();
    return mat4d.multiply(joint.getWorldMatrix(), unbind);
  });
  const [rest, moved, indices, shares]: number[][] = [[], [], [], []];
  return (position, vertex) => {
    joints.getElement(vertex, indices);
    weights.getElement(vertex, shares);
    vec3d.copy(position, rest);
    position.fill(0);
    for (let slot = 0; slot < 4; slot++) {
      if (shares[slot] > 0)
        vec3d.addScaled(
          position,
          vec3d.transformMat4(rest, poses[indices[slot]], moved),
          shares[slot],
          position,
        );
    }
  };
}

function addTriangles(soup: TriangleSoup<GltfMaterial>, part: Part, material: GltfMaterial): void {
  const { primitive, triangles } = part;
  const [positions, uvs, colors] = ['POSITION', material.uvAttribute, 'COLOR_0'].map((name) =>
    primitive.getAttribute(name),
  );
  const [indices, mode, vertexCount] = [primitive.getIndices(), primitive.getMode(), positions!.getCount()];
  const place = createPlacer(part);
  const corner = new Corner();
  for (let step = 0; step < triangles * 3; step++) {
    const index = cornerPlace(mode, Math.floor(step / 3), step % 3);
    const vertex = indices ? indices.getScalar(index) : index;
    if (vertex >= vertexCount)
      throw new FormatError(`A triangle uses vertex ${vertex}, but its mesh has ${vertexCount}.`);
    place(positions!.getElement(vertex, corner.position), vertex);
    if (uvs) material.placeUv(uvs.getElement(vertex, corner.uv));
    colors?.getElement(vertex, corner.color);
    soup.addCorner(corner, material);
  }
}

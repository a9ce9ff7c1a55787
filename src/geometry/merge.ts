import { checkMeshSize, type MeshData, type PackedMesh, type SubMesh } from './mesh-data.ts';

/** Joins meshes of one layout, end to end. */
export function mergeMeshes(meshes: readonly PackedMesh[]): MeshData {
  const { layout } = meshes[0];
  const vertexCount = meshes.reduce((sum, mesh) => sum + mesh.vertexCount, 0);
  const indexCount = meshes.reduce((sum, mesh) => sum + mesh.indices.length, 0);
  checkMeshSize(vertexCount, indexCount / 3);

  const streams = layout.strides.map((stride) => new Uint8Array(stride * vertexCount));
  const indices = new Uint32Array(indexCount);
  const subMeshes: SubMesh[] = [];
  let [firstVertex, firstIndex] = [0, 0];
  for (const mesh of meshes) {
    streams.forEach((bytes, stream) => {
      bytes.set(new Uint8Array(mesh.streams[stream]), firstVertex * layout.strides[stream]);
    });
    for (const subMesh of mesh.subMeshes) subMeshes.push({ ...subMesh, start: subMesh.start + firstIndex });
    for (const index of mesh.indices) indices[firstIndex++] = index + firstVertex;
    firstVertex += mesh.vertexCount;
  }
  return { layout, streams: streams.map((bytes) => bytes.buffer), indices, subMeshes };
}

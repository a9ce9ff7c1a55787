export { Mesh } from './mesh.ts';
export type { MeshData, SubMesh } from './mesh-data.ts';
export type { MeshTransform } from './transform.ts';
export type { VertexFormat } from './vertex-format.ts';
export { type LayoutDescription, type VertexAttribute, VertexLayout } from './vertex-layout.ts';
export type { VoxelMaterial } from './surface-colors.ts';
export { voxelize, type VoxelizedModel, type VoxelizeOptions } from './voxelize.ts';

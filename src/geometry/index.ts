export { chunkToMesh } from './chunk-to-mesh.ts';
export { Mesh } from './mesh.ts';
export type { MeshData, SubMesh } from './mesh-data.ts';
export type { MeshTransform } from './transform.ts';
export type { VertexFormat } from './vertex-format.ts';
export { type LayoutDescription, type VertexAttribute, VertexLayout } from './vertex-layout.ts';
export type { VoxelMaterial } from './surface-colors.ts';
export { voxelize, type VoxelizedModel, type VoxelizeOptions } from './voxelize.ts';
export { compressMesh, type CompressOptions, decompressMesh } from './compression.ts';
export { type BoxOptions, type BoxOverlap, createBox, overlapBoxes } from './shapes/box.ts';
export { type ColumnsOptions, createColumns } from './shapes/columns.ts';
export {
  createHouse,
  createWall,
  type HouseOpening,
  type HouseOptions,
  type Opening,
  type WallOptions,
} from './shapes/house.ts';
export { createIcosphere, type IcosphereOptions } from './shapes/icosphere.ts';
export { createPolygon, type Polygon, type PolygonOptions } from './shapes/polygon.ts';
export { createTileGrid, type TileGrid, type TileGridOptions, type TileHit } from './shapes/tile-grid.ts';
export type { ClipDefinition, TrackDefinition } from './models/clip-definition.ts';
export { createHumanoid, type HumanoidOptions } from './models/humanoid.ts';
export {
  type BoxDefinition,
  type EntityModel,
  Model,
  type ModelDefinition,
  type PartDefinition,
} from './models/model.ts';
export type { ModelMeshOptions } from './models/rig.ts';

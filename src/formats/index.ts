/*
 * Every file becomes a VoxelModel, and every file is written from one. So each format is one reader or
 * writer, and knows nothing of the others, of worlds or of the GPU.
 *
 *   bytes → detectFormat → vox/         voxels as they are          ┐                  ┌ vox/
 *                          minecraft/   names and states → blocks   ├→ VoxelModel →────┤ minecraft/
 *                          mesh/        triangles, voxelized        │                  └ glb/
 *                          image/       pixels → heights            ┘
 *
 * A whole Minecraft save is too large for that, and becomes terrain instead (minecraft/anvil/terrain.ts).
 *
 * Only creatures go another way: animated/ keeps the parts and clips of a .vox or glTF file, as a Model.
 *
 * Files come from strangers. Sizes are checked before memory is taken (limits.ts), a flawed piece costs
 * only itself and a warning (warnings.ts), and nothing is fetched. Heavy code loads when a file needs it.
 */
export {
  type AnimatedModelOptions,
  type AnimatedModelResult,
  readAnimatedModel,
} from './animated/read-animated-model.ts';
export { detectFormat, type FileFormat } from './detect-format.ts';
export { type FolderData, type FolderEntry, openFolder, type PlacedFile } from './folder.ts';
export { FormatError } from './format-error.ts';
export { type GlbOptions, writeGlb } from './glb/write-glb.ts';
export { type ImageOptions, readImage } from './image/read-image.ts';
export type { FileData } from './input.ts';
export { FORMAT_LIMITS } from './limits.ts';
export { isMinecraftSave, openMinecraftSave, type SaveData } from './minecraft/anvil/save.ts';
export type { SaveFiles } from './minecraft/anvil/save-files.ts';
export type {
  MinecraftDimension,
  MinecraftSave,
  MinecraftSaveOptions,
  SaveSurvey,
} from './minecraft/anvil/save-types.ts';
export { minecraftSaveOf, minecraftTerrain } from './minecraft/anvil/terrain.ts';
export { type SchematicOptions, writeLitematic, writeSchem } from './minecraft/write-schematic.ts';
export { type ModelSummary, summarizeModel } from './model-summary.ts';
export { type ModelMesh, modelToMesh } from './model-to-mesh.ts';
export { isResourcePack, type PackOptions, readResourcePack } from './packs/index.ts';
export { PACK_LIMITS, type PackTexture, type ResourcePack } from './packs/pack.ts';
export { readModel } from './read-model.ts';
export type {
  BlockCount,
  BlockTable,
  HeightEncoding,
  ProgressListener,
  ReadOptions,
  ReadResult,
  SchematicDialect,
  WrittenFile,
} from './reading.ts';
export { writeVox } from './vox/write-vox.ts';

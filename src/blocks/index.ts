export type {
  BlockDefinition,
  BlockTextures,
  BlockVariant,
  Pixels,
  StateValues,
  TextureSource,
} from './block-definition.ts';
export { BlockRegistry, type Placement } from './block-registry.ts';
export type { BlockState } from './block-state.ts';
export type { Color } from './color.ts';
export { addDefaultBlocks } from './default-blocks.ts';
export type { BlockEvent, BlockReactions } from './reactions.ts';
export { builtInTexture } from './textures/index.ts';

export { build, BUILD_LIMITS, type BuildOptions, type BuildPlan, copyBlocks, planBuild } from './build.ts';
export { type BlockChoice, type BlockMask, colorBlock } from './choices.ts';
export type { BrushOperation } from './brushes.ts';
export type { MirrorPlane, Operation } from './operation.ts';
export type { RegionOperation, Turning } from './regions.ts';

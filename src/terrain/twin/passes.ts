/*
 * The twin of the terrain shader: the same passes in the same integers, for the CPU.
 *
 *   sampleLand ──► describeColumns ──► layGround ──► carveCaves ──► ores and trees (../twin-host.ts)
 *    a lattice         a stack          a volume
 *
 * This folder is both TypeScript and AssemblyScript (see lanes.ts), so it has only functions of numbers,
 * and keeps its data in the memory that memory.ts lays out.
 */
export { describeColumns } from './biomes.ts';
export { carveCaves } from './caves.ts';
export { layGround } from './ground.ts';
export { sampleLand } from './land.ts';

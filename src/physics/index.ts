export { Character, type CharacterOptions, type Impact, type Intent } from './character.ts';
export { type Movement, moveBox } from './collision.ts';
export { findPath, type Path, type PathOptions, type PathResult } from './pathfinding.ts';
export type { WalkOptions } from './walk.ts';

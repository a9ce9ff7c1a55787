export { Character, type CharacterOptions, type Intent } from './character.ts';
export { type Movement, moveBox } from './collision.ts';
export { findPath, type PathOptions, type PathResult } from './pathfinding.ts';

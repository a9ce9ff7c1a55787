export { Wildlife, type WildlifeOptions } from './wildlife.ts';

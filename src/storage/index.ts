export { IndexedDbStore } from './indexed-db-store.ts';
export { MemoryStore } from './memory-store.ts';
export { isWorldFile } from './world-file.ts';
export type { WorldStore } from './world-store.ts';

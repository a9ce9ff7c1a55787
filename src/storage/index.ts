/*
 * To storage a world is a set of byte records: a header, the player's state, block definitions, and one
 * record for each edited section. They are the same in memory, in a store and in a file.
 *
 *   SavedWorld ── the changed records, in one atomic write ──► WorldStore: IndexedDB, files or memory
 *       └──────── all records, deflated ─────────────────────► a .chunkworld file
 */
export { FileStore } from './file-store.ts';
export { IndexedDbStore } from './indexed-db-store.ts';
export { MemoryStore } from './memory-store.ts';
export { isWorldFile } from './world-file.ts';
export type { WorldStore, WriteGuard } from './world-store.ts';

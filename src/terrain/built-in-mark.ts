import type { TerrainGenerator } from './generator.ts';

// Carried by the prototype, so that a user's `{ ...generator, generate }` is not taken for the original.
class BuiltInMark {}

export function markBuiltIn<Generator extends TerrainGenerator>(generator: Generator): Generator {
  return Object.freeze(Object.assign(new BuiltInMark(), generator));
}

/** Whether one of this package's factories made the generator, so that its identity can rebuild it. */
export function isBuiltIn(generator: TerrainGenerator): boolean {
  return Object.getPrototypeOf(generator) === BuiltInMark.prototype;
}

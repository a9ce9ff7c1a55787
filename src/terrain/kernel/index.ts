// The twin as WebAssembly SIMD. Its source is ../twin, with this folder's lanes.ts in place of that one's.
import { MEMORY_BYTES } from '../twin/memory';

export { carveCaves, describeColumns, layGround, sampleLand } from '../twin/passes';

memory.grow(((MEMORY_BYTES + 0xffff) >> 16) - memory.size());

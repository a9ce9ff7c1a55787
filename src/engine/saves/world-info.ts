import type { HeldWorld } from '../../storage/held-world.ts';
import type { WorldHeader } from '../../storage/world-header.ts';
import type { WorldInfo } from './save-types.ts';

/** `header` is an error for a world that cannot be read, and `held` is given if it is in memory. */
export function worldInfo(
  id: string,
  header: WorldHeader | Error,
  held?: HeldWorld,
  problem?: Error,
): WorldInfo {
  const known = header instanceof Error ? undefined : header;
  return {
    id,
    name: known?.name ?? 'Unreadable world',
    generator: known?.generator,
    created: known?.created ?? 0,
    edited: known?.edited ?? 0,
    editedChunks: known?.sections ?? 0,
    isPreview: known?.revision === 0,
    isGuest: held?.access === 'guest',
    hasUnsavedEdits: held?.hasUnsavedEdits ?? false,
    problem: (header instanceof Error ? header : problem)?.message,
  };
}

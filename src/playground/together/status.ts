import type { Role, SharedWorld } from 'chunkwright/net';
import { counted, formatCount } from '../counts.ts';

type Facts = Pick<SharedWorld, 'status' | 'problem' | 'unconfirmed' | 'me'>;

export const ROLE_NAMES: Readonly<Record<Role, string>> = {
  builder: 'Builder',
  visitor: 'Visitor',
  owner: 'Owner',
};

export interface Status {
  /** Picks the chip's colour. */
  readonly state: 'saved' | 'saving' | 'waiting' | 'failed';
  readonly label: string;
  /** What the label means for the player's edits. */
  readonly detail: string;
}

export function closingWords({ problem, unconfirmed }: Facts): string {
  const lost =
    unconfirmed > 0 ? ` The server had not confirmed ${counted(unconfirmed, 'edit')} of yours.` : '';
  return `You are no longer in this world. ${problem}${lost}`;
}

/** Says 'Saved' only while the server has confirmed everything. */
export function statusOf(world: Facts): Status {
  const { status, problem, unconfirmed, me } = world;
  if (status === 'closed') return { state: 'failed', label: 'Disconnected', detail: closingWords(world) };
  const waiting = unconfirmed > 0 ? ` · ${formatCount(unconfirmed)} unsaved` : '';
  const detail = `${problem} Keep this page open: what you build waits here until the server takes it.`;
  if (status === 'reconnecting') return { state: 'waiting', label: `Reconnecting…${waiting}`, detail };
  if (problem !== undefined) return { state: 'failed', label: `Not saving${waiting}`, detail };
  if (me.role === 'visitor')
    return {
      state: 'saved',
      label: 'Visiting',
      detail: 'Your link lets you look around and chat, but not build.',
    };
  return unconfirmed > 0
    ? {
        state: 'saving',
        label: 'Saving…',
        detail: `The server has yet to confirm ${counted(unconfirmed, 'edit')}.`,
      }
    : { state: 'saved', label: 'Saved', detail: 'All that you have built is saved on the server.' };
}

/* A guest as the game meets one. */
import { checkVec3 } from '../../base/check.ts';
import { type ReadonlyVec3, WORLD_LIMIT } from '../../base/space.ts';
import type { ToServer } from '../../net/wire/messages.ts';
import { feetOf } from '../../net/wire/stature.ts';
import { toReason } from '../../net/wire/text.ts';
import type { Guest } from './guest.ts';
import { gameMessage, type HostedWorld } from './hosted-world.ts';
import type { HostedPlayer } from './room-types.ts';

/** One who is back brings a `position`, and anyone else begins at the spawn. */
export function hostedPlayer(
  world: HostedWorld,
  guest: Guest,
  position: ReadonlyVec3 | undefined,
  remove: (reason: string) => void,
): HostedPlayer {
  const entity = world.entities.spawn('player', {
    position: position ?? feetOf(world.spawn.position),
    saved: false,
  });
  entity.label = guest.info.name;
  return {
    ...guest.info,
    entity,
    isBack: position !== undefined,
    send: (type, data) => guest.send(gameMessage(type, data)),
    teleport: (to) =>
      guest.send({ kind: 'teleport', position: checkVec3('position', to, -WORLD_LIMIT, WORLD_LIMIT) }),
    remove: (reason) => remove(toReason(reason, 'You have been removed from this world.')),
  };
}

/** Passes a game message to the game, and a line of chat through the game to everyone. */
export function hear(world: HostedWorld, guest: Guest, player: HostedPlayer, message: ToServer): void {
  if (message.kind === 'message')
    world.gameEvents.emit('message', { player, type: message.type, data: message.data });
  if (message.kind !== 'chat') return;
  if (!guest.chat.spend(1)) {
    guest.chat.spend(-1);
    return guest.send({ kind: 'refused', seq: undefined, reason: 'You are chatting too fast.' });
  }
  let isCancelled = false;
  world.gameEvents.emit('chat', { player, text: message.text, cancel: () => void (isCancelled = true) });
  if (!isCancelled) world.outgoing.emit('broadcast', { kind: 'chat', from: guest.info, text: message.text });
}

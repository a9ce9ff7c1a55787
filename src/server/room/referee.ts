/* Decides on each action of a player, and does it. */
import { describe, messageOf } from '../../base/check.ts';
import type { Editor } from '../../net/shared-types.ts';
import { VISITORS_ONLY_LOOK } from '../../net/wire/limits.ts';
import { type Action, type ToServer } from '../../net/wire/messages.ts';
import { toReason } from '../../net/wire/text.ts';
import { isSelfContained } from '../../net/wire/parts.ts';
import { blockKey, blockNameOf } from '../../storage/block-record.ts';
import { splitName } from '../../world/block-names.ts';
import type { Edit } from '../../world/edit.ts';
import { editOf, readPatch, TERRAIN } from '../../world/patch.ts';
import type { Guest } from './guest.ts';
import type { HostedWorld } from './hosted-world.ts';
import { type Heading, Journal } from './journal.ts';
import type { Sessions } from './sessions.ts';

const MAX_WORLD_SECTIONS = 2 ** 20;
/** Half of all ids, since every client needs some for its own blocks, and for shapes that stand in water. */
const MAX_BLOCK_STATES = 32_768;
const MAX_DEFINITION_BYTES = 16 * 2 ** 20;
const FOR_OWNERS: readonly Action['kind'][] = ['remove', 'rollBack', 'listEditors'];
const MAX_EDITORS = 4096;

/** Work that may be put aside between its steps. It ends with the reason for a refusal, if there is one. */
export type Work = Generator<void, string | undefined>;

export class Referee {
  readonly journal: Journal;
  readonly #world: HostedWorld;
  readonly #sessions: Sessions;
  #definitionBytes = 0;

  constructor(world: HostedWorld, sessions: Sessions) {
    this.#world = world;
    this.#sessions = sessions;
    this.journal = new Journal(world);
    for (const [key, body] of world.saves.shown.world.records.others)
      if (blockNameOf(key) !== undefined) this.#definitionBytes += body.length;
  }

  *decide(guest: Guest, action: Action): Work {
    const { role, id } = guest.info;
    if (role !== 'owner' && FOR_OWNERS.includes(action.kind)) return "Only the world's owner can do that.";
    if (role === 'visitor') return VISITORS_ONLY_LOOK;
    const heading: Heading = {
      cause: 'edit',
      player: id,
      session: guest.session.id,
      seq: action.seq,
      target: 0,
    };
    switch (action.kind) {
      case 'edit': {
        const edit = this.#read(action);
        return typeof edit === 'string' ? edit : this.#write(edit, heading);
      }
      case 'revert': {
        const entry = this.journal.find(heading.session, action.target);
        if (!entry) return `The server no longer knows the edit to ${action.cause}.`;
        if (entry.isTakenBack) return 'That edit has been taken back already.';
        return this.#write(this.journal.reversalOf(entry), {
          ...heading,
          cause: action.cause,
          target: action.target,
        });
      }
      case 'use': {
        const [world, [x, y, z]] = [this.#world, action.cell];
        return void world.events.emit('blockUsed', {
          x,
          y,
          z,
          id: world.getBlock(x, y, z),
          origin: id,
          data: world.getData(x, y, z),
        });
      }
      case 'setTime':
        this.#world.setTime(action.clock);
        return void this.#world.saves.shown.commit();
      case 'remove':
        return action.player === id ? 'You cannot remove yourself.' : this.#remove(action);
      case 'rollBack':
        return yield* this.#rollBack({ ...heading, cause: 'rollBack', player: action.player });
      case 'listEditors':
        return void guest.send({ kind: 'editors', seq: action.seq, editors: this.#editors() });
    }
  }

  /** Gives the edit, or why the world cannot take it. */
  #read({ patch: bytes }: ToServer<'edit'>): Edit | string {
    const { blocks, sections, saves } = this.#world;
    const [{ names }, { records }] = [sections.edits, saves.shown.world];
    let patch: ReturnType<typeof readPatch>;
    try {
      patch = readPatch(bytes, blocks);
    } catch (error) {
      // Not a cause to drop the player: a whole patch may have more blocks than the world has ids left.
      return toReason(`The edit cannot be read. ${messageOf(error)}`, '');
    }
    if (patch.kind === 'flow') return "Only the server's fluids flow.";
    const added = [...patch.sections].filter((place) => !records.sections.get(place)).length;
    if (added > 0 && records.sections.size + added > MAX_WORLD_SECTIONS)
      return `The world has reached its limit of ${MAX_WORLD_SECTIONS} edited sections.`;

    for (const [name, body] of patch.definitions) {
      if (records.get(blockKey(name)) || (blocks.has(name) && !blocks.isPlaceholder(blocks.id(name))))
        continue;
      if (!isSelfContained(name, body)) continue;
      if (blocks.count > MAX_BLOCK_STATES || this.#definitionBytes + body.length > MAX_DEFINITION_BYTES)
        return 'The world has no room for more kinds of block.';
      this.#definitionBytes += body.length;
      names.learn(name, body);
    }
    const used = new Set([...patch.sections].flatMap(({ record }) => record.names));
    const unknown = [...used].find((name) => name !== TERRAIN && !blocks.has(name));
    if (unknown === undefined) return editOf(patch, names);
    const block = describe(splitName(unknown)[0]);
    return `The block ${block} cannot be shared: it is not known here, or has a texture that must be fetched.`;
  }

  #write(edit: Edit, heading: Heading): string | undefined {
    const cause = heading.cause as 'edit' | 'undo' | 'redo';
    if (edit.sections.length === 0) return void this.journal.add(heading, [], []);
    const refusal = this.#world.refusalOf(edit, heading.player, cause);
    if (refusal !== undefined) return toReason(refusal, "The world's rules do not allow that.");
    this.#world.write(edit, heading.player, cause, (back) =>
      this.journal.add(heading, edit.sections, back.sections),
    );
    return undefined;
  }

  #remove({
    player,
    reason = 'The owner has removed you from this world.',
  }: ToServer<'remove'>): string | undefined {
    const [present, sessions] = [this.#world.players.get(player), this.#sessions.of(player)];
    if (!present && sessions.length === 0) return 'There is no such player.';
    for (const session of sessions) this.#sessions.noteRemoval(session, reason);
    return void present?.remove(reason);
  }

  /** The game's rules are not asked, since they have let these edits in. */
  *#rollBack(heading: Heading): Work {
    const standing = (): ReturnType<Journal['standing']> =>
      this.journal.standing().filter(({ player }) => player === heading.player);
    const takeBack = (entry: ReturnType<typeof standing>[number]): void => {
      const edit = entry.isTakenBack ? undefined : this.journal.reversalOf(entry);
      entry.isTakenBack = true;
      if (edit?.sections.length) this.#world.write(edit, heading.player, 'undo');
    };
    for (const entry of standing()) yield takeBack(entry);
    // The player may have gone on in the meantime.
    standing().forEach(takeBack);
    return void this.journal.add(heading, [], []);
  }

  #editors(): Editor[] {
    const [counts, names] = [new Map<string, number>(), this.#sessions.names()];
    for (const { player } of this.journal.standing()) counts.set(player, (counts.get(player) ?? 0) + 1);
    const nameOf = (id: string): string => this.#world.players.get(id)?.name ?? names.get(id) ?? 'Someone';
    return [...counts].slice(0, MAX_EDITORS).map(([id, edits]) => ({ id, name: nameOf(id), edits }));
  }
}

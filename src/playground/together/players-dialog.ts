import type { Editor, Peer, SharedWorld } from 'chunkwright/net';
import type { Playground } from '../context.ts';
import { counted } from '../counts.ts';
import { element } from '../dom.ts';
import { aroundOf, eyesOf, facing, placeNear } from './places.ts';
import { row, Sheet } from './sheet.ts';
import { ROLE_NAMES } from './status.ts';

/** Lands in front of a player, looking at them. Their surroundings are loaded first, to find a free place. */
async function jumpTo({ engine, player }: Playground, world: SharedWorld, peer: Peer): Promise<void> {
  const { position, yaw } = peer;
  const release = await world.loadRegion(aroundOf(position));
  const taken = [...world.players.values()].map((other) => other.position);
  const { feet, hasGround } = placeNear(world, position, yaw, taken);
  engine.teleport(...eyesOf(feet));
  if (engine.camera.mode === 'first-person') Object.assign(engine.camera, facing(feet, position));
  if (!hasGround) player.character.flying = true;
  release();
}

function badge(name: string, color?: string): HTMLElement {
  const disc = element('span', { className: 'badge', ariaHidden: 'true' }, [...name][0].toUpperCase());
  if (color) disc.style.background = color;
  return disc;
}

/** Who is here. An owner also sees who has built and left, and can remove players and roll back their edits. */
export function showPlayers(playground: Playground, world: SharedWorld, invite: () => void): void {
  const { me } = world;
  const isOwner = me.role === 'owner';
  const sheet = new Sheet('Players');
  const list = element('ul');
  const alone = element('p', { className: 'note' }, 'Nobody else is here.');
  sheet.body.append(list, alone);
  const onclick = (): void => (sheet.dialog.close(), invite());
  if (isOwner) sheet.body.append(element('button', { className: 'primary invite', onclick }, 'Invite…'));
  let editors = new Map<string, Editor>();

  const rollBackButton = ({ id, name }: Editor): HTMLElement =>
    sheet.askingButton(
      'Roll back',
      `Take back what ${name} has built and broken? What others have built there since stays.`,
      async () => {
        await world.rollBack(id);
        await fetchEditors();
        return `The edits of ${name} are rolled back.`;
      },
    );

  function peerRow(peer: Peer): HTMLElement {
    const { id, name, role, color, position } = peer;
    const editor = editors.get(id);
    const { camera } = playground.engine;
    const away = Math.hypot(...eyesOf(position).map((part, axis) => part - camera.position[axis]));
    const details = [ROLE_NAMES[role], `${counted(Math.round(away), 'block')} away`];
    const jump = (): Promise<void> => jumpTo(playground, world, peer).then(() => sheet.dialog.close());
    const buttons: HTMLElement[] = [sheet.button('Jump to', jump, 'open')];
    if (editor) {
      details.push(counted(editor.edits, 'edit'));
      buttons.push(rollBackButton(editor));
    }
    if (isOwner) {
      const question = `Send ${name} away? To keep them out for good, also revoke their link.`;
      const remove = (): Promise<string> => world.remove(id).then(() => `${name} was removed.`);
      buttons.push(sheet.askingButton('Remove', question, remove));
    }
    return row(badge(name, color), [name], details.join(' · '), ...buttons);
  }

  const goneRow = (editor: Editor): HTMLElement =>
    row(
      badge(editor.name),
      [editor.name],
      `Has left · ${counted(editor.edits, 'edit')}`,
      rollBackButton(editor),
    );

  /** A row that is the same stays, so that a question in it or a click that has begun survives others' coming. */
  let rows = new Map<string, HTMLElement>();
  function refresh(): void {
    const wanted = new Map<string, HTMLElement>();
    const want = (id: string, make: () => HTMLElement): void => {
      const key = [id, world.players.has(id), editors.get(id)?.edits].join();
      wanted.set(key, rows.get(key) ?? make());
    };
    want(me.id, () => row(badge(me.name), [me.name, 'You'], ROLE_NAMES[me.role]));
    for (const peer of world.players.values()) want(peer.id, () => peerRow(peer));
    for (const editor of editors.values())
      if (editor.id !== me.id && !world.players.has(editor.id)) want(editor.id, () => goneRow(editor));
    for (const [key, old] of rows) if (!wanted.has(key)) old.remove();
    [...wanted.values()].forEach((item, at) => {
      if (list.children[at] !== item) list.insertBefore(item, list.children[at] ?? null);
    });
    rows = wanted;
    alone.hidden = world.players.size > 0 || world.status !== 'connected';
  }

  async function fetchEditors(): Promise<void> {
    editors = new Map((await world.editors()).map((editor) => [editor.id, editor]));
    refresh();
  }

  for (const name of ['join', 'leave'] as const)
    sheet.dialog.addEventListener('close', world.on(name, refresh));
  refresh();
  list.querySelector('button')?.focus();
  // A failure has closed the world, which the page tells.
  if (isOwner && world.status === 'connected') fetchEditors().catch(() => {});
}

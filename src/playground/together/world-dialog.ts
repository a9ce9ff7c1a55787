import { openWorld, type Saves, type WorldInfo } from 'chunkwright';
import { minecraftSaveOf } from 'chunkwright/formats';
import { type Role, WorldAdmin, type WorldLink } from 'chunkwright/net';
import type { Playground } from '../context.ts';
import { element, update } from '../dom.ts';
import { iconOf } from '../hud/buttons.ts';
import { keptMinecraftTerrain } from '../worlds/minecraft-copies.ts';
import { download, EXTENSION } from '../worlds/world-files.ts';
import { worldSummary } from '../worlds/world-summary.ts';
import { linkOf, type Visit } from './entrance.ts';
import { tokenIn, worldOf } from './keyring.ts';
import { row, Sheet } from './sheet.ts';
import { ROLE_NAMES, statusOf } from './status.ts';

const MAX_LABEL = 100;
const RIGHTS: Readonly<Record<Role, string>> = {
  builder: 'Builds and chats',
  visitor: 'Looks around and chats',
  owner: 'Builds and manages the world',
};

const heading = (text: string): HTMLElement => element('h3', {}, text);
const note = (text: string): HTMLElement => element('p', { className: 'note' }, text);
const actions = (...buttons: HTMLElement[]): HTMLElement =>
  element('div', { className: 'actions' }, ...buttons);

/** Whether the world is saved, the ways to other worlds, and for an owner its links and files. */
export function showWorld({ engine }: Playground, visit: Visit): void {
  const { world } = visit;
  const sheet = new Sheet(world.name);
  const status = element('p', { className: 'standing' });
  const refresh = (): void => update(status, 'textContent', statusOf(world).detail);
  sheet.dialog.addEventListener('close', engine.on('frame', refresh));
  refresh();
  const others = otherWorlds(visit);
  const isOwner = world.me.role === 'owner';
  sheet.body.append(
    status,
    ...(isOwner ? [invitations(sheet, visit), files(sheet, visit, others.refresh)] : []),
    others.element,
  );
}

function invitations(sheet: Sheet, { admin, linkId }: Visit): HTMLElement {
  const list = element('ul', { className: 'links' });
  const label = element('input', {
    ariaLabel: 'Whom it is for',
    placeholder: 'For whom? (optional)',
    maxLength: MAX_LABEL,
    autocomplete: 'off',
  });
  const roles = Object.entries(ROLE_NAMES).map(([value, name]) => element('option', { value }, name));
  const role = element('select', { ariaLabel: 'Role' }, ...roles);

  async function copy(link: WorldLink): Promise<string> {
    try {
      await navigator.clipboard.writeText(link.url);
      return `Link copied. Whoever has it joins as ${link.role === 'owner' ? 'an' : 'a'} ${link.role}.`;
    } catch {
      const field = element('input', { ariaLabel: 'Link', value: link.url, readOnly: true });
      list.querySelector(`[data-id="${link.id}"] small`)!.replaceChildren(field);
      field.select();
      return 'The browser did not allow copying. The link is selected, for you to copy.';
    }
  }

  function linkRow(link: WorldLink): HTMLElement {
    const isMine = link.id === linkId;
    const question = isMine
      ? 'You came by this link, so you will be sent away too. Open another owner’s link first.'
      : 'Everyone who came by this link is sent away, and it never works again.';
    const revoke = async (): Promise<string> => {
      await admin.revokeLink(link.id);
      if (!isMine) await refresh();
      return 'The link is revoked.';
    };
    const item = row(
      iconOf('link'),
      [ROLE_NAMES[link.role], ...(isMine ? ['Yours'] : [])],
      [link.label, RIGHTS[link.role]].filter(Boolean).join(' · '),
      sheet.button('Copy link', () => copy(link), 'open'),
      sheet.askingButton('Revoke', question, revoke),
    );
    item.dataset.id = link.id;
    return item;
  }

  async function refresh(): Promise<void> {
    list.replaceChildren(...(await admin.links()).toReversed().map(linkRow));
  }

  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void sheet.run(async () => {
      const link = await admin.createLink(role.value as Role, label.value.trim());
      label.value = '';
      await refresh();
      return copy(link);
    });
  };
  void sheet.run(refresh);
  const form = element(
    'form',
    { onsubmit },
    label,
    role,
    element('button', { className: 'primary' }, 'New link'),
  );
  return element('section', {}, heading('Invite'), form, list);
}

/** The browser's own worlds are opened only for a moment, so that another tab can play in them. */
async function withOwnWorlds<Result>(use: (saves: Saves) => Promise<Result>): Promise<Result> {
  const own = await openWorld({ generators: [keptMinecraftTerrain] });
  return use(own.saves).finally(() => own.close().catch(() => {}));
}

/** A Minecraft save's land is in no world file. */
const canBeShared = ({ generator, isPreview }: WorldInfo): boolean =>
  generator !== undefined && !isPreview && !minecraftSaveOf(generator);

function files(sheet: Sheet, { world, admin, keyring }: Visit, onUploaded: () => void): HTMLElement {
  const own = element('ul', { className: 'own-worlds' });

  async function upload(file: Blob | Uint8Array<ArrayBuffer>): Promise<string> {
    const link = await admin.upload(file);
    const token = tokenIn(new URL(link).hash)!;
    // Nobody else has this link, so it is kept before anything more can fail.
    if (!keyring.keep({ token, name: 'Uploaded world', role: 'owner' }))
      return `It is on the server. This browser cannot keep its owner’s link, so note it: ${link}`;
    const { name } = await new WorldAdmin(link).describe();
    keyring.keep({ token, name, role: 'owner' });
    own.replaceChildren();
    onUploaded();
    return `“${name}” is on the server, and you own it. Open it under “Other worlds” to invite others.`;
  }

  async function listOwn(): Promise<string | void> {
    const worlds = (await withOwnWorlds((saves) => saves.list())).filter(canBeShared);
    const rows = worlds.map((info) => {
      const send = async (): Promise<string> => upload(await withOwnWorlds((saves) => saves.export(info.id)));
      return element('li', {}, worldSummary(info, false), actions(sheet.button('Upload', send, 'open')));
    });
    own.replaceChildren(...rows);
    own.querySelector('button')?.focus();
    if (rows.length === 0)
      return 'This browser has no world of yours at this address. Export one where you built it, and upload the file.';
  }

  async function save(): Promise<void> {
    if (world.status === 'connected' && !world.problem) await world.flush().catch(() => {});
    download(await admin.download(), world.name + EXTENSION);
  }

  const onchange = (): void => {
    const [file] = picker.files ?? [];
    picker.value = '';
    if (file) void sheet.run(() => upload(file));
  };
  const picker = element('input', { type: 'file', hidden: true, onchange });
  return element(
    'section',
    {},
    heading('Files'),
    actions(
      sheet.button('Download this world', save),
      sheet.button('Upload one of my worlds…', listOwn),
      element('button', { onclick: () => picker.click() }, `Upload a ${EXTENSION}…`),
      picker,
    ),
    note('An upload becomes another shared world on this server. This one stays as it is.'),
    own,
  );
}

function otherWorlds({ keyring }: Visit): { element: HTMLElement; refresh(): void } {
  const list = element('ul', { className: 'other-worlds' });
  const opener = (address: string): HTMLElement =>
    element('button', { className: 'open', onclick: () => location.assign(address) }, 'Open');
  const refresh = (): void => {
    const here = worldOf(keyring.tab.token ?? '');
    const shared = keyring.worlds().filter(({ token }) => worldOf(token) !== here);
    list.replaceChildren(
      ...shared.map(({ token, name, role }) =>
        row(iconOf('players'), [name], `Shared · ${ROLE_NAMES[role]}`, opener(linkOf(token))),
      ),
      row(
        iconOf('home'),
        ['My own worlds'],
        'Kept in this browser, for you alone',
        opener(location.pathname),
      ),
    );
  };
  refresh();
  return {
    element: element('section', {}, heading('Other worlds'), list),
    refresh: () => (refresh(), list.scrollIntoView({ block: 'nearest' })),
  };
}

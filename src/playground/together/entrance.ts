import { isWorldLink, joinWorld, type LinkTarget, type SharedWorld, WorldAdmin } from 'chunkwright/net';
import { element, isTouchScreen } from '../dom.ts';
import { Transcript } from './chat.ts';
import { Keyring, tokenIn, worldOf } from './keyring.ts';
import { brokenLink, isRevoked, missingLink, obstacleOf } from './obstacles.ts';
import { claimSeat, type Seat } from './seat.ts';

const MAX_NAME = 32;
const WELCOMES = {
  owner: 'You own this world. Build in it, and invite others.',
  builder: 'You are invited to build here, together with others.',
  visitor: 'You are invited to look around and chat.',
};

/** One stay in a shared world. */
export interface Visit {
  readonly world: SharedWorld;
  readonly admin: WorldAdmin;
  /** Of the link that this player came by. */
  readonly linkId: string;
  readonly keyring: Keyring;
  readonly seat: Seat;
  readonly chat: Transcript;
}

export const linkOf = (token: string): string => `${location.origin}${location.pathname}#join=${token}`;

function askName(cover: HTMLElement, target: LinkTarget, known: string | undefined): Promise<string> {
  const input = element('input', {
    id: 'player-name',
    value: known ?? '',
    maxLength: MAX_NAME,
    required: true,
    pattern: '.*[\\p{L}\\p{N}\\p{P}\\p{S}].*',
    title: 'At least one letter or sign',
    autocomplete: 'off',
    spellcheck: false,
    enterKeyHint: 'go',
  });
  const form = element(
    'form',
    {},
    element('label', { htmlFor: input.id }, 'What should the others call you?'),
    input,
    element('button', { className: 'primary' }, 'Join'),
  );
  const note = cover.querySelector('p')!;
  note.textContent = WELCOMES[target.role];
  note.after(form);
  // A keyboard that slides up unasked would hide what the page is about.
  if (!isTouchScreen()) input.select();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      form.remove();
      resolve(input.value.trim());
    };
  });
}

/** Takes a person from the page's address into its world, or throws what stands in the way. */
export async function enter(cover: HTMLElement): Promise<Visit> {
  const keyring = new Keyring(
    new URL('.', location.href).pathname,
    () => localStorage,
    () => sessionStorage,
  );
  const token = keyring.tokenFor(location.hash);
  if (token === undefined) throw missingLink();
  const link = linkOf(token);
  if (!isWorldLink(link)) throw brokenLink();
  // Nobody should be asked for a name, only to hear that their browser cannot draw.
  if (!navigator.gpu) throw new Error('There is no WebGPU.');

  const admin = new WorldAdmin(link);
  const note = cover.querySelector('p')!;
  try {
    note.textContent = 'Finding the world…';
    const target = await admin.describe();
    const { tab } = keyring;
    const lastSeat = tab.token === token && tokenIn(location.hash) === undefined ? tab.seat : undefined;
    keyring.keep({ token, name: target.name, role: target.role });
    // Where nothing can be stored, only the address can bring the player back.
    if (keyring.setTab({ token, seat: lastSeat }))
      history.replaceState(history.state, '', `#world=${worldOf(token)}`);

    cover.querySelector('h1')!.textContent = target.name;
    const seat = await claimSeat(keyring.browser, token, lastSeat ?? tab.seat);
    const name =
      (lastSeat === seat.number && seat.kept.name) ||
      (await askName(cover, target, seat.kept.name ?? keyring.browser.get('name')));
    note.textContent = 'Joining…';
    const world = await joinWorld(link, { name, key: seat.kept.key });
    keyring.browser.set('name', name);
    keyring.setTab({ token, seat: seat.number });
    seat.keep({ name });
    note.textContent = 'Shaping the land…';
    return { world, admin, linkId: target.linkId, keyring, seat, chat: new Transcript(world) };
  } catch (error) {
    if (isRevoked(error)) keyring.forget(token);
    throw obstacleOf(error);
  }
}

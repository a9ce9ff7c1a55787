import type { Playground } from '../context.ts';
import { element, showDialog } from '../dom.ts';
import { type Action, ACTION_NAMES, keyName } from './keys.ts';

/** These keep their meaning. The browser has its own uses for Ctrl, Alt and Command with other keys. */
const FIXED_KEY = /^(Tab|Enter|Delete|Backspace|Page|Control|Alt|Meta|OS|F\d|$)/;

/** Lists every action with its keys. Pressing an entry and then a key binds that key. */
export function showKeyDialog({ player: { input }, preferences, shared }: Playground): void {
  const actions = (Object.keys(ACTION_NAMES) as Action[]).filter(
    (action) => shared || (action !== 'chat' && action !== 'players'),
  );
  const note = element('p', { className: 'note', role: 'status' });
  let waiting: Action | undefined;
  const show = (message = 'Choose an action, and press its new key.'): void => {
    note.textContent = message;
    actions.forEach((action, index) => {
      const names = action === waiting ? ['Press a key…'] : input.keys.get(action)!.map(keyName);
      const keys = (names.length > 0 ? names : ['No key']).map((name) => element('kbd', {}, name));
      buttons[index].ariaPressed = String(action === waiting);
      buttons[index].replaceChildren(element('span', {}, ACTION_NAMES[action]), ...keys);
    });
  };
  const buttons = actions.map((action) =>
    element('button', { onclick: () => ((waiting = action), show('Escape keeps the key as it is.')) }),
  );

  const bind = (action: Action, code: string): string | undefined => {
    const other = input.actionOf(code) as Action | undefined;
    const [freed] = input.keys.get(action)!;
    input.bind(action, code);
    // Swapping leaves no action without a key.
    const swaps = other && freed && input.keys.get(other)!.length === 0;
    if (swaps) input.bind(other, freed);
    preferences.save();
    return swaps ? `${ACTION_NAMES[other]} had that key, and is now on ${keyName(freed)}.` : undefined;
  };

  const dialog = showDialog(
    'key-dialog',
    'Keys',
    note,
    element('div', { className: 'key-grid' }, ...buttons),
  );
  show();
  buttons[0].focus();
  dialog.addEventListener('keydown', (event) => {
    const action = waiting;
    if (!action || event.repeat) return;
    event.preventDefault();
    if (FIXED_KEY.test(event.code)) return show('That key cannot be bound. Press another, or Escape.');
    waiting = undefined;
    show(event.code === 'Escape' ? undefined : bind(action, event.code));
    // Some browsers press the button when Space goes up, which would start the wait again.
    dialog.addEventListener('keyup', (release) => release.preventDefault(), { once: true });
  });
}

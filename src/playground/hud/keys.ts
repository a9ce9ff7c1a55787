import type { Player } from 'chunkwright';

/** What a key can be bound to, in the order of the list. */
export const ACTION_NAMES = {
  forward: 'Forward',
  left: 'Left',
  back: 'Back',
  right: 'Right',
  jump: 'Jump, rise',
  descend: 'Descend',
  sprint: 'Sprint',
  fly: 'Fly',
  camera: 'Change camera',
  pick: 'Pick a block',
  blocks: 'All blocks',
  select: 'Select',
  brush: 'Brush',
  turn: 'Turn',
  mirror: 'Mirror',
  smaller: 'Smaller, fewer',
  larger: 'Larger, more',
  chat: 'Chat',
  players: 'Players',
  mute: 'Mute',
  panel: 'Panel',
  help: 'Help',
};
export type Action = keyof typeof ACTION_NAMES;

/** The page's own keys. The player brings the others. */
export const PAGE_KEYS: Readonly<Partial<Record<Action, string>>> = {
  blocks: 'KeyE',
  select: 'KeyX',
  brush: 'KeyB',
  turn: 'KeyR',
  mirror: 'KeyM',
  smaller: 'BracketLeft',
  larger: 'BracketRight',
  chat: 'KeyT',
  players: 'KeyL',
  mute: 'KeyN',
  panel: 'KeyP',
  help: 'KeyH',
};

/** What is printed on the keys, by their place. */
const letters = new Map(
  Object.entries({
    BracketLeft: '[',
    BracketRight: ']',
    ArrowUp: '↑',
    ArrowLeft: '←',
    ArrowDown: '↓',
    ArrowRight: '→',
    ShiftLeft: 'Shift',
    ShiftRight: 'Right Shift',
  }),
);

/** Asks the browser for the keyboard's layout. Where it does not tell, each key is learnt when it is pressed. */
export function learnLayout(): void {
  const { keyboard } = navigator as { keyboard?: { getLayoutMap?(): Promise<Map<string, string>> } };
  const learn = (key: string, code: string): void => {
    // The digit row types symbols in some layouts, but has its digits printed on it too.
    if (/^\S$/u.test(key) && !/^(Digit|Numpad)/.test(code))
      letters.set(code, key === 'ß' ? key : key.toUpperCase());
  };
  keyboard?.getLayoutMap?.().then(
    (layout) => layout.forEach(learn),
    () => {},
  );
  const onKey = ({ key, code, shiftKey, altKey, ctrlKey, metaKey }: KeyboardEvent): void => {
    if (!shiftKey && !altKey && !ctrlKey && !metaKey) learn(key, code);
  };
  addEventListener('keydown', onKey, { capture: true });
}

export const keyName = (code: string): string =>
  letters.get(code) ?? code.replace(/^(Key|Digit)/, '').replace(/([a-z])([A-Z\d])/g, '$1 $2');

/** The name of an action's first key, on this keyboard. */
export function keyFor({ input }: Player, action: Action): string {
  const [code] = input.keys.get(action) ?? [];
  return code ? keyName(code) : '(no key)';
}

/** The letter that is pressed with Ctrl or Command. As in other programs it goes by the letter, if that is Latin. */
export function shortcutOf({ key, code, ctrlKey, metaKey, altKey }: KeyboardEvent): string | undefined {
  if (altKey || !(ctrlKey || metaKey)) return undefined;
  return (/^[a-z]$/i.test(key) ? key : code.replace('Key', '')).toLowerCase();
}

/** The action of a key that is pressed on its own. */
export function actionOf({ input }: Player, event: KeyboardEvent): string | undefined {
  return event.ctrlKey || event.metaKey || event.altKey ? undefined : input.actionOf(event.code);
}

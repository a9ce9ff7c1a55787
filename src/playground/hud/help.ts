import type { Player } from 'chunkwright';
import type { Playground } from '../context.ts';
import { element, isTouchScreen, showDialog } from '../dom.ts';
import { showKeyDialog } from './key-dialog.ts';
import { type Action, actionOf, keyFor } from './keys.ts';

/** An action in braces stands for the key that it is bound to. */
type Rows = readonly (readonly [keys: string, action: string])[];

const MOVING: Rows = [
  ['{forward}, {left}, {back}, {right}', 'Move'],
  ['{jump}', 'Jump; twice to fly'],
];
const TOGETHER: Rows = [['{chat}, {players}', 'Chat, players']];
const BASICS: Rows = [
  ...MOVING,
  ['Left click', 'Break'],
  ['Right click', 'Place or use'],
  ['{blocks}', 'All blocks'],
  ['{select}, {brush}', 'Select, brush'],
];

const CONTROLS: Readonly<Record<string, Rows>> = {
  'Keyboard and mouse': [
    ...BASICS,
    ['{sprint}', 'Sprint'],
    ['{fly}', 'Fly'],
    ['{jump}, {descend}', 'Fly or swim up, down'],
    ['1–9, Wheel', 'Choose a block'],
    ['{pick}, Middle click', 'Pick a block'],
    ['{camera}', 'Change camera'],
    ['Ctrl+Z, Ctrl+Y', 'Undo, redo'],
    ['{panel}, {mute}', 'Panel, mute'],
    ['Esc', 'Free the mouse'],
  ],
  'Selection and brush': [
    ['Ctrl+C, X, V', 'Copy, cut, paste'],
    ['Arrows', 'Move the blocks'],
    ['Shift+Arrows', 'Widen the selection'],
    ['Page Up, Down', 'Set its height'],
    ['{turn}, {mirror}', 'Turn, mirror'],
    ['Enter', 'Apply, or fill'],
    ['Delete', 'Delete'],
    ['{brush}', 'Next brush'],
    ['{smaller}, {larger}', 'Brush size, copies'],
  ],
  Touch: [
    ['Stick', 'Move; push far to sprint'],
    ['Drag', 'Look'],
    ['Tap', 'Dig or build, as chosen'],
    ['↑ twice', 'Fly'],
    ['Pinch', 'Zoom the outside views'],
  ],
  Gamepad: [
    ['Sticks', 'Move, look'],
    ['A, B', 'Jump or rise, descend'],
    ['RT, LT', 'Break, place'],
    ['LB, RB', 'Choose a block'],
    ['X, Y', 'Pick a block, fly'],
    ['Back', 'Change camera'],
  ],
};

const keyNames = (player: Player, keys: string): string[] =>
  keys.split(', ').map((key) => key.replace(/^\{(\w+)\}$/, (_, action: Action) => keyFor(player, action)));

function keyList(player: Player, rows: Rows): HTMLElement {
  const entries = rows.flatMap(([keys, action]) => [
    element('dt', {}, ...keyNames(player, keys).map((key) => element('kbd', {}, key))),
    element('dd', {}, action),
  ]);
  return element('dl', { className: 'keys' }, ...entries);
}

/** The few controls that get a newcomer going. */
export function createShortHelp({ engine, player, shared }: Playground): HTMLElement {
  const rows: Rows = [
    ...(shared?.me.role === 'visitor' ? MOVING : BASICS),
    ...(shared ? TOGETHER : []),
    ['{help}', 'More'],
  ];
  const aside = element('aside', { className: 'short-help' });
  let shown = '';
  // The layout becomes known late, and keys can be bound anew.
  const refresh = (): void => {
    const names = rows.flatMap(([keys]) => keyNames(player, keys)).join();
    if (names !== shown) aside.replaceChildren(keyList(player, rows));
    shown = names;
  };
  const timer = setInterval(refresh, 500);
  engine.on('dispose', () => clearInterval(timer));
  refresh();
  return aside;
}

export function showHelp(playground: Playground): void {
  const { player, shared } = playground;
  const groups = Object.entries(CONTROLS).map(([device, rows], index) =>
    element(
      'section',
      {},
      element('h3', {}, device),
      keyList(player, shared && index === 0 ? [...rows, ...TOGETHER] : rows),
    ),
  );
  if (isTouchScreen()) groups.unshift(...groups.splice(2));
  const change = element(
    'button',
    { onclick: () => (dialog.close(), showKeyDialog(playground)) },
    'Change keys…',
  );
  const dialog = showDialog(
    'help',
    'Controls',
    change,
    element('div', { className: 'columns', tabIndex: 0 }, ...groups),
  );
  dialog.addEventListener('keydown', (event) => {
    if (actionOf(player, event) !== 'help' || event.repeat) return;
    event.preventDefault();
    dialog.close();
  });
}

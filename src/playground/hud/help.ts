import { element, isTouchScreen, showDialog } from '../dom.ts';

type Rows = readonly (readonly [keys: string, action: string])[];

const BASICS: Rows = [
  ['W, A, S, D', 'Move'],
  ['Space', 'Jump'],
  ['Left click', 'Break'],
  ['Right click', 'Place'],
  ['F', 'Fly'],
  ['E', 'All blocks'],
];

const CONTROLS: Readonly<Record<string, Rows>> = {
  'Keyboard and mouse': [
    ...BASICS,
    ['Shift', 'Sprint'],
    ['Space, C', 'Fly or swim up, down'],
    ['1–9, Wheel', 'Choose a block'],
    ['Q, Middle click', 'Pick a block'],
    ['V', 'Change camera'],
    ['Ctrl+Z, Ctrl+Y', 'Undo, redo'],
    ['P', 'Panel'],
    ['Esc', 'Free the mouse'],
  ],
  Touch: [
    ['Stick', 'Move; push far to sprint'],
    ['Drag', 'Look'],
    ['Tap', 'Dig or build'],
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

function keyList(rows: Rows): HTMLElement {
  const entries = rows.flatMap(([keys, action]) => [
    element('dt', {}, ...keys.split(', ').map((key) => element('kbd', {}, key))),
    element('dd', {}, action),
  ]);
  return element('dl', { className: 'keys' }, ...entries);
}

/** The few controls that get a newcomer going. */
export function createShortHelp(): HTMLElement {
  return element('aside', { className: 'short-help' }, keyList([...BASICS, ['H', 'More']]));
}

export function showHelp(): void {
  const groups = Object.entries(CONTROLS).map(([device, rows]) =>
    element('section', {}, element('h3', {}, device), keyList(rows)),
  );
  if (isTouchScreen()) groups.push(groups.shift()!);
  const dialog = showDialog('help', 'Controls', element('div', { className: 'columns' }, ...groups));
  dialog.addEventListener('keydown', (event) => {
    if (event.code !== 'KeyH' || event.repeat) return;
    event.preventDefault();
    dialog.close();
  });
}

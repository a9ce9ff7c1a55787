import type { Player } from 'chunkwright';
import { element, update } from '../dom.ts';
import { type Action, keyFor } from './keys.ts';

/** Stroked paths in a 24-unit square. */
export const ICONS = {
  undo: 'M8 5L3 10l5 5M3 10h11a5 5 0 0 1 0 10h-3',
  redo: 'M16 5l5 5-5 5M21 10H10a5 5 0 0 0 0 10h3',
  fly: 'M21 3L3 10l7 4 4 7zM21 3L10 14',
  camera: 'M3 7h12v10H3zM15 11l6-3v8l-6-3',
  tilt: 'M9 4h6v16H9zM5 8a9 9 0 0 0 0 8M19 8a9 9 0 0 1 0 8',
  sound: 'M3 9v6h4l5 4V5L7 9zM15.5 9a4 4 0 0 1 0 6M18 6a8 8 0 0 1 0 12',
  muted: 'M3 9v6h4l5 4V5L7 9zM16 9.5l5 5M21 9.5l-5 5',
  help: 'M8.5 8.5a3.5 3.5 0 1 1 5.3 3c-1.2 .7-1.8 1.4-1.8 3M12 19v.01',
  sliders: 'M4 7h8M18 7h2M4 17h2M12 17h8M15 4v6M9 14v6',
  select: 'M4 8V4h4M11 4h2M16 4h4v4M20 11v2M20 16v4h-4M13 20h-2M8 20H4v-4M4 13v-2',
  brush: 'M20 4l-9 9M11 13a3.5 3.5 0 0 0-5 3c0 2-1 3-2.5 4H8a4 4 0 0 0 3-7z',
  chat: 'M4 5h16v11h-9l-4 4v-4H4z',
  players:
    'M9 4a3.5 3.5 0 1 0 .01 0M2.5 20a6.5 6 0 0 1 13 0M16 4.3a3.5 3.5 0 0 1 0 6.4M18.5 15a6 6 0 0 1 3 5',
  link: 'M9 15l6-6M11 6.5l1.5-1.5a4.5 4.5 0 0 1 6.5 6.5L17.5 13M13 17.5L11.5 19A4.5 4.5 0 0 1 5 12.5L6.5 11',
  home: 'M3 11l9-7 9 7M6 9.5V20h12V9.5',
  grid: 'M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z',
};

export function iconOf(icon: keyof typeof ICONS): SVGElement {
  const [svg, path] = ['svg', 'path'].map((tag) =>
    document.createElementNS('http://www.w3.org/2000/svg', tag),
  );
  svg.setAttribute('viewBox', '0 0 24 24');
  path.setAttribute('d', ICONS[icon]);
  svg.append(path);
  return svg;
}

export function iconButton(icon: keyof typeof ICONS, label: string, onclick: () => void): HTMLButtonElement {
  return hudButton({ className: 'icon-button', title: label, ariaLabel: label, onclick }, iconOf(icon));
}

/** Keeps an icon's name in step with the key that does the same. */
export function nameWithKey(button: HTMLElement, name: string, player: Player, action: Action): void {
  for (const property of ['title', 'ariaLabel'] as const)
    update(button, property, `${name} (${keyFor(player, action)})`);
}

/** A button that leaves the focus where it is when clicked, so that Space still jumps. */
export function hudButton(
  properties: Partial<HTMLButtonElement>,
  ...children: (Node | string)[]
): HTMLButtonElement {
  return element('button', { onmousedown: (event) => event.preventDefault(), ...properties }, ...children);
}

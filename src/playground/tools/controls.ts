import type { BindingApi } from '@tweakpane/core';
import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { isTouchScreen } from '../dom.ts';

export const ACCENT = '#ffcf5c';

/** Below this width the panel covers most of the world. */
const NARROW_PIXELS = 620;

export const clickWord = (): string => (isTouchScreen() ? 'Tap' : 'Click');

/** A button whose result is out in the world, so on a phone it moves the panel out of the way. */
export function addStartButton(folder: FolderApi, title: string, start: () => void): void {
  folder.addButton({ title }).on('click', () => {
    const panel = folder.element.closest<HTMLElement>('.panel');
    if (panel && innerWidth < NARROW_PIXELS) panel.hidden = true;
    start();
  });
}

/** A line of text. Returns the function that changes it. */
export function addReadout(folder: FolderApi, label: string): (text: string) => void {
  const state = { text: '–' };
  const binding: BindingApi = folder.addBinding(state, 'text', { label, readonly: true, interval: 0 });
  return (text) => {
    if (text === state.text) return;
    state.text = text;
    binding.refresh();
  };
}

/** Starts a tool, or refreshes its hint. Keys then go to the world, and no longer to the button that was clicked. */
export function takeUp({ engine, useTool }: Playground, tool: PlaygroundTool): void {
  useTool(tool);
  if (document.activeElement instanceof HTMLButtonElement) engine.canvas.focus({ preventScroll: true });
}

/** Runs the action of a key that is pressed on its own, and tells whether there is one. */
export function runKey(keys: Readonly<Record<string, () => void>>, event: KeyboardEvent): boolean {
  const action = keys[event.code === 'NumpadEnter' ? 'Enter' : event.code];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return false;
  action();
  return true;
}

/** Lets Enter stand in for a click on the block that is aimed at. */
export function clickByKey({ player: { tool, target } }: Playground, event: KeyboardEvent): boolean {
  return !event.repeat && runKey({ Enter: () => target && tool?.onPrimary?.(target) }, event);
}

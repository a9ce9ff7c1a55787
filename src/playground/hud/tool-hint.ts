import type { Player } from 'chunkwright';
import type { PlaygroundTool } from '../context.ts';
import { element } from '../dom.ts';
import { hudButton } from './buttons.ts';

/** Hands a tool to the player, and shows its hint and buttons. */
export class ToolHint {
  readonly element = element('div', { className: 'tool-hint', hidden: true });
  readonly #player: Player;
  #tool: PlaygroundTool | undefined;

  constructor(player: Player) {
    this.#player = player;
  }

  use(tool: PlaygroundTool | undefined): void {
    const previous = this.#tool;
    this.#tool = undefined;
    if (previous !== tool) previous?.onEnd?.();
    this.#tool = this.#player.tool = tool;
    this.element.hidden = !tool;
    if (!tool) return;
    const actions = Object.entries(tool.actions ?? {}).map(([label, action]) =>
      hudButton({ onclick: () => action() }, label),
    );
    const end = hudButton({ onclick: () => this.use(undefined) }, tool.endLabel ?? 'Done');
    // Where ending means giving up, the last action is the one that gets the job done.
    const buttons = tool.endLabel ? [end, ...actions] : [...actions, end];
    buttons.at(-1)!.className = 'primary';
    this.element.replaceChildren(element('span', {}, tool.hint), element('div', {}, ...buttons));
  }
}

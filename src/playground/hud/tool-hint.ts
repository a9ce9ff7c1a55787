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
    this.element.replaceChildren(
      element('span', {}, tool.hint),
      ...Object.entries(tool.actions ?? {}).map(([label, action]) =>
        hudButton({ onclick: () => action() }, label),
      ),
      hudButton({ className: 'primary', onclick: () => this.use(undefined) }, tool.endLabel ?? 'Done'),
    );
  }
}

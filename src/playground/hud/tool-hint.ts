import type { Engine, Player } from 'chunkwright';
import type { PlaygroundTool } from '../context.ts';
import { element, update } from '../dom.ts';
import { hudButton } from './buttons.ts';

/** Hands a tool to the player, and shows its hint and buttons. */
export class ToolHint {
  readonly element = element('div', { className: 'tool-hint', hidden: true });
  readonly #player: Player;
  readonly #text = element('span');
  readonly #buttons = element('div');
  #tool: PlaygroundTool | undefined;
  #labels = '';

  constructor(engine: Engine, player: Player) {
    this.#player = player;
    this.element.append(this.#text, this.#buttons);
    engine.on('frame', () => this.#show());
    // A slow frame must not leave the last input unanswered.
    for (const type of ['click', 'mouseup', 'pointerup', 'keydown'])
      addEventListener(type, () => this.#show());
  }

  use(tool: PlaygroundTool | undefined): void {
    const previous = this.#tool;
    this.#tool = undefined;
    if (previous !== tool) previous?.onEnd?.();
    this.#tool = tool;
    if (this.#player.tool !== tool) this.#player.tool = tool;
    this.element.hidden = !tool;
    this.element.classList.toggle('alone', tool?.hidesHotbar === true);
    this.#show();
  }

  /** The buttons stay for as long as their labels do, so that none loses the focus or half a click. */
  #show(): void {
    const tool = this.#tool;
    if (!tool) return;
    update(this.#text, 'textContent', tool.hint);
    const labels = Object.keys(tool.actions ?? {});
    const key = [...labels, tool.endLabel].join();
    if (key === this.#labels && this.#buttons.hasChildNodes()) return;
    this.#labels = key;
    const actions = labels.map((label) =>
      hudButton({ onclick: () => this.#tool?.actions?.[label]?.() }, label),
    );
    const end = hudButton({ onclick: () => this.use(undefined) }, tool.endLabel ?? 'Done');
    // Where ending means giving up, the last action is the one that gets the job done.
    const buttons = tool.endLabel ? [end, ...actions] : [...actions, end];
    buttons.at(-1)!.className = 'primary';
    const hadFocus = this.#buttons.contains(document.activeElement);
    this.#buttons.replaceChildren(...buttons);
    if (hadFocus) buttons.at(-1)!.focus();
  }
}

import type { Box, Engine, Player, Tool } from 'chunkwright';
import type { FolderApi } from 'tweakpane';

export type NoticeKind = 'info' | 'warning' | 'error';

/** A tool that takes the place of breaking and placing. Escape or the hint's button ends it. */
export interface PlaygroundTool extends Tool {
  /** Tells the player what to do while the tool is in use. */
  readonly hint: string;
  /** Buttons beside the hint, so that whatever a key does can also be done by touch. */
  readonly actions?: Readonly<Record<string, () => void>>;
  /** The label of the button that ends it. Default: 'Done'. */
  readonly endLabel?: string;
  onEnd?(): void;
}

/**
 * What the parts of the page share.
 *
 * @example
 * page.section('Fun').addButton({ title: 'Say hello' }).on('click', () => page.notify('Hello'));
 */
export interface Playground {
  readonly engine: Engine;
  readonly player: Player;
  /** The row at the top left of the screen, for a small indicator. */
  readonly statusBar: HTMLElement;
  /** The region that the selection tool has marked. */
  selection: Box | undefined;
  /** The panel's folder of this title, which starts collapsed. */
  section(title: string): FolderApi;
  notify(text: string, kind?: NoticeKind): void;
  /** The id of the block in the player's hand. */
  selectedBlock(): number;
  /** Ends the tool in use, and starts this one. */
  useTool(tool: PlaygroundTool | undefined): void;
}

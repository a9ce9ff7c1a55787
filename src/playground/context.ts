import type { Box, Engine, Player, Tool } from 'chunkwright';
import type { SharedWorld, WorldAdmin } from 'chunkwright/net';
import type { FolderApi } from 'tweakpane';
import type { Preferences } from './preferences.ts';

export type NoticeKind = 'info' | 'warning' | 'error';

/** A tool that takes the place of breaking and placing. Escape or the hint's button ends it. */
export interface PlaygroundTool extends Tool {
  /** Tells the player what to do while the tool is in use. */
  readonly hint: string;
  /** Buttons beside the hint, so that whatever a key does can also be done by touch. */
  readonly actions?: Readonly<Record<string, () => void>>;
  /** The label of the button that ends it. Default: 'Done'. */
  readonly endLabel?: string;
  /** For a tool that has no use for the block in hand, and needs the room. */
  readonly hidesHotbar?: boolean;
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
  /** The engine's world, if a server keeps it. Its terrain is then fixed, and its clock is everyone's. */
  readonly shared: SharedWorld | undefined;
  /** Set in a shared world, for the link that this player came by. */
  admin?: WorldAdmin;
  /** The row at the top left of the screen, for a small indicator. */
  readonly statusBar: HTMLElement;
  /** The row of icons at the top right. */
  readonly toolbar: HTMLElement;
  readonly preferences: Preferences;
  /** The region that the selection tool has marked. */
  selection: Box | undefined;
  /** The panel's folder of this title, which starts collapsed. */
  section(title: string): FolderApi;
  notify(text: string, kind?: NoticeKind): void;
  /** A notice that stays until one of its buttons is pressed. Returns a function that takes it away. */
  offer(text: string, choices: Readonly<Record<string, () => void>>): () => void;
  /** Hears the keys that no field or tool has used, and returns true for those that it uses. */
  addKeys(listener: (event: KeyboardEvent) => boolean): void;
  /** The id of the block in the player's hand. */
  selectedBlock(): number;
  /** Ends the tool in use, and starts this one. */
  useTool(tool: PlaygroundTool | undefined): void;
}

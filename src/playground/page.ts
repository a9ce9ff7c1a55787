import { type Box, type Engine, Player } from 'chunkwright';
import type { SharedWorld } from 'chunkwright/net';
import { type FolderApi, Pane } from 'tweakpane';
import type { NoticeKind, Playground, PlaygroundTool } from './context.ts';
import { element, isTouchScreen } from './dom.ts';
import { showBlockPicker } from './hud/block-picker.ts';
import { createGuidance, createProgress, explainFlying } from './hud/guidance.ts';
import { createShortHelp, showHelp } from './hud/help.ts';
import { createHotbarView } from './hud/hotbar-view.ts';
import { actionOf, learnLayout, PAGE_KEYS, shortcutOf } from './hud/keys.ts';
import { Notices } from './hud/notices.ts';
import { ToolHint } from './hud/tool-hint.ts';
import { createToolbar } from './hud/toolbar.ts';
import { scrollOverSliders } from './panel/sliders.ts';
import { Preferences } from './preferences.ts';
import './hud/hud.css';
import './hud/dialogs.css';
import './panel/panel.css';
import './hud/small-screens.css';

/** Below this width the panel starts closed. */
const WIDE_PIXELS = 760;
const SHORT_PIXELS = 480;

/** The player, and everything that lies over the canvas. */
export class Page implements Playground {
  readonly engine: Engine;
  readonly player: Player;
  readonly shared: SharedWorld | undefined;
  readonly hud: HTMLElement;
  readonly statusBar = element('div', { className: 'status-bar' });
  readonly toolbar: HTMLElement;
  readonly preferences: Preferences;
  selection: Box | undefined;
  readonly #panel = element('div', {
    className: 'panel',
    hidden: innerWidth < WIDE_PIXELS || isTouchScreen(),
  });
  readonly #pane = new Pane({ container: this.#panel });
  readonly #sections = new Map<string, FolderApi>();
  readonly #notices = new Notices();
  readonly #toolHint: ToolHint;
  readonly #keyListeners: ((event: KeyboardEvent) => boolean)[] = [];

  constructor(engine: Engine, shared?: SharedWorld) {
    this.engine = engine;
    this.shared = shared;
    this.player = new Player(engine, { onKey: (_, event) => this.#onKey(event) });
    for (const [action, code] of Object.entries(PAGE_KEYS)) this.player.input.bind(action, code);
    learnLayout();
    this.preferences = new Preferences(engine, this.player);
    this.toolbar = createToolbar(this, this.#panel);
    this.#toolHint = new ToolHint(engine, this.player);
    const logo = element('img', { src: 'icon.svg', alt: '', width: 18, height: 18 });
    this.statusBar.append(
      element('div', { className: 'chip brand' }, logo, 'Chunkwright'),
      createProgress(engine),
    );
    this.hud = element(
      'div',
      { id: 'hud' },
      ...createGuidance(this),
      createShortHelp(this),
      element('div', { className: 'dock' }, this.#toolHint.element, createHotbarView(engine, this.player)),
      this.statusBar,
      this.toolbar,
      this.#panel,
      this.#notices.element,
    );
    engine.on('dispose', () => {
      this.#pane.dispose();
      this.hud.remove();
    });
    explainFlying(this);
    scrollOverSliders(this.#panel);
    // On a low screen a folder would open out of sight.
    this.#panel.addEventListener('transitionend', ({ target, propertyName }) => {
      const folder = (target as Element).parentElement!;
      if (propertyName === 'height' && folder.matches('.tp-fldv-expanded'))
        folder.scrollIntoView({ block: 'nearest' });
    });
    this.#returnFocusFromLists();
  }

  // Arrow functions, so that the parts of the page can take them out of the object.
  readonly section = (title: string): FolderApi => {
    if (!this.#sections.has(title))
      this.#sections.set(title, this.#pane.addFolder({ title, expanded: false }));
    return this.#sections.get(title)!;
  };

  readonly notify = (text: string, kind?: NoticeKind): void => this.#notices.show(text, kind);

  readonly offer: Playground['offer'] = (text, choices) => this.#notices.offer(text, choices);

  readonly addKeys: Playground['addKeys'] = (listener) => void this.#keyListeners.push(listener);

  readonly selectedBlock = (): number => this.player.hotbar.block;

  readonly useTool = (tool: PlaygroundTool | undefined): void => {
    // On a phone the panel would hide what the tool works on.
    if (
      tool &&
      tool !== this.player.tool &&
      isTouchScreen() &&
      (innerWidth < WIDE_PIXELS || innerHeight < SHORT_PIXELS)
    )
      this.#panel.hidden = true;
    this.#toolHint.use(tool);
  };

  /** After a choice by mouse, W should walk, and not pick the list's next entry that starts with W. */
  #returnFocusFromLists(): void {
    let isByPointer = false;
    this.#panel.addEventListener('pointerdown', () => (isByPointer = true));
    this.#panel.addEventListener('keydown', () => (isByPointer = false));
    this.#panel.addEventListener('change', ({ target }) => {
      if (isByPointer && target instanceof HTMLSelectElement) this.engine.canvas.focus();
    });
  }

  #onKey(event: KeyboardEvent): boolean {
    if (this.#keyListeners.some((listener) => listener(event))) return true;
    const { history } = this.engine.world;
    const letter = shortcutOf(event);
    const action = actionOf(this.player, event);
    if (letter === 'z' && !event.shiftKey) history.undo();
    else if (letter === 'z' || letter === 'y') history.redo();
    else if (event.repeat) return false;
    else if (event.code === 'Escape' && this.player.tool) this.useTool(undefined);
    else if (action === 'blocks') showBlockPicker(this.engine, this.player);
    else if (action === 'help') showHelp(this);
    else if (action === 'panel') this.#togglePanel();
    else return false;
    return true;
  }

  /** With the mouse locked, the panel is of no use until that is freed. */
  #togglePanel(): void {
    const isLocked = document.pointerLockElement === this.engine.canvas;
    this.#panel.hidden = !isLocked && !this.#panel.hidden;
    if (isLocked) document.exitPointerLock();
    else if (this.#panel.hidden) this.player.lockPointer();
  }
}

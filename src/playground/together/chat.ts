import type { SharedWorld } from 'chunkwright/net';
import type { Playground } from '../context.ts';
import { element, isTouchScreen, messageOf } from '../dom.ts';
import { hudButton } from '../hud/buttons.ts';

const MAX_LINES = 200;
const MAX_CHAT = 500;
const FRESH_MILLISECONDS = 15_000;
const LEAVING_MILLISECONDS = 3000;

/** Who came, went and said what. It listens from the moment of joining, before there is a page to show it. */
export class Transcript {
  readonly element = element('ol', { role: 'log', ariaLabel: 'Chat' });

  constructor(world: SharedWorld) {
    // A reload, a restart or a lost connection makes players leave and come back, which is no news.
    const here = new Set(world.players.keys());
    const leaving = new Map<string, ReturnType<typeof setTimeout>>();
    world.on('join', ({ id, name, color }) => {
      clearTimeout(leaving.get(id));
      if (!here.has(id)) this.#add('event', speaker(name, color), ' joined');
      here.add(id);
    });
    world.on('leave', ({ id, name, color }) => {
      const tell = (): void => {
        here.delete(id);
        this.#add('event', speaker(name, color), ' left');
      };
      if (world.status === 'connected') leaving.set(id, setTimeout(tell, LEAVING_MILLISECONDS));
    });
    world.on(
      'status',
      ({ status }) => status === 'connected' || leaving.forEach((timer) => clearTimeout(timer)),
    );
    world.on('chat', ({ from, text }) => {
      const words = element('bdi', {}, text);
      if (from) this.#add('said', speaker(from.name, world.players.get(from.id)?.color), ': ', words);
      else this.#add('event', words);
    });
  }

  #add(kind: 'said' | 'event', ...parts: (Node | string)[]): void {
    const list = this.element;
    const isReadingBack = list.scrollHeight - list.scrollTop - list.clientHeight > 20;
    const line = element('li', { className: `${kind} fresh` }, ...parts);
    list.append(line);
    if (list.childElementCount > MAX_LINES) list.firstElementChild!.remove();
    if (!isReadingBack) list.scrollTop = list.scrollHeight;
    setTimeout(() => line.classList.remove('fresh'), FRESH_MILLISECONDS);
  }
}

/** In a `bdi`, a name that is written from right to left cannot turn the rest of its line round. */
function speaker(name: string, color: string | undefined): HTMLElement {
  const tag = element('bdi', { className: 'speaker' }, name);
  if (color) tag.style.setProperty('--coat', color);
  return tag;
}

/** Shows the fresh lines, and when it is open all of them and a field. Keys typed into a field reach nothing else. */
export class Chat {
  readonly element: HTMLElement;
  readonly #playground: Playground;
  readonly #lines: HTMLElement;
  readonly #input = element('input', {
    ariaLabel: 'Message',
    placeholder: 'Say something…',
    maxLength: MAX_CHAT,
    autocomplete: 'off',
    enterKeyHint: 'send',
  });
  #wasLocked = false;

  constructor(playground: Playground, world: SharedWorld, transcript: Transcript) {
    const input = this.#input;
    this.#playground = playground;
    this.#lines = transcript.element;
    const onsubmit = (event: Event): void => {
      event.preventDefault();
      const text = input.value.trim();
      try {
        if (text) world.say(text);
      } catch (error) {
        return playground.notify(`That was not sent. ${messageOf(error)}`, 'warning');
      }
      if (text && world.status === 'reconnecting') playground.notify('That will be sent once you are back.');
      input.value = '';
      // Calling a touch screen's keyboard back takes longer than a key does.
      if (!text || !isTouchScreen()) this.toggle();
    };
    const form = element('form', { onsubmit }, input, hudButton({ className: 'primary' }, 'Send'));
    this.element = element('div', { className: 'chat' }, this.#lines, form);
    input.addEventListener('keydown', (event) => {
      if (event.key !== 'Escape' || event.isComposing) return;
      // Or else it would also end the tool in use.
      event.preventDefault();
      this.toggle();
    });
    playground.engine.canvas.addEventListener('pointerdown', () => this.#show(false));
  }

  toggle(): void {
    const { engine, player } = this.#playground;
    const opens = !this.element.classList.contains('open');
    this.#show(opens);
    if (opens) {
      this.#wasLocked = document.pointerLockElement === engine.canvas;
      document.exitPointerLock?.();
      this.#input.focus();
    } else {
      engine.canvas.focus();
      if (this.#wasLocked) player.lockPointer();
    }
  }

  #show(isOpen: boolean): void {
    this.element.classList.toggle('open', isOpen);
    this.#lines.scrollTop = this.#lines.scrollHeight;
  }
}

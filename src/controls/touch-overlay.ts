export const STICK_RADIUS = 52;

/** Each button's label, its icon as a path in a 24-unit square, and its column and row from the corner. */
const BUTTONS = {
  rise: { label: 'Jump', icon: 'M12 19V5M6 11l6-6 6 6', column: 0, row: 0 },
  descend: { label: 'Descend', icon: 'M12 5v14M6 13l6 6 6-6', column: 1, row: 0 },
  break: { label: 'Tap to dig', icon: 'M4 20L16.5 7.5M8 4c6 0 12 6 12 12', column: 0, row: 1 },
  place: {
    label: 'Tap to build',
    icon: 'M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9',
    column: 0,
    row: 2,
  },
};
export type TouchButton = keyof typeof BUTTONS;

const GLASS = 'rgb(17 22 34 / 0.4)';
const DISC = `position:absolute;box-sizing:border-box;padding:0;border-radius:50%;background:${GLASS};
  border:2px solid rgb(255 255 255 / 0.45);color:#fff;`;
const BOTTOM = 'var(--chunkwright-touch-bottom, 24px)';

function disc<Tag extends 'div' | 'button'>(
  tag: Tag,
  size: number,
  style: string,
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.style.cssText = `${DISC}width:${size}px;height:${size}px;${style}`;
  return element;
}

function createButton({ label, icon, column, row }: (typeof BUTTONS)[TouchButton]): HTMLButtonElement {
  const button = disc(
    'button',
    54,
    `right:calc(${14 + column * 64}px + env(safe-area-inset-right));bottom:calc(${BOTTOM} + ${row * 62}px);
    display:grid;place-items:center;pointer-events:auto;touch-action:none;`,
  );
  button.ariaLabel = label;
  button.tabIndex = -1;
  const [svg, path] = ['svg', 'path'].map((tag) =>
    document.createElementNS('http://www.w3.org/2000/svg', tag),
  );
  svg.setAttribute('viewBox', '0 0 24 24');
  svg.style.cssText =
    'width:26px;fill:none;stroke:currentColor;stroke-width:2;stroke-linecap:round;stroke-linejoin:round';
  path.setAttribute('d', icon);
  svg.append(path);
  button.append(svg);
  return button;
}

/** The stick and buttons that lie over the canvas on a touch screen. Styled inline, so that it needs no CSS file. */
export class TouchOverlay {
  readonly buttons: Readonly<Record<TouchButton, HTMLButtonElement>>;
  readonly #canvas: HTMLCanvasElement;
  readonly #root = document.createElement('div');
  readonly #stick = disc(
    'div',
    STICK_RADIUS * 2,
    `left:calc(22px + env(safe-area-inset-left));bottom:${BOTTOM};`,
  );
  readonly #knob = disc('div', 46, 'inset:0;margin:auto;background:rgb(255 255 255 / 0.6);');

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
    this.buttons = Object.fromEntries(
      Object.entries(BUTTONS).map(([name, button]) => [name, createButton(button)]),
    ) as Record<TouchButton, HTMLButtonElement>;
    this.#root.className = 'chunkwright-touch';
    this.#root.style.cssText =
      'position:fixed;pointer-events:none;user-select:none;-webkit-user-select:none;-webkit-tap-highlight-color:transparent';
    this.#stick.append(this.#knob);
    this.#root.append(this.#stick, ...Object.values(this.buttons));
  }

  show(): void {
    if (!this.#root.isConnected) this.#canvas.after(this.#root);
  }

  remove(): void {
    this.#root.remove();
  }

  /** Keeps the overlay on the canvas, wherever the page has moved that. */
  update(canDescend: boolean): void {
    if (!this.#root.isConnected) return;
    const bounds = this.#canvas.getBoundingClientRect();
    for (const side of ['left', 'top', 'width', 'height'] as const)
      this.#root.style[side] = `${bounds[side]}px`;
    this.buttons.descend.style.visibility = canDescend ? '' : 'hidden';
  }

  highlight(name: TouchButton, isOn: boolean): void {
    const button = this.buttons[name];
    button.style.background = isOn ? 'rgb(255 255 255 / 0.9)' : GLASS;
    button.style.color = isOn ? '#111622' : '#fff';
    button.ariaPressed = String(isOn);
  }

  isOnStick(x: number, y: number): boolean {
    const { left, top } = this.#stick.getBoundingClientRect();
    return Math.hypot(x - left - STICK_RADIUS, y - top - STICK_RADIUS) <= STICK_RADIUS;
  }

  /** Brings the stick under the thumb. */
  centerStick(x: number, y: number): void {
    this.restStick();
    const { left, top } = this.#stick.getBoundingClientRect();
    this.#stick.style.translate = `${x - left - STICK_RADIUS}px ${y - top - STICK_RADIUS}px`;
  }

  /** Takes a deflection of length 1 or less. */
  tiltStick(right: number, down: number): void {
    this.#knob.style.translate = `${right * STICK_RADIUS}px ${down * STICK_RADIUS}px`;
  }

  restStick(): void {
    this.#stick.style.translate = this.#knob.style.translate = '';
  }
}

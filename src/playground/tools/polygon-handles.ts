import type { Engine, Polygon, ReadonlyVec3 } from 'chunkwright';
import { element, update } from '../dom.ts';

type Point = readonly [x: number, y: number];

const SNAP = 0.25;
/** Near the horizon a pixel is a long way, so a point cannot be dragged further out than this. */
const REACH = 96;

/** Buttons over the canvas: one to drag each point of a level polygon, and one on each edge to add a point. */
export class PolygonHandles {
  /** Where the polygon's own origin is. Its y runs along the world's −z. */
  origin: ReadonlyVec3 = [0, 0, 0];
  readonly #engine: Engine;
  readonly #polygon: Polygon;
  readonly #onChange: () => void;
  readonly #layer = element('div', { className: 'polygon-handles' });
  readonly #stopFollowing: () => void;
  #handles: { button: HTMLButtonElement; place: () => Point }[] = [];
  #selected: { path: number; index: number } | undefined;
  #draggingPointer: number | undefined;

  constructor(engine: Engine, polygon: Polygon, onChange: () => void) {
    this.#engine = engine;
    this.#polygon = polygon;
    this.#onChange = onChange;
    // The layer captures the pointer, since the buttons are replaced when a point is added.
    this.#layer.onpointermove = (event) => this.#drag(event);
    this.#layer.onlostpointercapture = () => (this.#draggingPointer = undefined);
    this.#layer.oncontextmenu = (event) => event.preventDefault();
    engine.canvas.after(this.#layer);
    this.#stopFollowing = engine.on('frame', () => this.#follow());
    this.rebuild();
  }

  /** Where a ray meets the polygon's plane. */
  pointAt(from: ReadonlyVec3, direction: ReadonlyVec3): Point | undefined {
    const steps = (this.origin[1] - from[1]) / direction[1];
    if (!(steps > 0 && steps < Infinity)) return undefined;
    return [from[0] + direction[0] * steps - this.origin[0], this.origin[2] - from[2] - direction[2] * steps];
  }

  /** Removes the point that was touched last, or its whole ring if that is a triangle. False if it cannot. */
  removeSelected(): boolean {
    const { paths } = this.#polygon;
    const selected = this.#selected;
    if (!selected || paths.flat().length <= 3) return false;
    if (paths[selected.path].length > 3) this.#polygon.removePoint(selected.path, selected.index);
    else this.#polygon.setPaths(paths.toSpliced(selected.path, 1));
    this.#selected = undefined;
    this.rebuild();
    this.#onChange();
    return true;
  }

  rebuild(): void {
    this.#handles = this.#polygon.paths.flatMap((ring, path) =>
      ring.flatMap((_, index) => {
        const corner = (step = 0): Point => this.#polygon.paths[path][(index + step) % ring.length];
        const middle = (): Point => [(corner()[0] + corner(1)[0]) / 2, (corner()[1] + corner(1)[1]) / 2];
        const name = `point ${index + 1} of ring ${path + 1}`;
        const isSelected = this.#selected?.path === path && this.#selected.index === index;
        const point = element('button', {
          className: 'point',
          ariaLabel: `Move ${name}`,
          ariaPressed: String(isSelected),
          tabIndex: -1,
        });
        const adder = element('button', { className: 'adder', ariaLabel: `Add after ${name}`, tabIndex: -1 });
        for (const button of [point, adder]) {
          // Otherwise a quick drag counts as a fling, and the browser swallows the next tap.
          button.addEventListener('touchstart', (event) => event.preventDefault(), { passive: false });
        }
        point.onpointerdown = (event) => this.#grab(event, path, index);
        adder.onpointerdown = (event) => {
          if (event.button !== 0) return;
          this.#polygon.insertPoint(path, index + 1, middle());
          this.#onChange();
          this.#grab(event, path, index + 1);
        };
        return [
          { button: adder, place: middle },
          { button: point, place: corner },
        ];
      }),
    );
    this.#layer.replaceChildren(...this.#handles.map(({ button }) => button));
    this.#follow();
  }

  remove(): void {
    this.#stopFollowing();
    this.#layer.remove();
  }

  #grab(event: PointerEvent, path: number, index: number): void {
    event.preventDefault();
    this.#selected = { path, index };
    if (event.button === 2) return void this.removeSelected();
    this.#draggingPointer = event.pointerId;
    this.#layer.setPointerCapture(event.pointerId);
    this.rebuild();
  }

  #drag({ pointerId, clientX, clientY }: PointerEvent): void {
    if (pointerId !== this.#draggingPointer || !this.#selected) return;
    const { camera, canvas } = this.#engine;
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const { origin, direction } = camera.ray(
      ((clientX - left) / width) * 2 - 1,
      1 - ((clientY - top) / height) * 2,
    );
    const point = this.pointAt(origin, direction);
    if (!point) return;
    const [x, y] = point.map((part) => Math.max(-REACH, Math.min(REACH, Math.round(part / SNAP) * SNAP)));
    this.#polygon.movePoint(this.#selected.path, this.#selected.index, [x, y]);
    this.#onChange();
    this.#follow();
  }

  #follow(): void {
    const [originX, level, originZ] = this.origin;
    for (const { button, place } of this.#handles) {
      const [x, y] = place();
      const spot = this.#engine.camera.project([originX + x, level, originZ - y]);
      update(button, 'hidden', !spot || spot.some((part) => Math.abs(part) > 1));
      if (!spot) continue;
      update(button.style, 'left', `${Math.round(500 + spot[0] * 500) / 10}%`);
      update(button.style, 'top', `${Math.round(500 - spot[1] * 500) / 10}%`);
    }
  }
}

import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import type { BlockSource } from '../../voxels/block-source.ts';
import { filtered } from '../../voxels/filtered-source.ts';
import { raycast } from '../../voxels/raycast.ts';
import type { Engine } from '../engine.ts';

interface Tagged {
  tagPoint(): ReadonlyVec3 | undefined;
}

/** In blocks from `camera.position`. Tags fade over the last quarter. */
const REACH = 48;
const MAX_SHOWN = 64;
const MAX_LETTERS = 100;
const LAYER_STYLE =
  'position:absolute;overflow:hidden;isolation:isolate;pointer-events:none;user-select:none';
const TAG_STYLE =
  'position:absolute;left:0;top:0;max-width:16em;overflow:hidden;white-space:nowrap;text-overflow:ellipsis;' +
  'padding:2px 7px;border-radius:5px;font:var(--chunkwright-tag-font,600 13px/1.3 system-ui,sans-serif);' +
  'color:var(--chunkwright-tag-color,#fff);background:var(--chunkwright-tag-background,#10141cb8)';

/**
 * Keeps elements of the page over figures. So a name is sharp, in any script and readable by a screen reader,
 * and it is only ever set as text.
 */
export class NameTags {
  readonly #engine: Engine;
  readonly #walls: BlockSource;
  readonly #tags = new Map<Tagged, HTMLElement>();
  #layer: HTMLElement | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#walls = filtered(engine.world, ({ solid, transparency }) => solid && transparency === 'opaque');
    // Later listeners may still move the camera.
    engine.on('frame', () => this.#layer && queueMicrotask(() => this.#place()));
    engine.on('dispose', () => this.#tags.forEach((_, owner) => this.set(owner, undefined)));
  }

  set(owner: Tagged, text: string | undefined): void {
    let tag = this.#tags.get(owner);
    if (text) {
      if (!tag) this.#tags.set(owner, (tag = this.#createTag()));
      tag.textContent = text.slice(0, MAX_LETTERS);
    } else if (tag) {
      tag.remove();
      this.#tags.delete(owner);
      if (this.#tags.size === 0) this.#layer = void this.#layer!.remove();
    }
  }

  #createTag(): HTMLElement {
    const create = (style: string): HTMLElement => {
      const element = this.#engine.canvas.ownerDocument.createElement('div');
      element.style.cssText = style;
      return element;
    };
    const tag = Object.assign(create(`${TAG_STYLE};display:none`), {
      className: 'chunkwright-tag',
      dir: 'auto',
    });
    return (this.#layer ??= create(LAYER_STYLE)).appendChild(tag);
  }

  #place(): void {
    const { canvas, camera } = this.#engine;
    const layer = this.#layer;
    if (!layer) return;
    // As the canvas's sibling it has the same origin, and lies under whatever the page puts over the canvas.
    if (layer.parentNode !== canvas.parentNode) canvas.after(layer);
    const { clientWidth: width, clientHeight: height } = canvas;
    Object.assign(layer.style, {
      position: getComputedStyle(canvas).position === 'fixed' ? 'fixed' : 'absolute',
      left: `${canvas.offsetLeft + canvas.clientLeft}px`,
      top: `${canvas.offsetTop + canvas.clientTop}px`,
      width: `${width}px`,
      height: `${height}px`,
    });

    const near = [...this.#tags].flatMap(([owner, tag]) => {
      const point = owner.tagPoint();
      const distance = point
        ? Math.hypot(...point.map((part, axis) => part - camera.position[axis]))
        : Infinity;
      const shown = distance < REACH && camera.project(point!);
      if (shown && Math.abs(shown[0]) < 1.2 && Math.abs(shown[1]) < 1.2)
        return { tag, point: point!, distance, shown };
      tag.style.display = 'none';
      return [];
    });
    near.sort((a, b) => a.distance - b.distance);
    near.forEach(({ tag: { style }, point, distance, shown: [x, y] }, rank) => {
      style.display = rank < MAX_SHOWN && !this.#isBehindWall(point) ? '' : 'none';
      const [left, top] = [((1 + x) * width) / 2, ((1 - y) * height) / 2].map(Math.round);
      style.transform = `translate(${left}px,${top}px) translate(-50%,-100%)`;
      style.opacity = `${Math.min(4 * (1 - distance / REACH), 1)}`;
      style.zIndex = `${MAX_SHOWN - rank}`;
    });
  }

  /** Tested just under the tag, which may be in the ceiling of a low room. */
  #isBehindWall([x, y, z]: ReadonlyVec3): boolean {
    const { camera } = this.#engine;
    const head: Vec3 = [x, y - 0.3, z];
    const toEye = camera.eye().map((part, axis) => part - head[axis]) as Vec3;
    const distance = Math.min(Math.hypot(...toEye), 2 * REACH);
    return distance > 0 && raycast(this.#walls, head, toEye, distance) !== undefined;
  }
}

import {
  type BlockRegistry,
  type BlockState,
  type Box,
  builtInTexture,
  type TextureSource,
} from 'chunkwright';
import { element } from '../dom.ts';

const SIZE = 96;
const TILE = 32;
/** The screen offsets of one block along x or z, and along y. */
const [ACROSS, DOWN, UP] = [41, 21, 50];
const MAX_GROWTH = 1.7;
const POOL: Box = { min: [0, 0, 0], max: [1, 0.875, 1] };

// Painted by the CPU: many tiny GPU canvases would compete with the world.
const contextOf = (canvas: HTMLCanvasElement): CanvasRenderingContext2D =>
  canvas.getContext('2d', { willReadFrequently: true })!;

async function loadImage(source: TextureSource): Promise<HTMLImageElement | HTMLCanvasElement> {
  const pixels = typeof source === 'string' ? builtInTexture(source) : source;
  if (!pixels) {
    const image = element('img', { crossOrigin: 'anonymous', src: source as string });
    return image.decode().then(
      () => image,
      () => loadImage('missing'),
    );
  }
  const { width, height, data } = pixels;
  const canvas = element('canvas', { width, height });
  contextOf(canvas).putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
  return canvas;
}

/** One face's texture, tinted and shaded. */
async function faceTile(state: BlockState, face: number, shade: number): Promise<HTMLCanvasElement> {
  const tile = element('canvas', { width: TILE, height: TILE });
  const context = contextOf(tile);
  context.fillStyle = '#fff';
  const texture = state.textures && (await loadImage(state.textures[face]));
  // Of an animation's strip, only the first frame.
  const frames = texture && state.definition.frameSeconds ? texture.height / texture.width : 1;
  context.imageSmoothingEnabled = !texture || texture.width > TILE;
  if (texture) context.drawImage(texture, 0, 0, TILE, TILE * frames);
  else context.fillRect(0, 0, TILE, TILE);
  const image = context.getImageData(0, 0, TILE, TILE);
  const factors = state.color.map((part, channel) => (part / 255) * (channel < 3 ? shade : 1));
  image.data.set(image.data.map((value, index) => value * factors[index % 4]));
  context.putImageData(image, 0, 0);
  return tile;
}

const boxesOf = ({ shape, boxes }: BlockState): readonly Box[] => (shape === 'fluid' ? [POOL] : boxes);

/** Centres a stack of blocks, and lets a small one such as a torch grow. */
function fitOf(stack: readonly BlockState[]): DOMMatrix {
  const outlines = stack.flatMap((state, floor) =>
    boxesOf(state).map(({ min, max }) => [
      (min[0] - max[2]) * ACROSS,
      (max[0] - min[2]) * ACROSS,
      (min[0] + min[2]) * DOWN + (1 - floor - max[1]) * UP,
      (max[0] + max[2]) * DOWN + (1 - floor - min[1]) * UP,
    ]),
  );
  const [left, right, top, bottom] = [Math.min, Math.max, Math.min, Math.max].map((pick, side) =>
    pick(...outlines.map((outline) => outline[side])),
  );
  const scale = Math.min(MAX_GROWTH, (2 * ACROSS) / (right - left), (2 * DOWN + UP) / (bottom - top));
  return new DOMMatrix()
    .translate(SIZE / 2, SIZE / 2)
    .scale(scale)
    .translate(-(left + right) / 2, -(top + bottom) / 2);
}

async function paint(context: CanvasRenderingContext2D, state: BlockState, fit: DOMMatrix): Promise<void> {
  const [right, top, left] = await Promise.all([
    faceTile(state, 0, 0.68),
    faceTile(state, 2, 1),
    faceTile(state, 4, 0.85),
  ]);
  context.imageSmoothingEnabled = false;
  if (state.shape === 'cross') return context.drawImage(left, 0, 0, SIZE, SIZE);

  const part = (tile: HTMLCanvasElement, u0: number, v0: number, u1: number, v1: number): void => {
    const area = [u0, v0, u1 - u0, v1 - v0] as const;
    context.drawImage(tile, area[0] * TILE, area[1] * TILE, area[2] * TILE, area[3] * TILE, ...area);
  };
  const onto = (...plane: number[]): void => context.setTransform(fit.multiply(new DOMMatrix(plane)));
  const depth = ({ min }: Box): number => min[0] + min[1] + min[2];
  for (const { min, max } of boxesOf(state).toSorted((a, b) => depth(a) - depth(b))) {
    onto(ACROSS, DOWN, -ACROSS, DOWN, 0, (1 - max[1]) * UP);
    part(top, min[0], min[2], max[0], max[2]);
    onto(ACROSS, DOWN, 0, UP, -max[2] * ACROSS, max[2] * DOWN);
    part(left, min[0], 1 - max[1], max[0], 1 - min[1]);
    onto(ACROSS, -DOWN, 0, UP, (max[0] - 1) * ACROSS, (max[0] + 1) * DOWN);
    part(right, 1 - max[2], 1 - max[1], 1 - min[2], 1 - min[1]);
  }
}

async function paintStack(context: CanvasRenderingContext2D, stack: readonly BlockState[]): Promise<void> {
  const fit = fitOf(stack);
  for (const [floor, state] of stack.entries()) await paint(context, state, fit.translate(0, -floor * UP));
}

/** A picture of a block in its own shape and textures: a fence with its rails, and all of a door. */
export function blockIcon(state: BlockState, blocks: BlockRegistry): HTMLCanvasElement {
  const icon = element('canvas', { width: SIZE, height: SIZE, className: 'block-icon' });
  const { id, definition, orientation } = state;
  const ids = [definition.joins && orientation === 'none' ? blocks.with(id, { nx: true, px: true }) : id];
  if (definition.tall) ids.push(blocks.with(id, { part: 'upper' }));
  if (state.shape !== 'empty')
    void paintStack(
      contextOf(icon),
      ids.map((part) => blocks.skin(blocks.get(part))),
    );
  return icon;
}

export function blockLabel({ name, id }: BlockState): string {
  if (id === 0) return 'Empty';
  if (name.startsWith('#')) return `Colour ${name}`;
  const words = name
    .replace(/^\w+:(?=.)/, '')
    .replace(/(?<=.)~[^[]*/, '')
    .replaceAll('_', ' ');
  return words[0].toUpperCase() + words.slice(1);
}

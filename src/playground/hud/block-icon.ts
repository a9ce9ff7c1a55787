import { type BlockState, type Box, builtInTexture, type TextureSource } from 'chunkwright';
import { element } from '../dom.ts';

const SIZE = 96;
const TILE = 32;
/** The screen offsets of one block along x or z, and along y. */
const [ACROSS, DOWN, UP] = [41, 21, 50];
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
  if (texture) context.drawImage(texture, 0, 0, TILE, TILE * frames);
  else context.fillRect(0, 0, TILE, TILE);
  const image = context.getImageData(0, 0, TILE, TILE);
  const factors = state.color.map((part, channel) => (part / 255) * (channel < 3 ? shade : 1));
  image.data.set(image.data.map((value, index) => value * factors[index % 4]));
  context.putImageData(image, 0, 0);
  return tile;
}

async function paint(context: CanvasRenderingContext2D, state: BlockState): Promise<void> {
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
  const depth = ({ min }: Box): number => min[0] + min[1] + min[2];
  const boxes = state.shape === 'fluid' ? [POOL] : state.boxes.toSorted((a, b) => depth(a) - depth(b));
  const [middle, apex] = [SIZE / 2, (SIZE - UP) / 2 - DOWN];
  for (const { min, max } of boxes) {
    context.setTransform(ACROSS, DOWN, -ACROSS, DOWN, middle, apex + (1 - max[1]) * UP);
    part(top, min[0], min[2], max[0], max[2]);
    context.setTransform(ACROSS, DOWN, 0, UP, middle - max[2] * ACROSS, apex + max[2] * DOWN);
    part(left, min[0], 1 - max[1], max[0], 1 - min[1]);
    context.setTransform(ACROSS, -DOWN, 0, UP, middle + (max[0] - 1) * ACROSS, apex + (max[0] + 1) * DOWN);
    part(right, 1 - max[2], 1 - max[1], 1 - min[2], 1 - min[1]);
  }
}

/** A picture of a block in its own shape and textures. */
export function blockIcon(state: BlockState): HTMLCanvasElement {
  const icon = element('canvas', { width: SIZE, height: SIZE, className: 'block-icon' });
  if (state.shape !== 'empty') void paint(contextOf(icon), state);
  return icon;
}

/** 'minecraft:oak_log' becomes 'Oak log', and '#ff8800' 'Colour #ff8800'. */
export function blockLabel({ name, id }: BlockState): string {
  if (id === 0) return 'Empty';
  if (name.startsWith('#')) return `Colour ${name}`;
  const words = name.replace(/^\w+:(?=.)/, '').replaceAll('_', ' ');
  return words[0].toUpperCase() + words.slice(1);
}

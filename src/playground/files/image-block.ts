import type { BlockDefinition, Pixels } from 'chunkwright';
import type { Playground } from '../context.ts';
import { element, messageOf, showDialog } from '../dom.ts';

export interface NamedImage {
  readonly name: string;
  readonly pixels: Pixels;
}

/** Each face's label, and the words in a file's name that suggest it. */
const FACES = {
  py: ['Top', 'top up py posy'],
  pz: ['Front', 'front south pz posz side'],
  px: ['Right', 'right east px posx side'],
  ny: ['Bottom', 'bottom down ny negy'],
  nz: ['Back', 'back north nz negz side'],
  nx: ['Left', 'left west nx negx side'],
} as const;
type Face = keyof typeof FACES;

/** The image whose name tells its face; otherwise the images that name none, in turn. */
function guessImage(images: readonly NamedImage[], face: Face): number {
  const mentions = ({ name }: NamedImage, word: string): boolean =>
    name
      .toLowerCase()
      .split(/[^a-z]+/)
      .includes(word);
  const named = FACES[face][1].split(' ').map((word) => images.findIndex((image) => mentions(image, word)));
  const allWords = Object.values(FACES).flatMap(([, words]) => words.split(' '));
  const free = [...images.keys()].filter((index) => !allWords.some((word) => mentions(images[index], word)));
  return named.find((index) => index >= 0) ?? free[Object.keys(FACES).indexOf(face) % free.length] ?? 0;
}

/** The name depends on the pixels, so that no other block of a saved world can share it. */
function blockOf(label: string, textures: Record<Face, Pixels>): BlockDefinition {
  let hash = 0x811c9dc5;
  let [clear, partial, all] = [0, 0, 0];
  for (const { width, data } of Object.values(textures)) {
    hash ^= width;
    for (const byte of data) hash = Math.imul(hash ^ byte, 0x01000193);
    for (let alpha = 3; alpha < data.length; alpha += 4, all++) {
      if (data[alpha] < 16) clear++;
      else if (data[alpha] < 240) partial++;
    }
  }
  // Soft edges alone do not make an image translucent.
  const transparency = partial > all / 4 ? 'translucent' : clear > 0 ? 'cutout' : 'opaque';
  const stem = label
    .replace(/\.\w+$/, '')
    .replaceAll(/[[\]]/g, '')
    .slice(0, 40);
  return { name: `${stem} ${(hash >>> 0).toString(36)}`, textures, transparency };
}

function faceChooser(
  images: readonly NamedImage[],
  face: Face,
): { element: HTMLElement; image(): NamedImage } {
  const canvas = element('canvas');
  const select = element(
    'select',
    { hidden: images.length === 1, name: face },
    ...images.map(({ name }) => element('option', {}, name)),
  );
  const image = (): NamedImage => images[select.selectedIndex];
  const draw = (): void => {
    const { width, height, data } = image().pixels;
    Object.assign(canvas, { width, height });
    canvas.getContext('2d')!.putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
  };
  select.selectedIndex = guessImage(images, face);
  select.onchange = draw;
  draw();
  return { element: element('label', {}, images.length > 1 ? FACES[face][0] : '', canvas, select), image };
}

/** Lets the user lay images on a block's faces, or hands a single one to `asTerrain`. */
export function showImageDialog(
  { engine, player, notify }: Playground,
  images: readonly NamedImage[],
  asTerrain: () => void,
): void {
  const choosers = (Object.keys(FACES) as Face[]).map((face) => ({ face, ...faceChooser(images, face) }));
  const addBlock = (): void => {
    const textures = Object.fromEntries(choosers.map(({ face, image }) => [face, image().pixels]));
    const block = blockOf(choosers[1].image().name, textures as Record<Face, Pixels>);
    try {
      player.hotbar.take(
        engine.blocks.has(block.name) ? engine.blocks.id(block.name) : engine.blocks.add(block),
      );
      notify('The new block is in your hand. Once you place it, it is saved with the world.');
    } catch (error) {
      notify(messageOf(error), 'error');
    }
  };
  const button = (label: string, className: string, action: () => void): HTMLElement => {
    const onclick = (): void => {
      dialog.close();
      action();
    };
    return element('button', { className, onclick }, label);
  };

  const isSingle = images.length === 1;
  const dialog = showDialog(
    'image-block',
    isSingle ? images[0].name : 'A block from your images',
    element(
      'div',
      { className: 'faces' },
      ...choosers.slice(0, isSingle ? 1 : 6).map((chooser) => chooser.element),
    ),
    element(
      'div',
      { className: 'choices' },
      ...(isSingle ? [button('Use as a heightmap', '', asTerrain)] : []),
      button('Make a block', 'primary', addBlock),
    ),
  );
}

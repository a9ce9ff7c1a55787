import {
  type BlockDefinition,
  type BlockTextures,
  MAX_VARIANTS,
  type Pixels,
  type TextureSource,
  texturesByFace,
} from '../blocks/block-definition.ts';
import { statesOf } from '../blocks/block-state.ts';
import { checkInteger } from '../base/check.ts';
import { FACE_NAMES } from '../base/space.ts';
import { ByteReader, ByteWriter, decodeJsonObject, encodeJson } from '../base/bytes.ts';
import { MAX_JSON_BYTES } from './world-header.ts';

const BLOCK_PREFIX = 'block:';

export type Image = Pixels & { readonly data: Uint8Array };

export const blockKey = (name: string): string => BLOCK_PREFIX + name;

/** The name of the block that a record's key stands for; nothing for another key. */
export function blockNameOf(key: string): string | undefined {
  return key.startsWith(BLOCK_PREFIX) ? key.slice(BLOCK_PREFIX.length) : undefined;
}

/** Leaves out the name, which is in the key, so that blocks that look alike have equal bytes. */
export function encodeBlock({ name, ...definition }: BlockDefinition): Uint8Array {
  const images: Pixels[] = [];
  const numberOf = (image: Pixels): number =>
    images.includes(image) ? images.indexOf(image) : images.push(image) - 1;
  const fields = Object.entries(
    withTextures(definition, (textures) =>
      texturesByFace(name, textures).map((face) => (typeof face === 'string' ? face : numberOf(face))),
    ),
  );

  const writer = new ByteWriter();
  writer.bytes(encodeJson(Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1)))));
  for (const { width, height, data } of images) {
    writer.number(width);
    writer.number(height);
    writer.bytes(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  }
  return writer.finish();
}

/** Throws unless the record holds a definition that a registry accepts. `keep` may swap an image for an equal one. */
export function decodeBlock(
  name: string,
  body: Uint8Array,
  keep = (image: Image): Image => image,
): BlockDefinition {
  const reader = new ByteReader(body);
  const fields = decodeJsonObject(reader.bytes("A definition's length", MAX_JSON_BYTES));
  const images: TextureSource[] = [];
  while (reader.remaining > 0 && images.length < FACE_NAMES.length * (1 + MAX_VARIANTS)) {
    const width = reader.number("A texture's width", 0xffff);
    const height = reader.number("A texture's height", 0xffff);
    images.push(keep({ width, height, data: reader.bytes("A texture's length") }));
  }
  reader.end();

  const sourceOf = (face: unknown): TextureSource =>
    typeof face === 'string' ? face : images[checkInteger("A texture's number", face, 0, images.length - 1)];
  const byFace = (textures: unknown): unknown =>
    Array.isArray(textures)
      ? Object.fromEntries(FACE_NAMES.map((face, index) => [face, sourceOf(textures[index])]))
      : textures;
  const definition = { ...withTextures(fields, byFace), name };
  statesOf(definition, 1);
  return definition;
}

/** A copy in which the textures of a block and of its variants are changed. */
function withTextures(look: Partial<BlockDefinition>, change: (textures: BlockTextures) => unknown): object {
  const { textures, variants } = look;
  return {
    ...look,
    ...(textures !== undefined && { textures: change(textures) }),
    ...(Array.isArray(variants) && {
      variants: variants.map((variant) => withTextures({ ...variant }, change)),
    }),
  };
}

/** Whether drawing the block would fetch an address. By default, any plain word passes for a built-in name. */
export function fetchesTextures(
  definition: BlockDefinition,
  isBuiltIn = (name: string) => /^\w+$/.test(name),
): boolean {
  return [definition, ...(definition.variants ?? [])]
    .flatMap(({ textures }) => (textures === undefined ? [] : texturesByFace(definition.name, textures)))
    .some((source) => typeof source === 'string' && !source.startsWith('data:image/') && !isBuiltIn(source));
}

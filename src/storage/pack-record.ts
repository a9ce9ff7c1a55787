/* A world's resource pack is one record, with the pictures already decoded, so that it shows at once. */
import { ByteReader, ByteWriter } from '../base/bytes.ts';
import { checkInteger, checkNumber, describe } from '../base/check.ts';
import { checkTexture } from '../blocks/block-definition.ts';
import { checkPack, PACK_LIMITS, type PackTexture, type ResourcePack } from '../formats/packs/pack.ts';
import { EXTRA_PREFIX } from './records.ts';

export const PACK_KEY = `${EXTRA_PREFIX}resource pack`;
const VERSION = 1;
const MAX_TEXT_BYTES = 1024;
const MAX_MILLISECONDS = 2 ** 30;

export function encodePack(pack: ResourcePack): Uint8Array {
  const { name, description, textures } = checkPack(pack);
  const writer = new ByteWriter();
  writer.number(VERSION);
  for (const text of [name, description]) writer.text(text);
  writer.number(textures.size);
  for (const [key, texture] of textures) {
    checkTexture(key, texture);
    const { width, height, data, frameSeconds = 0 } = texture;
    writer.text(key);
    writer.number(width);
    writer.number(
      checkInteger(`The number of squares in ${describe(key)}`, height / width, 1, PACK_LIMITS.frames),
    );
    writer.number(
      Math.round(1000 * checkNumber(`${key}.frameSeconds`, frameSeconds, 0, MAX_MILLISECONDS / 1000)),
    );
    writer.bytes(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  }
  return writer.finish();
}

export function decodePack(body: Uint8Array): ResourcePack {
  const reader = new ByteReader(body);
  reader.number("A pack's version", VERSION);
  const [name, description] = [0, 1].map(() => reader.text("The length of a pack's text", MAX_TEXT_BYTES));
  const textures = new Map<string, PackTexture>();
  for (let left = reader.number('The number of textures', PACK_LIMITS.pictures); left > 0; left--) {
    const key = reader.text("The length of a texture's name", MAX_TEXT_BYTES);
    const width = reader.number("A texture's width", PACK_LIMITS.side);
    const height = width * reader.number('The number of frames', PACK_LIMITS.frames);
    const frameSeconds = reader.number("A frame's time", MAX_MILLISECONDS) / 1000;
    const texture = {
      width,
      height,
      data: reader.bytes("A texture's length"),
      ...(frameSeconds && { frameSeconds }),
    };
    textures.set(key, checkTexture(key, texture) as PackTexture);
  }
  reader.end();
  return { name, description, textures };
}

/* A world's pack is one record of its save, with the pictures already decoded, so that it shows at once. */
import { ByteReader, ByteWriter } from '../base/bytes.ts';
import { checkInteger, checkNumber, describe } from '../base/check.ts';
import { checkTexture } from '../blocks/block-definition.ts';
import { skinOf } from '../formats/packs/pack-skin.ts';
import { checkPack, PACK_LIMITS, type PackTexture, type ResourcePack } from '../formats/packs/pack.ts';
import { EXTRA_PREFIX } from '../storage/records.ts';
import type { World } from './world.ts';

const KEY = `${EXTRA_PREFIX}resource pack`;
const VERSION = 1;
const MAX_TEXT_BYTES = 1024;
const MAX_MILLISECONDS = 2 ** 30;

const decoded = new WeakMap<Uint8Array, ResourcePack>();
const shown = new WeakMap<World, { update(): void; stop(): void }>();

function encodePack({ name, description, textures }: ResourcePack): Uint8Array {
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

function decodePack(body: Uint8Array): ResourcePack {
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

/**
 * The pack that is saved with the open world.
 * @example
 * console.log(resourcePackOf(world)?.name ?? 'No pack');
 */
export function resourcePackOf(world: World): ResourcePack | undefined {
  return world.saves.shown.world.decode(
    KEY,
    (body) => decoded.get(body) ?? decoded.set(body, decodePack(body)).get(body),
  );
}

/**
 * Draws a world with the pack that is saved in it, and each world opened after it with its own. Call it once
 * at the start. Returns a function that ends it.
 * @example
 * showResourcePack(engine.world);
 */
export function showResourcePack(world: World): () => void {
  if (!shown.has(world)) {
    const { blocks } = world;
    const plain = blocks.skin;
    let worn: ResourcePack | undefined;
    const update = (): void => {
      const pack = resourcePackOf(world);
      if (pack !== worn) blocks.skin = pack ? skinOf(pack) : plain;
      worn = pack;
    };
    const unsubscribe = world.on('worldChanged', update);
    const stop = (): void => {
      if (shown.get(world)?.stop !== stop) return;
      unsubscribe();
      shown.delete(world);
      blocks.skin = plain;
    };
    shown.set(world, { update, stop });
  }
  const { update, stop } = shown.get(world)!;
  update();
  return stop;
}

/**
 * Puts a pack on the open world, or with `undefined` takes it off. It shows at once, and is saved and exported
 * with the world. It is no step of the history.
 * @example
 * setResourcePack(world, await readResourcePack(file));
 */
export function setResourcePack(world: World, pack: ResourcePack | undefined): void {
  const { saves } = world;
  saves.checkOpen();
  const body = pack === undefined ? undefined : encodePack(checkPack(pack));
  // What could not be read again must not be saved.
  if (body) decoded.set(body, decodePack(body));
  if (saves.shown.world.set(KEY, body)) saves.shown.world.revise();
  saves.noteEdit();
  showResourcePack(world);
}

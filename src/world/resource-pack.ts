/* Keeps the registry's skin in step with the pack that is saved in the open world. */
import { skinOf } from '../formats/packs/pack-skin.ts';
import type { ResourcePack } from '../formats/packs/pack.ts';
import { decodePack, encodePack, PACK_KEY } from '../storage/pack-record.ts';
import type { World } from './world.ts';

const decoded = new WeakMap<Uint8Array, ResourcePack>();
const shown = new WeakMap<World, { update(): void; stop(): void }>();

/**
 * The pack that is saved with the open world.
 * @example
 * console.log(resourcePackOf(world)?.name ?? 'No pack');
 */
export function resourcePackOf(world: World): ResourcePack | undefined {
  return world.saves.shown.world.decode(
    PACK_KEY,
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
 * with the world. It is no step of the history. In a shared world it is this player's alone; see `WorldAdmin`.
 * @example
 * setResourcePack(world, await readResourcePack(file));
 */
export function setResourcePack(world: World, pack: ResourcePack | undefined): void {
  const { saves } = world;
  saves.checkOpen();
  const body = pack === undefined ? undefined : encodePack(pack);
  // What could not be read again must not be saved.
  if (body) decoded.set(body, decodePack(body));
  if (saves.shown.world.set(PACK_KEY, body)) saves.shown.world.revise();
  saves.noteEdit();
  showResourcePack(world);
}

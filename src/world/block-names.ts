import { sameBytes } from '../base/bytes.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { BlockState } from '../blocks/block-state.ts';
import { isDefaultBlock } from '../blocks/default-blocks.ts';
import { blockKey, blockNameOf, decodeBlock, encodeBlock, type Image } from '../storage/block-record.ts';
import { fingerprint } from '../storage/checksum.ts';
import type { SavedWorld } from '../storage/saved-world.ts';

/** Leaves room for the suffix within the registry's limit on names. */
const MAX_ALIAS_STEM = 200;

/** Translates between the names in one world's records and the ids of a registry that worlds share. */
export class BlockNames {
  readonly #blocks: BlockRegistry;
  readonly #world: SavedWorld;
  readonly #programNames: ReadonlySet<string>;
  /** The registry's name for each of the world's blocks. */
  readonly #registered = new Map<string, string>();
  /** The world's name for each block, by its first id. */
  readonly #saved = new Map<number, string>();
  readonly #ids = new Map<string, number>();
  readonly #images = new Map<string, Image>();

  /** `programNames` are the blocks that the program itself defines, whose saved definitions follow it. */
  constructor(blocks: BlockRegistry, world: SavedWorld, programNames: ReadonlySet<string>) {
    this.#blocks = blocks;
    this.#world = world;
    this.#programNames = programNames;
    blocks.reclaimNames();
    for (const key of world.records.others.keys()) {
      const name = blockNameOf(key);
      if (name !== undefined) this.#register(name);
    }
  }

  /** Takes the definition of a block from a patch, unless the world or its program has one of that name. */
  learn(name: string, body: Uint8Array): void {
    const existing = this.#defined(name);
    const isKept =
      existing &&
      !this.#blocks.isStandIn(existing.id) &&
      (this.uses(name) || !this.#givesWay(existing, body));
    if (this.#world.records.get(blockKey(name)) || isKept) return;
    this.#world.set(blockKey(name), body);
    if (!this.uses(name)) this.#register(name);
  }

  /** Whether the world's records have a block of this name. */
  uses(name: string): boolean {
    return this.#registered.has(name);
  }

  /** The id for a saved name such as 'log[axis=x]'. Adds the saved definition or a placeholder if need be. */
  idOf(savedName: string): number {
    const known = this.#ids.get(savedName);
    if (known !== undefined) return known;
    const [block, state] = splitName(savedName);
    const registered = this.#registered.get(block) ?? this.#register(block);
    const id = this.#blocks.idOrPlaceholder(registered + state);
    if (registered !== block) this.#saved.set(this.#blocks.get(id).baseId, block);
    this.#ids.set(savedName, id);
    return id;
  }

  /** The name to save for an id. Stores the block's definition the first time that it is used. */
  nameOf(id: number): string {
    const { name, baseId } = this.#blocks.get(id);
    const saved = this.#saved.get(baseId) ?? this.#define(this.#blocks.get(baseId));
    return saved + splitName(name)[1];
  }

  #register(name: string): string {
    const blocks = this.#blocks;
    const key = blockKey(name);
    const body = this.#world.records.get(key);
    const known = this.#defined(name);
    const existing = known && body && this.#givesWay(known, body) ? undefined : known;
    let registered = name;
    if (body && existing && !blocks.isStandIn(existing.id)) {
      if (this.#programNames.has(name) && this.#needsRecord(existing)) {
        this.#world.set(key, encodeBlock(existing.definition));
      }
    } else if (body) {
      // Another world may have brought a different block of this name.
      if (existing && !sameBytes(body, encodeBlock(existing.definition))) registered = aliasOf(name, body);
      if (!existing || !this.#defined(registered)) {
        const definition = this.#world.decode(key, () =>
          decodeBlock(registered, body, (image) => this.#shared(image)),
        );
        if (definition) blocks.addStandIn(definition);
      }
      if (registered !== name && blocks.has(registered)) this.#saved.set(blocks.id(registered), name);
    }
    this.#registered.set(name, registered);
    return registered;
  }

  /** The renderer spends a texture layer on each image object, so blocks with equal images share one. */
  #shared(image: Image): Image {
    const key = `${image.width} ${image.height} ${fingerprint(image.data)}`;
    const known = this.#images.get(key);
    if (known && sameBytes(known.data, image.data)) return known;
    // A view would drag the whole file along to every worker.
    const copy = { ...image, data: image.data.slice() };
    this.#images.set(key, copy);
    return copy;
  }

  #define(block: BlockState): string {
    let [name] = splitName(block.name);
    if (this.#needsRecord(block)) {
      const body = encodeBlock(block.definition);
      const known = this.#world.records.get(blockKey(name));
      const isOtherWorlds = this.#blocks.isStandIn(block.id) && known && !sameBytes(body, known);
      if (isOtherWorlds) name = aliasOf(name, body);
      if (!known || isOtherWorlds) this.#world.set(blockKey(name), body);
    }
    if (!this.uses(name)) this.#registered.set(name, splitName(block.name)[0]);
    this.#saved.set(block.id, name);
    return name;
  }

  #defined(name: string): BlockState | undefined {
    const id = this.#blocks.has(name) ? this.#blocks.id(name) : undefined;
    return id === undefined || this.#blocks.isPlaceholder(id) ? undefined : this.#blocks.get(id);
  }

  /** A world's own 'lantern' comes before the built-in one. */
  #givesWay({ id, definition }: BlockState, body: Uint8Array): boolean {
    return this.#blocks.yields(id) && !sameBytes(body, encodeBlock(definition));
  }

  #needsRecord({ id, definition }: BlockState): boolean {
    return id !== 0 && !isDefaultBlock(definition) && !this.#blocks.isPlaceholder(id);
  }
}

/** 'log[axis=x]' becomes 'log' and '[axis=x]'. */
export function splitName(name: string): [block: string, state: string] {
  const bracket = name.indexOf('[');
  return bracket < 0 ? [name, ''] : [name.slice(0, bracket), name.slice(bracket)];
}

function aliasOf(name: string, body: Uint8Array): string {
  return `${name.slice(0, MAX_ALIAS_STEM)}~${fingerprint(body)}`;
}

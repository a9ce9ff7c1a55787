import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { BlockState } from '../blocks/block-state.ts';
import { addDefaultBlocks } from '../blocks/default-blocks.ts';
import { blockKey, decodeBlock, encodeBlock, type Image } from './block-record.ts';
import { sameBytes } from '../base/bytes.ts';
import { fingerprint } from './checksum.ts';
import type { HeldWorld } from './held-world.ts';

/** Leaves room for the suffix within the registry's limit on names. */
const MAX_ALIAS_STEM = 200;

/** Translates between the names in one world's records and the ids of a registry that worlds share. */
export class BlockNames {
  readonly #blocks: BlockRegistry;
  readonly #world: HeldWorld;
  readonly #programNames: ReadonlySet<string>;
  readonly #onDamage: (key: string) => void;
  readonly #builtIn = addDefaultBlocks();
  /** The registry's name for each of the world's blocks. */
  readonly #registered = new Map<string, string>();
  /** The world's name for each block, by its first id. */
  readonly #saved = new Map<number, string>();
  readonly #ids = new Map<string, number>();
  readonly #images = new Map<string, Image>();

  /** `programNames` are the blocks that the program itself defines, whose saved definitions follow it. */
  constructor(
    blocks: BlockRegistry,
    world: HeldWorld,
    programNames: ReadonlySet<string>,
    onDamage: (key: string) => void,
  ) {
    this.#blocks = blocks;
    this.#world = world;
    this.#programNames = programNames;
    this.#onDamage = onDamage;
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
    const existing = this.#defined(name);
    let registered = name;
    if (body && existing && !blocks.isStandIn(existing.id)) {
      if (this.#programNames.has(name) && this.#needsRecord(existing)) {
        this.#world.set(key, encodeBlock(existing.definition));
      }
    } else if (body) {
      // Another world may have brought a different block of this name.
      if (existing && !sameBytes(body, encodeBlock(existing.definition))) registered = aliasOf(name, body);
      if (!this.#defined(registered)) this.#restore(registered, key, body);
    }
    this.#registered.set(name, registered);
    return registered;
  }

  #restore(name: string, key: string, body: Uint8Array): void {
    let definition;
    try {
      definition = decodeBlock(name, body, (image) => this.#shared(image));
    } catch {
      return this.#onDamage(key);
    }
    this.#blocks.addStandIn(definition);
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
      // A record that no section used until now may be left from an earlier block of this name.
      if (!known || isOtherWorlds || !this.uses(name)) this.#world.set(blockKey(name), body);
    }
    if (!this.uses(name)) this.#registered.set(name, splitName(block.name)[0]);
    this.#saved.set(block.id, name);
    return name;
  }

  #defined(name: string): BlockState | undefined {
    const id = this.#blocks.has(name) ? this.#blocks.id(name) : undefined;
    return id === undefined || this.#blocks.isPlaceholder(id) ? undefined : this.#blocks.get(id);
  }

  #needsRecord({ id, name, definition }: BlockState): boolean {
    const isBuiltIn =
      this.#builtIn.has(name) && this.#builtIn.get(this.#builtIn.id(name)).definition === definition;
    return !isBuiltIn && !this.#blocks.isPlaceholder(id);
  }
}

/** 'log[axis=x]' becomes 'log' and '[axis=x]'. */
function splitName(name: string): [block: string, state: string] {
  const bracket = name.indexOf('[');
  return bracket < 0 ? [name, ''] : [name.slice(0, bracket), name.slice(bracket)];
}

function aliasOf(name: string, body: Uint8Array): string {
  return `${name.slice(0, MAX_ALIAS_STEM)}~${fingerprint(body)}`;
}

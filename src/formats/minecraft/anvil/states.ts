import { isSlight } from '../../../terrain/coarse-edits.ts';
import { firstStateOf } from '../../block-looks.ts';
import { checkLimit } from '../../limits.ts';
import { BlockMapper } from '../block-mapper.ts';
import { paletteEntry } from '../layouts/layout.ts';
import { isDependent } from '../layouts/neighbours.ts';
import { fromNumericId } from '../names/numeric-ids.ts';
import { MAX_PALETTE_ENTRIES, type Nbt } from '../nbt.ts';
import { formatSourceBlock, isEmpty, type SourceBlock, sourceBlock } from '../source-block.ts';

/** What a block is to the far view and to a search for a place to stand. From `fluid` on, it shows from afar. */
export const BULK = { passable: 1, slight: 2, fluid: 3, rock: 4, growth: 5, built: 6 } as const;

const ROCK = /^minecraft:(stone|deepslate|granite|diorite|andesite|tuff|dirt|gravel|sandstone|\w+_ore)$/;
const GROWTH =
  /^minecraft:(grass_block|podzol|mycelium|(red_)?sand|snow_block|(\w+_)?(ice|terracotta)|netherrack|end_stone|\w+_leaves)$/;
const SOAKED = /^minecraft:(kelp|kelp_plant|(tall_)?seagrass|bubble_column)$/;
const UNKNOWN = 0xffff;

/** Numbers the block states that a save turns out to have. All kinds of air are 0. */
export class States {
  readonly blocks: SourceBlock[] = [sourceBlock('air')];
  readonly texts = ['minecraft:air'];
  /** Whether it must be completed from its neighbours, where it came from a numeric id. */
  readonly isDependent = new Uint8Array(0x10000);
  /** By id × 16 + data, as far as they have been met. */
  readonly numeric = new Uint16Array(0x10000).fill(UNKNOWN);

  readonly #numbers = new Map<string, number>();
  /** A palette entry is met thousands of times, so it is known again by its bytes, without being parsed. */
  readonly #entries = new Map<number, { bytes: Uint8Array; state: number }>();
  readonly #bulks = new Uint8Array(0x10000);
  readonly #mapper = new BlockMapper();

  of(block: SourceBlock): number {
    if (isEmpty(block)) return 0;
    // How near leaves are to decay would make 14 blocks of each kind, with faces between them.
    if (/^minecraft:\w+_leaves$/.test(block.name))
      block = sourceBlock(block.name, {
        waterlogged: block.properties.waterlogged === 'true' ? 'true' : undefined,
      });
    const text = formatSourceBlock(block);
    if (!this.#numbers.has(text)) {
      checkLimit(this.blocks.length, MAX_PALETTE_ENTRIES, 'block states, with the rest of the save');
      checkLimit(text.length, 1024, 'characters in a block state');
      this.isDependent[this.blocks.length] = Number(isDependent(block));
      this.#numbers.set(text, this.blocks.push(block) - 1);
      this.texts.push(text);
    }
    return this.#numbers.get(text)!;
  }

  ofEntry(entry: Nbt): number {
    const { bytes } = entry;
    let hash = 0;
    for (let at = 0; at < bytes.length; at++) hash = (Math.imul(hash, 31) + bytes[at]) & 0x3fffffff;
    const known = this.#entries.get(hash);
    let same = 0;
    while (same < bytes.length && known?.bytes[same] === bytes[same]) same++;
    if (known?.bytes.length === same && same === bytes.length) return known.state;
    const state = this.of(paletteEntry(entry, 'Name', 'Properties'));
    if (bytes.length < 512 && this.#entries.size < MAX_PALETTE_ENTRIES)
      this.#entries.set(hash, { bytes: new Uint8Array(bytes), state });
    return state;
  }

  ofNumeric(key: number): number {
    const known = this.numeric[key];
    if (known !== UNKNOWN) return known;
    return (this.numeric[key] = this.of(fromNumericId(key >> 4, key & 15) ?? sourceBlock(`id_${key >> 4}`)));
  }

  bulkOf(state: number): number {
    return (this.#bulks[state] ||= this.#weigh(this.blocks[state]));
  }

  #weigh(source: SourceBlock): number {
    if (ROCK.test(source.name)) return BULK.rock;
    if (GROWTH.test(source.name)) return BULK.growth;
    if (SOAKED.test(source.name) || /^minecraft:(water|lava)$/.test(source.name)) return BULK.fluid;
    if (source.name === 'minecraft:snow') return BULK.passable;
    const block = this.#mapper.map(source);
    const look = block && firstStateOf(block);
    if (look?.solid && !isSlight(look) && source.name !== 'minecraft:barrier') return BULK.built;
    return source.properties.waterlogged === 'true' ? BULK.fluid : look?.solid ? BULK.slight : BULK.passable;
  }
}

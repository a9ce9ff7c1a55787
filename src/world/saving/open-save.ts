import { encodeJson } from '../../base/bytes.ts';
import { messageOf } from '../../base/check.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import { addDefaultBlocks } from '../../blocks/default-blocks.ts';
import { STATE_KEY } from '../../storage/records.ts';
import type { SavedWorld } from '../../storage/saved-world.ts';
import { decodeState, MAX_JSON_BYTES, type WorldState } from '../../storage/world-header.ts';
import { isBuiltIn } from '../../terrain/built-in.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import { BlockNames } from '../block-names.ts';
import { EditLayer } from '../edit-layer.ts';
import type { Choice } from './choosing.ts';

type State = { -readonly [Key in keyof WorldState]: WorldState[Key] } & Record<
  'userData' | 'playerData',
  Record<string, unknown>
>;

/** The saved world that is in play: its records as objects that can be changed, and the way back. */
export class OpenSave {
  readonly world: SavedWorld;
  readonly generator: TerrainGenerator;
  readonly edits: EditLayer;
  readonly state: State;
  /** The world's entities, which keep their own records. */
  entities: { readonly hasChanges: boolean; commit(): Error | undefined } | undefined;
  #savedUserData: string;

  /** `programNames` are the blocks that the program itself defines. */
  constructor(
    { world, generator }: Choice,
    blocks: BlockRegistry,
    programNames: ReadonlySet<string>,
    state?: State,
  ) {
    if (isBuiltIn(generator)) addDefaultBlocks(blocks);
    const saved = world.decode(STATE_KEY, decodeState);
    this.world = world;
    this.generator = generator;
    this.edits = new EditLayer(world, new BlockNames(blocks, world, programNames));
    this.state = state ?? { userData: {}, playerData: {}, ...saved };
    // Format 1 let a preview hold `userData`, which the next preview would erase.
    this.#savedUserData = JSON.stringify((!world.isPreview && saved?.userData) || {});
  }

  /** Moves all changes into the records. Bad `userData` must not hold up the edits, so its error is returned. */
  commit(): Error | undefined {
    this.edits.commit();
    const entityError = this.entities?.commit();
    try {
      const [body, userData] = [encodeJson(this.state), JSON.stringify(this.state.userData)];
      if (body.length > MAX_JSON_BYTES) throw new RangeError(`It is over ${MAX_JSON_BYTES} bytes as JSON.`);
      this.world.set(STATE_KEY, body);
      if (userData !== this.#savedUserData) this.world.revise();
      this.#savedUserData = userData;
      return entityError;
    } catch (cause) {
      return new Error(`The edits are safe, but userData cannot be stored. ${messageOf(cause)}`, { cause });
    }
  }
}

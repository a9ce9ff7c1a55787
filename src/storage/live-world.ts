import type { BlockRegistry } from '../blocks/block-registry.ts';
import { EditLayer } from '../voxels/edit-layer.ts';
import { BlockNames } from './block-names.ts';
import { encodeJson } from '../base/bytes.ts';
import type { HeldWorld } from './held-world.ts';
import { decodeSection, encodeSection, type SectionRecord, sectionOrigin } from './section-record.ts';
import { STATE_KEY } from './world-data.ts';
import { decodeState, MAX_JSON_BYTES, type WorldState } from './world-header.ts';

/** The world in play: its records decoded into an edit layer, and the way back. */
export class LiveWorld {
  readonly held: HeldWorld;
  readonly edits = new EditLayer();
  readonly names: BlockNames;
  readonly state: WorldState;
  /** The keys of records that had a good checksum but could not be decoded. They have been set aside. */
  readonly damaged: string[] = [];
  #sections = 0;

  constructor(held: HeldWorld, blocks: BlockRegistry, programNames: ReadonlySet<string>) {
    this.held = held;
    this.names = new BlockNames(blocks, held, programNames, (key) => this.#setAside(key));
    this.state = this.#decoded(STATE_KEY, decodeState) ?? {};
    for (const key of held.records.keys()) {
      const section = sectionOrigin(key) && this.#decoded(key, decodeSection);
      if (section) this.#load(key, section);
    }
  }

  /** Moves the edits made since the last call into the records. */
  collectEdits(): void {
    const { held, edits, names } = this;
    let isChanged = false;
    for (const key of edits.takeDirty()) {
      const runs = edits.runs(key);
      const [had, has] = [held.records.has(key), runs.length > 0];
      held.set(key, has ? encodeSection(runs, (id) => names.nameOf(id)) : undefined);
      this.#sections += Number(has) - Number(had);
      isChanged ||= had || has;
    }
    if (isChanged) held.revise({ sections: this.#sections });
  }

  collectState(state: WorldState): void {
    const body = encodeJson(state);
    if (body.length > MAX_JSON_BYTES) throw new RangeError(`It is over ${MAX_JSON_BYTES} bytes as JSON.`);
    this.held.set(STATE_KEY, body);
  }

  #load(key: string, { names, runs }: SectionRecord): void {
    const ids = names.map((name) => this.names.idOf(name));
    for (let at = 2; at < runs.length; at += 3) runs[at] = ids[runs[at]];
    this.edits.load(key, runs);
    this.#sections++;
  }

  #decoded<Value>(key: string, decode: (body: Uint8Array) => Value): Value | undefined {
    const body = this.held.records.get(key);
    try {
      return body && decode(body);
    } catch {
      this.#setAside(key);
      return undefined;
    }
  }

  #setAside(key: string): void {
    this.held.setAside(key, this.held.records.get(key)!);
    this.damaged.push(key);
  }
}

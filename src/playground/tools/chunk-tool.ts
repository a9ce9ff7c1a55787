import { chunkToMesh, type Outline, type RaycastHit, type Vec3 } from 'chunkwright';
import type { Playground, PlaygroundTool } from '../context.ts';
import { formatCount } from '../counts.ts';
import { ACCENT, clickWord } from './controls.ts';
import { add } from './ground.ts';
import { showInspector } from './inspector.ts';

/** Outlines the chunk under the cursor, and opens its mesh in the inspector. */
export class ChunkTool implements PlaygroundTool {
  readonly hint = `${clickWord()} a chunk to inspect its mesh.`;
  readonly #playground: Playground;
  #outline: Outline | undefined;

  constructor(playground: Playground) {
    this.#playground = playground;
  }

  onAim(hit: RaycastHit | undefined): void {
    const { scene, settings } = this.#playground.engine;
    const size = settings.chunkSize;
    this.#outline ??= scene.addOutline([], { color: ACCENT, onTop: true });
    this.#outline.set(
      (hit ? [this.#cornerOf(hit)] : []).map((min) => ({ min, max: add(min, [size, size, size]) })),
    );
  }

  onPrimary(hit: RaycastHit): void {
    const { engine, notify } = this.#playground;
    const chunk = engine.inspectChunk(...hit.block);
    if (!chunk) return notify('That chunk is too far away to have a mesh of its own.');
    const note = `The engine keeps it as ${formatCount(chunk.quadCount)} face records of ${chunk.bytesPerQuad} bytes.`;
    showInspector(`Chunk at ${this.#cornerOf(hit).join(', ')}`, chunkToMesh(chunk, engine.blocks), { note });
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onEnd(): void {
    this.#outline?.remove();
    this.#outline = undefined;
  }

  #cornerOf({ block }: RaycastHit): Vec3 {
    const size = this.#playground.engine.settings.chunkSize;
    return block.map((part) => Math.floor(part / size) * size) as Vec3;
  }
}

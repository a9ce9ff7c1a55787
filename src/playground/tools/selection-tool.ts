import {
  type Box,
  createBox,
  type MeshObject,
  type Outline,
  type RaycastHit,
  type ReadonlyVec3,
  type Vec3,
  WORLD_LIMIT,
} from 'chunkwright';
import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { messageOf } from '../dom.ts';
import { ACCENT, addStartButton, clickWord, runKey, takeUp } from './controls.ts';
import { add, subtract } from './ground.ts';

const MAX_SIDE = 1024;
/** The glaze stands this far off the blocks, so that it does not flicker against them. */
const MARGIN = 0.03;

function boxAround(first: ReadonlyVec3, second: ReadonlyVec3): Box {
  return {
    min: first.map((part, axis) => Math.min(part, second[axis])) as Vec3,
    max: first.map((part, axis) => Math.max(part, second[axis]) + 1) as Vec3,
  };
}

/** Marks a box of blocks, to fill, clear or export. The mark outlasts the tool. */
export class SelectionTool implements PlaygroundTool {
  readonly #playground: Playground;
  readonly #folder: FolderApi;
  readonly #fields = { corner: { x: 0, y: 0, z: 0 }, size: { x: 1, y: 1, z: 1 } };
  readonly #needsSelection: { disabled: boolean }[];
  #mark: { outline: Outline; glaze: MeshObject } | undefined;
  #firstCorner: ReadonlyVec3 | undefined;
  #isRefreshing = false;

  constructor(playground: Playground, folder: FolderApi) {
    this.#playground = playground;
    this.#folder = folder;
    addStartButton(folder, 'Select a region', () => takeUp(playground, this));
    const fields = this.#fields;
    const onEdit = (): void => {
      if (this.#isRefreshing) return;
      const [min, size] = [fields.corner, fields.size].map(({ x, y, z }): Vec3 => [x, y, z]);
      this.#select({ min, max: add(min, size) });
    };
    const limit = WORLD_LIMIT - MAX_SIDE - 1;
    this.#needsSelection = [
      folder
        .addBinding(fields, 'corner', { label: 'Corner', step: 1, min: -limit, max: limit })
        .on('change', onEdit),
      folder
        .addBinding(fields, 'size', { label: 'Size', step: 1, min: 1, max: MAX_SIDE })
        .on('change', onEdit),
      folder
        .addButton({ title: 'Fill with the block in hand' })
        .on('click', () => this.#fill(playground.selectedBlock())),
      folder.addButton({ title: 'Clear its blocks' }).on('click', () => this.#fill(0)),
      folder.addButton({ title: 'Deselect' }).on('click', () => this.#select(undefined)),
    ];
    playground.engine.on('worldChanged', () => this.#select(undefined));
    this.#select(undefined);
  }

  get hint(): string {
    const { selection } = this.#playground;
    if (this.#firstCorner) return `${clickWord()} the opposite corner.`;
    return selection
      ? `${subtract(selection.max, selection.min).join(' × ')} blocks`
      : `${clickWord()} a block at one corner.`;
  }

  get actions(): Record<string, () => void> {
    if (!this.#playground.selection || this.#firstCorner) return {};
    return {
      Taller: () => this.#grow(1),
      Shorter: () => this.#grow(-1),
      Fill: () => this.#fill(this.#playground.selectedBlock()),
      Clear: () => this.#fill(0),
      Deselect: () => this.#select(undefined),
    };
  }

  onPrimary({ block }: RaycastHit): void {
    const first = this.#firstCorner;
    this.#firstCorner = first ? undefined : block;
    this.#select(boxAround(first ?? block, block));
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onAim(hit: RaycastHit | undefined): void {
    if (hit && this.#firstCorner) this.#draw(boxAround(this.#firstCorner, hit.block));
  }

  onKey(_code: string, event: KeyboardEvent): boolean {
    const { Taller, Shorter, Fill, Clear } = this.actions;
    return runKey({ PageUp: Taller, PageDown: Shorter, Enter: Fill, Delete: Clear }, event);
  }

  onEnd(): void {
    this.#firstCorner = undefined;
    this.#draw(this.#playground.selection);
  }

  #grow(blocks: number): void {
    const { min, max } = this.#playground.selection!;
    if (max[1] + blocks > min[1]) this.#select({ min, max: add(max, [0, blocks, 0]) });
  }

  #fill(id: number): void {
    const { engine, selection, notify } = this.#playground;
    try {
      engine.world.fill(selection!, id);
    } catch (error) {
      notify(`Nothing was changed. ${messageOf(error)}`, 'error');
    }
  }

  #select(box: Box | undefined): void {
    this.#playground.selection = box;
    this.#draw(box);
    for (const control of this.#needsSelection) control.disabled = !box;
    if (box) {
      [this.#fields.corner, this.#fields.size] = [box.min, subtract(box.max, box.min)].map(([x, y, z]) => ({
        x,
        y,
        z,
      }));
      this.#isRefreshing = true;
      this.#folder.refresh();
      this.#isRefreshing = false;
    }
    if (this.#playground.player.tool === this) this.#playground.useTool(this);
  }

  #draw(box: Box | undefined): void {
    const { scene } = this.#playground.engine;
    if (!box) {
      this.#mark?.outline.remove();
      this.#mark?.glaze.remove();
      this.#mark = undefined;
      return;
    }
    const { outline, glaze } = (this.#mark ??= {
      outline: scene.addOutline([], { color: ACCENT, onTop: true }),
      glaze: scene.addMesh(createBox(), { color: `${ACCENT}38` }),
    });
    const before = outline.boxes;
    outline.set([box]);
    if (outline.boxes === before) return;
    glaze.set({
      position: add(box.min, box.max).map((part) => part / 2) as Vec3,
      scale: subtract(box.max, box.min).map((side) => side + 2 * MARGIN) as Vec3,
    });
  }
}

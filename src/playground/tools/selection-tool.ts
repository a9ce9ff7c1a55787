import {
  type Box,
  build,
  copyBlocks,
  createBox,
  type MeshObject,
  type Outline,
  type RaycastHit,
  type ReadonlyVec3,
  type Vec3,
  type VoxelModel,
  WORLD_LIMIT,
} from 'chunkwright';
import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { formatCount } from '../counts.ts';
import { actionOf, shortcutOf } from '../hud/keys.ts';
import { ACCENT, addStartButton, clickByKey, clickWord, runKey, takeUp } from './controls.ts';
import { add, stepOfKey, subtract } from './ground.ts';
import {
  carrying,
  clearing,
  filling,
  PendingEdit,
  type RegionEdit,
  replacing,
  stacking,
} from './region-edits.ts';
import type { Workbench } from './workbench.ts';

const MAX_SIDE = 1024;
/** The glaze stands this far off the blocks, so that it does not flicker against them. */
const MARGIN = 0.03;

function boxAround(first: ReadonlyVec3, second: ReadonlyVec3): Box {
  return {
    min: first.map((part, axis) => Math.min(part, second[axis])) as Vec3,
    max: first.map((part, axis) => Math.max(part, second[axis]) + 1) as Vec3,
  };
}

/** Marks a box of blocks, to edit, copy or export. The mark and the clipboard outlast the tool. */
export class SelectionTool implements PlaygroundTool {
  readonly #playground: Playground;
  readonly #workbench: Workbench;
  readonly #folder: FolderApi;
  readonly #fields = { corner: { x: 0, y: 0, z: 0 }, size: { x: 1, y: 1, z: 1 } };
  readonly #needsSelection: { disabled: boolean }[];
  readonly #marks: (Outline | MeshObject)[] = [];
  #look: string | undefined;
  #firstCorner: ReadonlyVec3 | undefined;
  #clipboard: VoxelModel | undefined;
  /** What was clicked last, which is the first guess at what to replace. */
  #clicked = 0;
  #isRefreshing = false;

  constructor(playground: Playground, workbench: Workbench, folder: FolderApi) {
    this.#playground = playground;
    this.#workbench = workbench;
    this.#folder = folder;
    playground.addKeys((event) => this.#onShortcut(event));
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
      folder.addButton({ title: 'Fill with the block in hand' }).on('click', () => this.#fill()),
      folder.addButton({ title: 'Clear its blocks' }).on('click', () => this.#clear()),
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
    const playground = this.#playground;
    const region = playground.selection;
    const paste = this.#clipboard && { Paste: () => this.#paste() };
    if (!region || this.#firstCorner) return { ...paste };
    return {
      Taller: () => this.#grow([0, 1, 0], 1),
      Shorter: () => this.#grow([0, 1, 0], -1),
      Copy: () => void this.#copy(region, false),
      Cut: () => void this.#copy(region, true),
      ...paste,
      Move: () => this.#start(carrying(playground, region)),
      Stack: () => this.#start(stacking(playground, region)),
      Fill: () => this.#start(filling(playground, 'fill', region)),
      Walls: () => this.#start(filling(playground, 'walls', region)),
      Replace: () => this.#start(replacing(playground, region, this.#clicked)),
      Hollow: () => this.#start(clearing('hollow', region)),
      Delete: () => this.#start(clearing('delete', region)),
      Deselect: () => this.#select(undefined),
    };
  }

  onPrimary({ block, id }: RaycastHit): void {
    const first = this.#firstCorner;
    this.#clicked = id;
    this.#firstCorner = first ? undefined : block;
    this.#select(boxAround(first ?? block, block));
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onAim(hit: RaycastHit | undefined): void {
    const first = this.#firstCorner;
    this.#draw(hit && first ? boxAround(first, hit.block) : this.#playground.selection);
  }

  onKey(_code: string, event: KeyboardEvent): boolean {
    const { engine, player, selection } = this.#playground;
    if (!selection || this.#firstCorner) return clickByKey(this.#playground, event);
    const step = stepOfKey(engine, event);
    const action = actionOf(player, event);
    if (step && step[1] !== 0)
      this.#grow([0, event.shiftKey ? -1 : 1, 0], event.shiftKey ? -step[1] : step[1]);
    else if (step && event.shiftKey) this.#grow(step, 1);
    else if (step || action === 'turn' || action === 'mirror') {
      this.#start(carrying(this.#playground, selection));
      player.tool?.onKey?.(event.code, event);
    } else {
      const clear = (): void => this.#clear();
      // Enter may still be down from applying an edit.
      return !event.repeat && runKey({ Enter: () => this.#fill(), Delete: clear, Backspace: clear }, event);
    }
    return true;
  }

  onEnd(): void {
    this.#firstCorner = undefined;
    this.#draw(this.#playground.selection, false);
  }

  #onShortcut(event: KeyboardEvent): boolean {
    const { selection } = this.#playground;
    const letter = event.repeat || getSelection()?.toString() ? undefined : shortcutOf(event);
    if (letter === 'v') this.#paste();
    else if (selection && (letter === 'c' || letter === 'x')) void this.#copy(selection, letter === 'x');
    else if (selection && letter === 'd') this.#select(undefined);
    else return false;
    return true;
  }

  /** Moves the side that faces `outwards`. */
  #grow(outwards: ReadonlyVec3, blocks: number): void {
    const { min, max } = this.#playground.selection!;
    const box = {
      min: min.map((low, axis) => low + Math.min(outwards[axis], 0) * blocks) as Vec3,
      max: max.map((high, axis) => high + Math.max(outwards[axis], 0) * blocks) as Vec3,
    };
    if (subtract(box.max, box.min).every((side) => side > 0)) this.#select(box);
  }

  #fill(): void {
    const { selection, selectedBlock } = this.#playground;
    void this.#workbench.apply({ tool: 'fill', region: selection!, block: selectedBlock() });
  }

  #clear(): void {
    void this.#workbench.apply({ tool: 'delete', region: this.#playground.selection! });
  }

  async #copy(region: Box, cuts: boolean): Promise<void> {
    const { engine, notify } = this.#playground;
    await this.#workbench.run(cuts ? 'Cutting' : 'Copying', async (options) => {
      const model = await copyBlocks(engine.world, region, options);
      if (model.voxelCount === 0) return notify('The selection holds only air.', 'warning');
      if (cuts) await build(engine.world, { tool: 'delete', region }, options);
      this.#clipboard = model;
      notify(`${cuts ? 'Cut' : 'Copied'} ${formatCount(model.voxelCount)} blocks.`);
    });
  }

  /** It waits its turn, since the copy may still be under way. */
  #paste(): void {
    void this.#workbench.run('Pasting', async () => {
      if (this.#clipboard) this.#start(carrying(this.#playground, this.#clipboard));
      else this.#playground.notify('Select and copy something first.');
    });
  }

  #start(edit: RegionEdit): void {
    const playground = this.#playground;
    const ended = (newPlace?: Box): void => {
      if (newPlace) this.#select(newPlace);
      // By then it is known whether another tool has taken over.
      queueMicrotask(() => !playground.player.tool && playground.selection && playground.useTool(this));
    };
    takeUp(playground, new PendingEdit(playground, this.#workbench, edit, ended));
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
  }

  /** The glaze would tint a preview or a build, so it shows only while the tool is in use. */
  #draw(box: Box | undefined, isGlazed = this.#playground.player.tool === this): void {
    const { scene } = this.#playground.engine;
    const look = box && JSON.stringify([box, isGlazed]);
    if (look === this.#look) return;
    this.#look = look;
    for (const mark of this.#marks.splice(0)) mark.remove();
    if (!box) return;
    this.#marks.push(scene.addOutline([box], { color: ACCENT, onTop: true }));
    if (!isGlazed) return;
    const position = add(box.min, box.max).map((part) => part / 2) as Vec3;
    const scale = subtract(box.max, box.min).map((side) => side + 2 * MARGIN) as Vec3;
    this.#marks.push(scene.addMesh(createBox(), { color: `${ACCENT}38`, position, scale }));
  }
}

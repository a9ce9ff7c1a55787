import {
  type BlockMask,
  type BlockState,
  type BrushOperation,
  colorBlock,
  type Operation,
  type Outline,
  type RaycastHit,
  type Vec3,
} from 'chunkwright';
import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { blockLabel } from '../hud/block-icon.ts';
import { actionOf } from '../hud/keys.ts';
import { labelOf } from '../panel/labels.ts';
import { addStartButton, clickByKey, clickWord, takeUp } from './controls.ts';
import { add, cellBefore } from './ground.ts';
import type { Workbench } from './workbench.ts';

const BRUSHES: readonly BrushOperation['tool'][] = [
  'sphere',
  'box',
  'cylinder',
  'line',
  'paint',
  'raise',
  'lower',
  'smooth',
];
const MAX_RADIUS = 64;
const MASKS = {
  Anything: 'none',
  'Only empty space': 'empty',
  'Only solid blocks': 'solid',
  'Only the kind aimed at': 'aimed',
};
const isEmpty = ({ solid }: BlockState): boolean => !solid;
const isSolid = ({ solid }: BlockState): boolean => solid;
/** How far the drawn mirror plane reaches from its middle. */
const PLANE_REACH = 16;

/** Builds, erases, paints or shapes the ground where the player aims, one undo step a click. */
export class BrushTool implements PlaygroundTool {
  readonly #playground: Playground;
  readonly #workbench: Workbench;
  readonly #settings = {
    brush: 'sphere' as BrushOperation['tool'],
    radius: 2,
    height: 5,
    strength: 2,
    erase: false,
    color: '#ff8800',
    mask: 'none',
    mirror: 'none' as 'none' | 'x' | 'z',
  };
  readonly #refresh: () => void;
  /** What the next click chooses, in place of using the brush. */
  #choosing: 'mirror' | 'block' | undefined;
  #lineStart: Vec3 | undefined;
  /** A cell that the mirror plane goes through. */
  #mirrorCell: Vec3 | undefined;
  #plane: Outline | undefined;

  constructor(playground: Playground, workbench: Workbench, folder: FolderApi) {
    this.#playground = playground;
    this.#workbench = workbench;
    const { engine, player } = playground;
    const settings = this.#settings;
    addStartButton(folder, 'Use the brush', () => takeUp(playground, this));
    const options = Object.fromEntries(BRUSHES.map((name) => [labelOf(name), name]));
    folder.addBinding(settings, 'brush', { label: 'Kind', options });
    folder.addBinding(settings, 'radius', { label: 'Radius', min: 0, max: MAX_RADIUS, step: 1 });
    const height = folder.addBinding(settings, 'height', { label: 'Height', min: 1, max: 128, step: 1 });
    const strength = folder.addBinding(settings, 'strength', { label: 'Strength', min: 1, max: 32, step: 1 });
    const erase = folder.addBinding(settings, 'erase', { label: 'Erase' });
    // A drag through the colours would otherwise add a block for each.
    folder
      .addBinding(settings, 'color', { label: 'Colour', picker: 'inline' })
      .on('change', ({ value, last }) => last && player.hotbar.take(colorBlock(engine.blocks, value)));
    folder.addBinding(settings, 'mask', { label: 'Mask', options: MASKS });
    folder
      .addBinding(settings, 'mirror', {
        label: 'Mirror plane',
        options: { None: 'none', 'Across x': 'x', 'Across z': 'z' },
      })
      .on('change', ({ value }) => {
        this.#choosing = value === 'none' ? undefined : 'mirror';
        if (this.#choosing) takeUp(playground, this);
      });
    const showWhatApplies = (): void => {
      height.hidden = settings.brush !== 'cylinder';
      strength.hidden = !this.#movesGround;
      erase.hidden = !this.#canErase;
      if (settings.brush !== 'line') this.#lineStart = undefined;
    };
    showWhatApplies();
    folder.on('change', showWhatApplies);
    this.#refresh = () => folder.refresh();
    engine.on('worldChanged', () => ((settings.mirror = 'none'), folder.refresh()));
  }

  get hint(): string {
    const { engine, selectedBlock } = this.#playground;
    const { brush, radius, erase } = this.#settings;
    if (this.#choosing)
      return `${clickWord()} ${this.#choosing === 'block' ? 'the block to build with' : 'a block for the mirror plane to go through'}.`;
    const block =
      erase && this.#canErase ? 'erasing' : blockLabel(engine.blocks.get(selectedBlock())).toLowerCase();
    const ends = brush === 'line' ? ` ${clickWord()} its ${this.#lineStart ? 'end' : 'start'}.` : '';
    return `${labelOf(brush)}, radius ${radius}${this.#movesGround ? '' : `, ${block}`}.${ends} ${this.#workbench.verdict}`;
  }

  get actions(): Record<string, () => void> {
    const settings = this.#settings;
    return {
      'Next kind': () => this.nextKind(),
      Smaller: () => this.#resize(-1),
      Larger: () => this.#resize(1),
      ...(this.#canErase && {
        [settings.erase ? 'Build' : 'Erase']: () => ((settings.erase = !settings.erase), this.#refresh()),
      }),
      ...(!this.#movesGround && { Pick: () => (this.#choosing = 'block') }),
    };
  }

  get #movesGround(): boolean {
    return BRUSHES.indexOf(this.#settings.brush) > BRUSHES.indexOf('paint');
  }

  get #canErase(): boolean {
    return BRUSHES.indexOf(this.#settings.brush) < BRUSHES.indexOf('paint');
  }

  nextKind(): void {
    this.#settings.brush = BRUSHES[(BRUSHES.indexOf(this.#settings.brush) + 1) % BRUSHES.length];
    this.#refresh();
  }

  onAim(hit: RaycastHit | undefined): void {
    if (hit && this.#choosing === 'mirror') this.#mirrorCell = hit.block;
    this.#drawPlane();
    this.#workbench.preview(hit && !this.#choosing ? this.#operation(hit) : undefined);
  }

  onPrimary(hit: RaycastHit): void {
    if (this.#choosing === 'mirror') this.#mirrorCell = hit.block;
    else if (this.#choosing === 'block') this.#playground.player.hotbar.take(hit.id);
    else if (this.#settings.brush === 'line' && !this.#lineStart) this.#lineStart = this.#cellOf(hit);
    else {
      void this.#workbench.apply(this.#operation(hit));
      this.#lineStart = undefined;
    }
    this.#choosing = undefined;
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onKey(_code: string, event: KeyboardEvent): boolean {
    const action = actionOf(this.#playground.player, event);
    if (action === 'smaller' || action === 'larger') this.#resize(action === 'larger' ? 1 : -1);
    else return clickByKey(this.#playground, event);
    return true;
  }

  onEnd(): void {
    this.#workbench.preview(undefined);
    this.#plane?.remove();
    this.#plane = this.#lineStart = this.#choosing = undefined;
  }

  #resize(step: number): void {
    this.#settings.radius = Math.max(0, Math.min(MAX_RADIUS, this.#settings.radius + step));
    this.#refresh();
  }

  #cellOf(hit: RaycastHit): Vec3 {
    return this.#canErase && !this.#settings.erase ? cellBefore(this.#playground.engine, hit) : hit.block;
  }

  #operation(hit: RaycastHit): Operation {
    const { brush: tool, radius, height, strength, erase, mask, mirror: axis } = this.#settings;
    const masks: Record<string, BlockMask> = { empty: isEmpty, solid: isSolid, aimed: [hit.id] };
    const cell = this.#mirrorCell;
    const mirror = cell && axis !== 'none' ? { axis, at: cell[axis === 'x' ? 0 : 2] + 0.5 } : undefined;
    const common = { radius, mask: masks[mask], mirror };
    const center = this.#cellOf(hit);
    const block = erase && this.#canErase ? 0 : this.#playground.selectedBlock();
    if (tool === 'raise' || tool === 'lower' || tool === 'smooth')
      return { tool, center, strength, ...common };
    if (tool === 'line') return { tool, from: this.#lineStart ?? center, to: center, block, ...common };
    if (tool !== 'cylinder') return { tool, center, block, ...common };
    // An erasing cylinder goes into the ground, as a well does.
    return { tool, center: add(center, [0, erase ? 1 - height : 0, 0]), height, block, ...common };
  }

  #drawPlane(): void {
    const { mirror } = this.#settings;
    const middle = this.#mirrorCell && add(this.#mirrorCell, [0.5, 0.5, 0.5]);
    this.#plane ??= this.#playground.engine.scene.addOutline([], { color: '#ff9ee8' });
    if (!middle || mirror === 'none') return this.#plane.set([]);
    const frame = (reach: number): { min: Vec3; max: Vec3 } => {
      const [x, z] = mirror === 'x' ? [0, reach] : [reach, 0];
      return { min: add(middle, [-x, 0.52, -z]), max: add(middle, [x, reach, z]) };
    };
    this.#plane.set([PLANE_REACH / 4, PLANE_REACH / 2, PLANE_REACH].map(frame));
  }
}

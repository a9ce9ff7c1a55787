/* The edits of a selection. Each is a tool that shows its result until Enter applies it. */
import type { Box, Operation, RaycastHit, ReadonlyVec3, Turning, Vec3, VoxelModel } from 'chunkwright';
import type { Playground, PlaygroundTool } from '../context.ts';
import { isTouchScreen } from '../dom.ts';
import { blockLabel } from '../hud/block-icon.ts';
import { actionOf, keyFor } from '../hud/keys.ts';
import { clickWord } from './controls.ts';
import { add, cellBefore, facing, groundInView, stepOfKey, subtract } from './ground.ts';
import type { Workbench } from './workbench.ts';

/** What differs from one edit to another. */
export interface RegionEdit {
  hint(): string;
  operation(): Operation;
  readonly actions?: Readonly<Record<string, () => void>>;
  /** By the names of the keys' actions. */
  readonly keys?: Readonly<Record<string, () => void>>;
  /** An arrow or page key, as a step in the world. */
  onStep?(step: ReadonlyVec3): void;
  /** Returns true if the click also applies the edit. */
  onClick?(hit: RaycastHit): boolean | void;
  onAim?(hit: RaycastHit): void;
}

export class PendingEdit implements PlaygroundTool {
  readonly endLabel = 'Cancel';
  readonly #playground: Playground;
  readonly #workbench: Workbench;
  readonly #edit: RegionEdit;
  readonly #ended: (newPlace?: Box) => void;
  #isApplying = false;

  /** `ended` is told where the blocks went, if they moved. */
  constructor(
    playground: Playground,
    workbench: Workbench,
    edit: RegionEdit,
    ended: (newPlace?: Box) => void,
  ) {
    this.#playground = playground;
    this.#workbench = workbench;
    this.#edit = edit;
    this.#ended = ended;
  }

  get actions(): Record<string, () => void> {
    return { ...this.#edit.actions, Apply: () => void this.#apply() };
  }

  get hint(): string {
    return `${this.#edit.hint()} ${this.#workbench.verdict}`;
  }

  onAim(hit: RaycastHit | undefined): void {
    if (hit) this.#edit.onAim?.(hit);
    this.#workbench.preview(this.#isApplying ? undefined : this.#edit.operation());
  }

  onPrimary(hit: RaycastHit): void {
    if (this.#edit.onClick?.(hit)) void this.#apply();
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onKey(code: string, event: KeyboardEvent): boolean {
    const { engine, player } = this.#playground;
    const { keys, onStep } = this.#edit;
    const step = stepOfKey(engine, event);
    const bound = keys?.[actionOf(player, event) ?? ''];
    if (code.endsWith('Enter')) {
      if (!event.repeat) void this.#apply();
    } else if (step && onStep) onStep(step);
    else if (bound) bound();
    else return false;
    return true;
  }

  onEnd(): void {
    this.#workbench.preview(undefined);
    if (this.#isApplying) this.#workbench.cancel();
    this.#ended();
  }

  async #apply(): Promise<void> {
    if (this.#isApplying) return;
    const operation = this.#edit.operation();
    this.#isApplying = true;
    const plan = await this.#workbench.apply(operation);
    this.#isApplying = false;
    if (!plan || this.#playground.player.tool !== this) return;
    this.#playground.useTool(undefined);
    if (operation.tool === 'move' || operation.tool === 'paste') this.#ended(plan.destination);
  }
}

const nameOf = ({ engine }: Playground, id: number): string =>
  id === 0 ? 'air' : blockLabel(engine.blocks.get(engine.blocks.get(id).baseId)).toLowerCase();

export function filling(playground: Playground, tool: 'fill' | 'walls', region: Box): RegionEdit {
  const { selectedBlock } = playground;
  return {
    hint: () => `${tool === 'fill' ? 'Fill with' : 'Walls of'} ${nameOf(playground, selectedBlock())}.`,
    operation: () => ({ tool, region, block: selectedBlock() }),
  };
}

export function clearing(tool: 'hollow' | 'delete', region: Box): RegionEdit {
  return {
    hint: () => (tool === 'hollow' ? 'Clear the inside.' : 'Clear it all.'),
    operation: () => ({ tool, region }),
  };
}

export function replacing(playground: Playground, region: Box, from: number): RegionEdit {
  const { selectedBlock } = playground;
  return {
    hint: () =>
      `Replace ${nameOf(playground, from)} with ${nameOf(playground, selectedBlock())}. ${clickWord()} another block to replace that.`,
    operation: () => ({ tool: 'replace', region, from: [from], block: selectedBlock() }),
    onClick: ({ id }) => void (from = id),
  };
}

export function stacking({ engine, player }: Playground, region: Box): RegionEdit {
  let direction: ReadonlyVec3 = facing(engine, 0);
  let count = 1;
  const [more, fewer] = [1, -1].map((step) => () => void (count = Math.max(1, count + step)));
  const keys = `Arrows and page keys aim, ${keyFor(player, 'smaller')} and ${keyFor(player, 'larger')} count.`;
  return {
    hint: () => `${count} ${count === 1 ? 'copy' : 'copies'}. ${isTouchScreen() ? '' : keys}`,
    operation: () => ({ tool: 'stack', region, direction, count }),
    actions: {
      Sideways: () => (direction = direction[1] ? facing(engine, 0) : [direction[2], 0, -direction[0]]),
      'Up or down': () => (direction = [0, direction[1] > 0 ? -1 : 1, 0]),
      Fewer: fewer,
      More: more,
    },
    keys: { smaller: fewer, larger: more },
    onStep: (step) => (direction = step),
  };
}

/** Moves a region, or pastes a model. A paste follows the aim until it is nudged. */
export function carrying({ engine, player }: Playground, source: Box | VoxelModel): RegionEdit {
  const size = 'min' in source ? subtract(source.max, source.min) : source.size;
  let flip: Turning['flip'];
  let turns = 0;
  let air = false;
  let follows = !('min' in source) && !isTouchScreen();
  /** From the cell under the middle of the base to the low corner. */
  const offset = ([width, , depth]: readonly number[]): Vec3 => [-(width >> 1), 0, -(depth >> 1)];
  const home =
    'min' in source ? subtract(source.min, offset(size)) : groundInView(engine, Math.max(...size) / 2);
  let anchor = home;

  const onStep = (step: ReadonlyVec3): void => void ([anchor, follows] = [add(anchor, step), false]);
  const turn = (): void => void (turns = (turns + 1) & 3);
  // It swaps left and right as the player sees them. Mirroring comes before turning, which it reverses.
  const mirror = (): void => {
    flip = flip ? undefined : 'x';
    turns = ((facing(engine, 0)[0] === 0 ? 0 : 2) - turns) & 3;
  };
  const keys = (): string =>
    `Arrows nudge, ${keyFor(player, 'turn')} turns, ${keyFor(player, 'mirror')} mirrors.`;
  return {
    hint: () =>
      isTouchScreen() ? 'Tap where it should stand.' : `Click to ${follows ? 'paste' : 'move it'}. ${keys()}`,
    operation: () =>
      'min' in source
        ? { tool: 'move', region: source, by: subtract(anchor, home), flip, quarterTurns: turns, air }
        : {
            tool: 'paste',
            model: source,
            corner: add(anchor, offset(turns & 1 ? size.toReversed() : size)),
            flip,
            quarterTurns: turns,
            air,
          },
    get actions() {
      return {
        Turn: turn,
        Mirror: mirror,
        Up: () => onStep([0, 1, 0]),
        Down: () => onStep([0, -1, 0]),
        [air ? 'With air' : 'Without air']: () => (air = !air),
      };
    },
    keys: { turn, mirror },
    onStep,
    onAim: (hit) => follows && (anchor = cellBefore(engine, hit)),
    onClick: (hit) => ((anchor = cellBefore(engine, hit)), follows),
  };
}

import { findPath, type Outline, type PathResult, type RaycastHit, type Vec3 } from 'chunkwright';
import type { FolderApi } from 'tweakpane';
import type { Playground, PlaygroundTool } from '../context.ts';
import { formatCount } from '../counts.ts';
import { addStartButton, clickWord, takeUp } from './controls.ts';
import { add, cellBefore } from './ground.ts';
import { PathTrail } from './path-trail.ts';

const MAX_FALL = 64;
const BUDGETS = [10, 100, 1000, 10_000, 50_000, 200_000];
const REASONS = {
  'start-blocked': 'the start is too cramped, or in water',
  'goal-blocked': 'the goal is too cramped, or in water',
  unreachable: 'the goal cannot be reached',
  'not-loaded': 'none within the land that has loaded',
};

function describeResult(result: PathResult): string {
  if (result.status === 'no-path') return `No path: ${REASONS[result.reason]}.`;
  const searched = `${formatCount(result.visited)} places searched`;
  if (result.status === 'budget-spent') return `Budget spent: ${searched}. There may still be a path.`;
  return `A path of ${result.cost.toFixed(1)} blocks; ${searched}.`;
}

/** Finds the way between two clicked places, and sends a marker along it. */
export class PathTool implements PlaygroundTool {
  readonly #playground: Playground;
  readonly #options = {
    mode: 'walk' as 'walk' | 'fly',
    height: 2,
    diagonals: true,
    throughFluids: false,
    budget: 50_000,
  };
  readonly #limits = { maxStep: 1, maxDrop: 3 };
  #ends: Vec3[] = [];
  #outline: Outline | undefined;
  #trail: PathTrail | undefined;
  #result: PathResult | undefined;

  constructor(playground: Playground, folder: FolderApi) {
    this.#playground = playground;
    const options = this.#options;
    addStartButton(folder, 'Find a path', () => takeUp(playground, this));
    folder.addBinding(options, 'mode', { label: 'Marker', options: { Walker: 'walk', Flyer: 'fly' } });
    folder.addBinding(options, 'height', { label: 'Height', min: 1, max: 6, step: 1 });
    const limits = [
      folder.addBinding(this.#limits, 'maxStep', { label: 'Step up', min: 0, max: 8, step: 1 }),
      folder.addBinding(this.#limits, 'maxDrop', { label: 'Drop', min: 0, max: 16, step: 1 }),
    ];
    folder.addBinding(options, 'diagonals', { label: 'Diagonals' });
    folder.addBinding(options, 'throughFluids', { label: 'Through water' });
    const budgets = BUDGETS.map((value) => ({ text: `${formatCount(value)} places`, value }));
    folder.addBinding(options, 'budget', { label: 'Budget', options: budgets });
    folder.on('change', ({ last }) => {
      for (const binding of limits) binding.hidden = options.mode === 'fly';
      if (last && this.#ends.length === 2) this.#search();
    });
  }

  get hint(): string {
    if (this.#result) return describeResult(this.#result);
    return this.#ends.length === 0
      ? `${clickWord()} where the marker starts.`
      : `${clickWord()} where it should go.`;
  }

  get actions(): Record<string, () => void> {
    return this.#trail ? { 'Walk again': () => this.#trail?.restart() } : {};
  }

  onPrimary(hit: RaycastHit): void {
    const { engine } = this.#playground;
    if (this.#ends.length === 2) this.onEnd();
    this.#ends.push(cellBefore(engine, hit));
    this.#search();
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onEnd(): void {
    this.#outline?.remove();
    this.#trail?.remove();
    this.#outline = this.#trail = this.#result = undefined;
    this.#ends = [];
  }

  /** A walker who is put against a wall stands at its foot. */
  #landed([x, y, z]: Vec3): Vec3 {
    const { world, blocks } = this.#playground.engine;
    for (let level = y; level > y - MAX_FALL; level--) {
      if (blocks.get(world.getBlock(x, level - 1, z)).solid) return [x, level, z];
    }
    return [x, y, z];
  }

  #search(): void {
    const { engine, useTool } = this.#playground;
    const options = this.#options;
    const walks = options.mode === 'walk';
    const ends = walks ? this.#ends.map((cell) => this.#landed(cell)) : this.#ends;
    this.#outline ??= engine.scene.addOutline([], { color: '#fff', onTop: true });
    this.#outline.set(ends.map((min) => ({ min, max: add(min, [1, options.height, 1]) })));
    this.#trail?.remove();
    this.#trail = undefined;
    if (ends.length === 2) {
      const result = (this.#result = findPath(engine.world, ends[0], ends[1], {
        ...options,
        ...(walks && this.#limits),
      }));
      if (result.status === 'found')
        this.#trail = new PathTrail(engine, result.points, result.cost, options.height);
    }
    useTool(this);
  }
}

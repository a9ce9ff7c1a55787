import {
  type Box,
  type BuildOptions,
  type BuildPlan,
  type MeshObject,
  type Operation,
  type Outline,
  planBuild,
  type Vec3,
  VoxelModel,
} from 'chunkwright';
import { modelToMesh } from 'chunkwright/formats';
import type { Playground } from '../context.ts';
import { formatCount } from '../counts.ts';
import { messageOf } from '../dom.ts';
import { showJob } from '../hud/job-chip.ts';
import { add } from './ground.ts';

/** A larger change shows as its outline alone. */
const MAX_GHOST_BLOCKS = 60_000;
const CLEARED = { name: 'cleared', color: '#ff4a3d' };
/** A ghost stands this far off the blocks that it replaces, so that it does not flicker against them. */
const MARGIN = 0.04;

/** The box of the cells that change. It shows through the ground, as a ghost does not. */
function changedBox({ model, corner }: BuildPlan): Box {
  const [min, max]: Vec3[] = [[...model.size], [0, 0, 0]];
  const reach = (axis: number, place: number): void => {
    min[axis] = Math.min(min[axis], place);
    max[axis] = Math.max(max[axis], place + 1);
  };
  model.forEach((x, y, z) => (reach(0, x), reach(1, y), reach(2, z)));
  return { min: add(corner, min), max: add(corner, max) };
}

async function ghostOf({ model }: BuildPlan): ReturnType<typeof modelToMesh> {
  const palette = model.palette.map((block) => (block.name === 'air' ? CLEARED : block));
  const ghost = await modelToMesh(VoxelModel.fromData({ ...model.toData(), palette }));
  const normals = ghost.mesh.getAttribute('normal');
  const positions = ghost.mesh.getAttribute('position').map((part, index) => part + normals[index] * MARGIN);
  ghost.mesh.setAttribute('position', positions);
  return ghost;
}

/** Shows what an operation would do, and does operations in turn, with progress and a way to cancel. */
export class Workbench {
  /** What the preview comes to, or why it cannot be done. */
  verdict = '';
  readonly #playground: Playground;
  #shown: { operation: Operation; key: string; planning: AbortController } | undefined;
  #ghost: MeshObject | undefined;
  #outline: Outline | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  /** Cancelling stops the work that waits as well. */
  #jobs = new AbortController();
  #jobCount = 0;

  constructor(playground: Playground) {
    this.#playground = playground;
    const { engine } = playground;
    engine.on('regionChanged', () => this.#shown && this.#plan(this.#shown.operation, this.#shown.key));
    engine.on('worldChanged', () => this.cancel());
  }

  /** Call it as often as you like: it works only when the operation differs. */
  preview(operation: Operation | undefined): void {
    if (!operation) {
      this.#shown?.planning.abort();
      this.#shown = undefined;
      return this.#draw('');
    }
    const key = JSON.stringify(operation, (_, value) => (typeof value === 'function' ? value.name : value));
    if (key !== this.#shown?.key) void this.#plan(operation, key);
  }

  /** Gives the plan that was carried out, or undefined if it was not. */
  apply(operation: Operation): Promise<BuildPlan | undefined> {
    return this.run('Building', async (options) => {
      const plan = await planBuild(this.#playground.engine.world, operation, options);
      if (plan.apply() || plan.count === 0) return plan;
      throw new Error('The world does not allow that edit.');
    });
  }

  /** Gives undefined if the work was cancelled or failed, which the user is told. */
  run<Result>(label: string, work: (options: BuildOptions) => Promise<Result>): Promise<Result | undefined> {
    const { statusBar, notify } = this.#playground;
    const { signal } = this.#jobs;
    this.#jobCount++;
    const result = this.#queue.then(async () => {
      const job = showJob(statusBar, label, () => this.cancel());
      try {
        return await work({ signal, onProgress: job.onProgress });
      } catch (error) {
        if (signal.aborted) notify('Cancelled. Nothing was changed.');
        else notify(`Nothing was changed. ${messageOf(error)}`, 'error');
        return undefined;
      } finally {
        job.remove();
        if (--this.#jobCount === 0) this.#jobs = new AbortController();
      }
    });
    this.#queue = result;
    return result;
  }

  /** Tells whether there was work to cancel. */
  cancel(): boolean {
    this.#jobs.abort();
    this.#jobs = new AbortController();
    return this.#jobCount > 0;
  }

  async #plan(operation: Operation, key: string): Promise<void> {
    this.#shown?.planning.abort();
    const { signal } = (this.#shown = { operation, key, planning: new AbortController() }).planning;
    try {
      const plan = await planBuild(this.#playground.engine.world, operation, { signal });
      const isDrawn = plan.count > 0 && plan.count <= MAX_GHOST_BLOCKS;
      const ghost = isDrawn ? await ghostOf(plan) : undefined;
      if (signal.aborted) return;
      const carries = operation.tool === 'move' || operation.tool === 'paste';
      const box = carries ? plan.destination : isDrawn ? changedBox(plan) : plan.bounds;
      this.#draw(plan.count === 1 ? '1 block changes.' : `${formatCount(plan.count)} blocks change.`, box);
      const { scene } = this.#playground.engine;
      this.#ghost =
        ghost &&
        scene.addMesh(ghost.mesh, { texture: ghost.texture, position: plan.corner, color: '#ffffffb8' });
    } catch (error) {
      if (!signal.aborted) this.#draw(messageOf(error));
    }
  }

  #draw(verdict: string, box?: Box): void {
    this.verdict = verdict;
    this.#ghost?.remove();
    this.#outline?.remove();
    this.#outline =
      box && this.#playground.engine.scene.addOutline([box], { color: '#8fe3ffc0', onTop: true });
  }
}

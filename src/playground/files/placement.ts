import {
  Mesh,
  type MeshObject,
  type Outline,
  type RaycastHit,
  type ReadonlyVec3,
  type Vec3,
  type VoxelModel,
} from 'chunkwright';
import type { Playground, PlaygroundTool } from '../context.ts';
import { isTouchScreen, messageOf } from '../dom.ts';
import { actionOf, keyFor } from '../hud/keys.ts';
import { stepOfKey } from '../tools/ground.ts';
import type { Preview } from './file-tasks.ts';

const OUTLINE_COLOR = '#ffcf5c';
/** How far above and below the eyes the ground under a new preview is looked for. */
const GROUND_SEARCH = 64;

/** The tool that shows a model in the world until it is stamped. */
export class Placement implements PlaygroundTool {
  readonly hidesHotbar = true;
  readonly endLabel = 'Cancel';
  readonly actions = {
    Turn: (): void => this.#turn(),
    Up: (): void => this.#move([0, 1, 0]),
    Down: (): void => this.#move([0, -1, 0]),
    Stamp: (): void => this.#stamp(),
  };
  readonly #playground: Playground;
  readonly #name: string;
  readonly #outline: Outline;
  #model: VoxelModel;
  #object: MeshObject | undefined;
  /** The cell under the middle of the model's base. */
  #anchor: ReadonlyVec3;
  #quarterTurns = 0;
  #hasEnded = false;

  constructor(playground: Playground, name: string, model: VoxelModel, preview: Preview) {
    this.#playground = playground;
    this.#name = name;
    this.#model = model;
    this.#anchor = this.#placeInView();
    this.#outline = playground.engine.scene.addOutline([], { color: OUTLINE_COLOR, onTop: true });
    this.show(model, preview);
    playground.useTool(this);
  }

  get hint(): string {
    if (isTouchScreen()) return 'Tap where it should stand.';
    return `Click to move it. Arrows nudge, ${keyFor(this.#playground.player, 'turn')} turns, Enter stamps.`;
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** Swaps the model, and keeps its place and turn. */
  show(model: VoxelModel, { mesh, texture, scale }: Preview): void {
    this.#model = model;
    this.#object?.remove();
    this.#object = this.#playground.engine.scene.addMesh(new Mesh(mesh), { texture, scale });
    this.#update();
  }

  onPrimary({ block, normal, id }: RaycastHit): void {
    const isPlant = this.#playground.engine.blocks.get(id).shape === 'cross';
    this.#anchor = block;
    this.#move(isPlant ? [0, 0, 0] : normal);
  }

  onSecondary(hit: RaycastHit): void {
    this.onPrimary(hit);
  }

  onKey(code: string, event: KeyboardEvent): boolean {
    const step = stepOfKey(this.#playground.engine, event);
    if (step) this.#move(step);
    else if (actionOf(this.#playground.player, event) === 'turn') this.#turn();
    else if (code.endsWith('Enter') && !event.repeat) this.#stamp();
    else return false;
    return true;
  }

  onEnd(): void {
    this.#hasEnded = true;
    this.#object?.remove();
    this.#outline.remove();
  }

  /** On the ground ahead, far enough away to be seen whole, but short of the fog. */
  #placeInView(): Vec3 {
    const { engine } = this.#playground;
    const { position, yaw } = engine.camera;
    const [width, height, depth] = this.#model.size;
    const gap = Math.min(engine.stats.viewDistance / 3, 3 + Math.max(width, height * 1.6, depth) * 0.8);
    const distance = Math.max(width, depth) / 2 + gap;
    const [x, z] = [position[0] - Math.sin(yaw) * distance, position[2] - Math.cos(yaw) * distance];
    const ground = engine.raycast([x, position[1] + GROUND_SEARCH, z], [0, -1, 0], 2 * GROUND_SEARCH, {
      fluids: true,
    });
    return [Math.floor(x), ground ? ground.block[1] + 1 : Math.floor(position[1]) - 1, Math.floor(z)];
  }

  #bounds(): { min: Vec3; max: Vec3 } {
    const { size } = this.#model;
    const [width, height, depth] = this.#quarterTurns & 1 ? size.toReversed() : size;
    const [x, y, z] = [this.#anchor[0] - (width >> 1), this.#anchor[1], this.#anchor[2] - (depth >> 1)];
    return { min: [x, y, z], max: [x + width, y + height, z + depth] };
  }

  #move(step: ReadonlyVec3): void {
    this.#anchor = this.#anchor.map((place, axis) => place + step[axis]) as Vec3;
    this.#update();
  }

  #turn(): void {
    this.#quarterTurns = (this.#quarterTurns + 1) & 3;
    this.#update();
  }

  #update(): void {
    const { min, max } = this.#bounds();
    const turns = this.#quarterTurns;
    const halfAngle = (turns * Math.PI) / 4;
    // The mesh turns about its low corner, which each turn takes to the next corner of the box.
    this.#object?.set({
      position: [turns < 2 ? min[0] : max[0], min[1], turns % 3 === 0 ? min[2] : max[2]],
      rotation: [0, Math.sin(halfAngle), 0, Math.cos(halfAngle)],
    });
    this.#outline.set([{ min, max }]);
  }

  #stamp(): void {
    const { engine, notify, useTool } = this.#playground;
    try {
      // A shared world tells why it refuses.
      if (!engine.world.stamp(this.#model, this.#bounds().min, { quarterTurns: this.#quarterTurns })) return;
    } catch (error) {
      return notify(`${this.#name} was not stamped. ${messageOf(error)}`, 'error');
    }
    useTool(undefined);
    notify(`Stamped ${this.#name}. Undo takes it back.`);
  }
}

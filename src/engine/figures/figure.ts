/*
 * A figure is a model in an engine's scene. It is one object for each of the model's meshes, usually a single
 * one, and a row of joints that it poses before each frame. An engine holds none of this code unless an app
 * imports it.
 *
 *   entities ─► showEntities ─┐
 *   Player ───► Avatar ───────┼─► Figure ─► Animator ─► joints, objects ─► Scene
 *   your code ────────────────┘       └───► NameTags ─► the page
 */
import skinCode from '../../../shaders/skin.wgsl?raw';
import { checkChoice, checkKeys, checkNumber, describe } from '../../base/check.ts';
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { type Color, parseColor } from '../../blocks/color.ts';
import { Mesh } from '../../geometry/mesh.ts';
import { Animator } from '../../geometry/models/animator.ts';
import { type EntityModel, type Model, toModel } from '../../geometry/models/model.ts';
import { CHANNELS, type Clip, POSE_SIZE } from '../../geometry/models/rig.ts';
import type { MeshObject, MeshOptions } from '../../render/scene/mesh-object.ts';
import { RECORD_WORDS } from '../../render/scene/placements.ts';
import type { Engine } from '../engine.ts';
import { NameTags } from './name-tags.ts';

/** Where a figure stands, and how it looks. */
export interface FigureOptions extends Pick<
  MeshOptions,
  'position' | 'yaw' | 'rotation' | 'scale' | 'visible' | 'parent'
> {
  /** Lifts the gaze of the part `head`, or tilts the whole figure if it has none. */
  readonly pitch?: number;
  /** Multiplies the model's colours. With alpha, it is blended. */
  readonly color?: Color;
}

const OPTIONS = ['position', 'yaw', 'pitch', 'rotation', 'scale', 'visible', 'parent', 'color'];
const FADE_SECONDS = 0.15;
/** The speed is averaged over about this long, since ticks and frames are out of step. */
const SPEED_SECONDS = 0.08;
/** In blocks a second. Anything faster than the last is a jump to another place. */
const [WALKING, RUNNING, TELEPORTING] = [0.15, 5, 120];
const MAX_HEAD_PITCH = 1.1;
const TAG_LIFT = 0.2;

/** The figures of one engine. */
interface Troupe {
  readonly figures: Set<Figure>;
  readonly tags: NameTags;
  /** These move figures, before those are posed. */
  readonly movers: Set<(blend: number) => void>;
}

const troupes = /* @__PURE__ */ new WeakMap<Engine, Troupe>();
let nothing: Mesh | undefined;
const emptyMesh = (): Mesh => (nothing ??= new Mesh({ attributes: { position: [] } }));

export function troupeOf(engine: Engine): Troupe {
  const known = troupes.get(engine);
  if (known) return known;
  if (!engine?.scene) throw new TypeError('Figures need an engine, from `await Engine.create()`.');
  const troupe: Troupe = { figures: new Set(), tags: new NameTags(engine), movers: new Set() };
  troupes.set(engine, troupe);
  engine.on('frame', ({ seconds, blend }) => {
    for (const move of troupe.movers) move(blend);
    for (const figure of troupe.figures) figure.advance(seconds);
  });
  return troupe;
}

/**
 * A model in the scene, which animates itself. Until it is told to `play` something, it picks among the clips
 * `idle`, `walk` and `run` by how fast its position changes. Figures of one model are drawn together.
 *
 * @example
 * const guide = new Figure(engine, createHumanoid(), { position: [0, 40, 0], yaw: Math.PI });
 * guide.label = 'Guide';
 * guide.play('wave');
 * engine.scene.addMesh(createBox({ size: [0.1, 0.1, 1] }), { parent: guide.part('leftArm'), position: [0, -0.5, -0.4] });
 */
export class Figure {
  readonly model: Model;
  /** A factor on its clock. At 0 it holds still. */
  rate = 1;
  /** @internal What its body does, which goes before walking if the model has a clip for it. */
  gait: 'fly' | 'swim' | 'idle' | undefined;

  readonly #engine: Engine;
  readonly #troupe: Troupe;
  readonly #animator: Animator;
  /** One for each of the model's meshes. The first carries the others. */
  readonly #objects: MeshObject[] = [];
  /** Empty objects that follow parts, by the number of the part. */
  readonly #anchors = new Map<number, MeshObject>();
  readonly #usualClips: Record<string, Clip | undefined> = {};
  #firstJoint: number | undefined;
  #label: string | undefined;
  #headPitch = 0;
  #isPosed = false;
  #isPlaying = false;
  /** The clip that it chose itself; null before it has. */
  #chosen: Clip | undefined | null = null;
  #speed = 0;
  /** Where it is, and where it was in the last frame. */
  readonly #trail = [0, 0, NaN, NaN];

  constructor(engine: Engine, model: EntityModel, options: FigureOptions = {}) {
    this.#engine = engine;
    this.#troupe = troupeOf(engine);
    const { rig } = (this.model = toModel(model));
    const { scene } = engine;
    const { bounds } = (this.#animator = new Animator(rig));
    for (const [name, clip] of rig.clips) this.#usualClips[name.toLowerCase()] ??= clip;
    try {
      if (rig.joints.length > 0) this.#firstJoint = scene.placements.take(rig.joints.length);
      this.#pose();
      const skin =
        this.#firstJoint === undefined ? undefined : { firstJoint: this.#firstJoint, bounds, code: skinCode };
      for (const { mesh, ...looks } of rig.pieces)
        this.#objects.push(scene.addMesh(mesh, { ...looks, parent: this.#objects[0] }, skin));
      if (rig.pieces.length === 0) this.#objects.push(scene.addMesh(emptyMesh()));
      this.set(options);
    } catch (error) {
      this.remove();
      throw error;
    }
    this.#troupe.figures.add(this);
  }

  /** A name tag over its head, as plain text. It shows within 48 blocks, unless a wall is in the way. */
  get label(): string | undefined {
    return this.#label;
  }

  set label(label: string | undefined) {
    if (label !== undefined && typeof label !== 'string')
      throw new TypeError(`label must be a string or undefined, but is ${describe(label)}.`);
    this.#label = label;
    if (this.#troupe.figures.has(this)) this.#troupe.tags.set(this, label);
  }

  /** Changes the given options and keeps the rest. */
  set(options: FigureOptions): void {
    checkKeys('A figure', options, OPTIONS);
    const { position, pitch, color } = options;
    const turnsHead = pitch !== undefined && this.#animator.hasHead;
    const tint = color === undefined ? undefined : parseColor('color', color);
    if (turnsHead) checkNumber('pitch', pitch, -1e9, 1e9);
    this.#objects[0].set(turnsHead ? { ...options, pitch: 0 } : options);
    if (position) {
      this.#trail[0] = position[0];
      this.#trail[1] = position[2];
    }
    if (turnsHead) {
      const limited = Math.max(-MAX_HEAD_PITCH, Math.min(pitch, MAX_HEAD_PITCH));
      this.#isPosed &&= limited === this.#headPitch;
      this.#headPitch = limited;
    }
    if (!tint) return;
    this.model.rig.pieces.forEach(({ color: own = '#fff' }, index) => {
      this.#objects[index].set({
        color: parseColor('color', own).map((byte, part) => (byte * tint[part]) / 255 ** 2),
      });
    });
  }

  /**
   * Fades to a clip, or to a mix of clips by their weights. With `undefined` it picks its own again. A clip that
   * does not loop starts anew.
   *
   * @example
   * new Figure(engine, createHumanoid()).play({ swim: 0.7, wave: 0.3 }, { fade: 0.5 });
   */
  play(
    clips: string | Readonly<Record<string, number>> | undefined,
    options: { readonly fade?: number } = {},
  ): void {
    checkKeys('play', options, ['fade']);
    const fade = checkNumber('fade', options.fade ?? FADE_SECONDS, 0, 3600);
    const known = this.model.rig.clips;
    const wanted =
      typeof clips === 'object' && clips
        ? Object.entries(clips)
        : clips === undefined
          ? []
          : [[clips, 1] as const];
    const weights = wanted.map(([name, weight]): [Clip, number] => [
      known.get(checkChoice('The clip', name, [...known.keys()]))!,
      checkNumber(`The weight of ${name}`, weight, 0, 1),
    ]);
    this.#isPlaying = clips !== undefined;
    this.#chosen = null;
    this.#isPosed = false;
    if (this.#isPlaying) this.#animator.play(new Map(weights), fade);
    else this.#choose(fade);
  }

  /** An empty object that follows a part, as the `parent` of what the figure holds or wears. */
  part(name: string): MeshObject {
    const { parts } = this.model;
    const anchor = this.#anchor(parts.indexOf(checkChoice('The part', name, parts)));
    this.#pose();
    return anchor;
  }

  /** Takes it out of the scene, with all that hangs on its parts. */
  remove(): void {
    this.#troupe.figures.delete(this);
    this.#troupe.tags.set(this, undefined);
    this.#objects[0]?.remove();
    if (this.#firstJoint !== undefined) this.#engine.scene.placements.ranges.free(this.#firstJoint);
    this.#firstJoint = undefined;
  }

  /** @internal Where its name tag goes, unless it is hidden. */
  tagPoint(): ReadonlyVec3 | undefined {
    const [object] = this.#objects;
    for (let above: MeshObject | undefined = object; above; above = above.settings.parent)
      if (!above.settings.visible) return undefined;
    // Over the rest pose, so that it does not bob with a clip.
    const [x, y, z] = object.pointAt([0, this.model.bounds.max[1], 0]);
    return [x, y + TAG_LIFT, z];
  }

  /** @internal */
  advance(frameSeconds: number): void {
    // It may have gone with a parent.
    if (!this.#engine.scene.meshes.has(this.#objects[0])) return this.remove();
    const seconds = frameSeconds * this.rate;
    if (seconds > 0 && seconds < Infinity && this.model.rig.clips.size > 0) {
      const trail = this.#trail;
      const speed = Math.sqrt((trail[0] - trail[2]) ** 2 + (trail[1] - trail[3]) ** 2) / frameSeconds;
      if (speed < TELEPORTING)
        this.#speed += (speed - this.#speed) * Math.min(frameSeconds / SPEED_SECONDS, 1);
      if (this.#speed < WALKING / 10) this.#speed = 0;
      trail[2] = trail[0];
      trail[3] = trail[1];
      if (!this.#isPlaying) this.#choose(FADE_SECONDS);
      if (this.#animator.advance(seconds, this.#speed)) this.#isPosed = false;
    }
    // Posing asks for a frame, which a figure at rest must not do.
    if (!this.#isPosed) this.#pose();
  }

  #choose(fade: number): void {
    const { idle, walk, run } = this.#usualClips;
    const runningSpeed = walk?.speed && run?.speed ? (walk.speed + run.speed) / 2 : RUNNING;
    const moving = this.#speed > runningSpeed ? (run ?? walk) : (walk ?? run);
    const isMoving = this.#speed > WALKING && this.gait !== 'idle';
    const clip = (this.gait !== 'idle' && this.#usualClips[this.gait!]) || (isMoving && moving) || idle;
    // A still picture stays still.
    const chosen = clip === idle && !this.#engine.settings.animate ? undefined : clip;
    if (chosen !== this.#chosen) this.#animator.play(new Map(chosen ? [[chosen, 1]] : []), fade);
    this.#chosen = chosen;
  }

  #anchor(part: number): MeshObject {
    if (part < 0) return this.#objects[0];
    const parent = this.#anchor(this.model.rig.parts[part].parent);
    if (!this.#anchors.has(part))
      this.#anchors.set(part, this.#engine.scene.addMesh(emptyMesh(), { parent }));
    return this.#anchors.get(part)!;
  }

  #pose(): void {
    const { placements } = this.#engine.scene;
    const pose = this.#animator.pose(this.#headPitch);
    this.#isPosed = true;
    if (this.#firstJoint !== undefined) {
      placements.change(this.#firstJoint + this.model.rig.joints.length - 1);
      this.#animator.writeJoints(placements.floats, placements.change(this.#firstJoint), RECORD_WORDS);
      // Its bounds have changed.
      this.#objects[0]?.set({});
    }
    if (this.#anchors.size === 0) return;
    for (const [part, anchor] of this.#anchors) {
      const read = (from: number, count: number): number[] =>
        Array.from(pose.subarray(part * POSE_SIZE + from, part * POSE_SIZE + from + count));
      const [scale, visible] = [read(CHANNELS.scale, 3) as Vec3, read(CHANNELS.visible, 1)[0] >= 0.5];
      anchor.set({
        position: read(CHANNELS.position, 3) as Vec3,
        rotation: read(CHANNELS.rotation, 4),
        scale,
        visible,
      });
    }
  }
}

/*
 * Devices know nothing of the world, and the player's parts know nothing of devices. Between them stand
 * two small vocabularies (input.ts): commands that happen once, and steering that is read at every tick.
 *
 *    keyboard ─┐   Steering ─► Body ─► Character
 *    mouse    ─┤
 *    gamepad  ─┤   Commands ─► CameraRig, Hotbar
 *    touch    ─┘           └─► Hand ─► the world, or a Tool
 */
import type { Engine } from '../engine/engine.ts';
import { Character, type CharacterOptions } from '../physics/character.ts';
import type { CameraMode } from '../render/scene/camera.ts';
import { checkBoolean, checkChoice, checkKeys, checkNumber } from '../base/check.ts';
import { Emitter } from '../base/emitter.ts';
import type { Vec3 } from '../base/space.ts';
import { type EntityModel, toModel } from '../geometry/models/model.ts';
import type { RaycastHit } from '../voxels/raycast.ts';
import type { Entity } from '../world/entities/entity.ts';
import type { EntityHit } from '../world/entities/entity-types.ts';
import { Avatar } from './avatar.ts';
import { Body } from './body.ts';
import { CameraRig } from './camera-rig.ts';
import { Gamepads } from './gamepad.ts';
import { Hand, type Tool } from './hand.ts';
import { Hotbar } from './hotbar.ts';
import { InputSettings } from './input-settings.ts';
import type { Commands, Edit, Steering } from './input.ts';
import { Keyboard } from './keyboard.ts';
import { Mouse } from './mouse.ts';
import { OrientationSensor } from './orientation.ts';
import { Touch } from './touch.ts';

export interface PlayerOptions {
  readonly character?: CharacterOptions;
  /** Up to nine block ids. Default: the registry's first blocks. */
  readonly hotbar?: readonly number[];
  /**
   * How far from its eyes the player acts, in blocks and in every camera. A `tool` reaches 512.
   * Default: 8 in first person, and 512 in the outside views.
   */
  readonly reach?: number;
  /** Whether the player can switch flying on. Default: true. */
  readonly canFly?: boolean;
  /** The figure that shows in the orbit and isometric views: the built-in one, none, or your own. Default: true. */
  readonly avatar?: boolean | EntityModel;
  /** A defined type of entity. One that is not saved then goes with the player, for others to find and touch. */
  readonly entity?: string;
  /** Sees each key that is not typed into a field, and returns true if it has used it. */
  readonly onKey?: (code: string, event: KeyboardEvent) => boolean;
}

/** A click, tap or trigger, before it has had any effect. */
export interface PlayerAction {
  /** 'break' is the primary button, and 'place' the secondary, which also uses a door or a chest. */
  readonly kind: 'break' | 'place' | 'pick';
  /** The block that is aimed at, if one is within reach. */
  readonly hit: RaycastHit | undefined;
  /** The entity in front of that block, if one is within reach. */
  readonly entity: EntityHit | undefined;
  /** The ray of the aim. In an outside view it starts at the camera, behind the player. */
  readonly origin: Vec3;
  readonly direction: Vec3;
  /** Whether it comes from a button that is being held. */
  readonly isRepeat: boolean;
  /** Stops what the player or its tool would have done. */
  cancel(): void;
}

const REPEAT_DELAY_TICKS = 24;
const REPEAT_TICKS = 12;
/** Closer than this, the figure would fill the view. */
const AVATAR_DISTANCE = 1;

/**
 * Walks, looks and edits in an engine's world, by keyboard and mouse, gamepad or touch. It shows the target's
 * outline, the touch stick and buttons, and a figure in the outside views. The crosshair and the picture of
 * the hotbar are your page's. The CSS variable `--chunkwright-touch-bottom` (24px) raises the touch controls
 * above a bar of your own.
 *
 * A program may set the camera's yaw, pitch, mode and distance at any time. After `engine.teleport()`, or a
 * change of `camera.position`, the player stays exactly there, in mid-air too, until it is moved. Only from
 * inside rock is it lifted out.
 *
 * @example
 * const builder = new Player(engine, { hotbar: ['planks', 'glass'].map((name) => engine.blocks.id(name)) });
 * builder.character.flying = true;
 */
export class Player {
  /** Its body. */
  readonly character: Character;
  readonly hotbar: Hotbar;
  /** Sensitivity and key bindings. */
  readonly input = new InputSettings();
  /** While false, input is ignored and the camera is left to the program. */
  enabled = true;
  readonly #engine: Engine;
  readonly #lifetime = new AbortController();
  readonly #body: Body;
  readonly #rig: CameraRig;
  readonly #hand: Hand;
  readonly #avatar: Avatar | undefined;
  readonly #keyboard: Keyboard;
  readonly #mouse: Mouse;
  readonly #gamepads: Gamepads;
  readonly #touch: Touch;
  readonly #orientation: OrientationSensor;
  readonly #events = new Emitter<{ action: PlayerAction }>();
  #entity: Entity | undefined;
  #isSneaking = false;
  /** Whether the last press used a block. Holding the button must then neither flap a door nor wall it up. */
  #hasUsed = false;
  #repeat: { edit: Edit; ticks: number } | undefined;

  constructor(engine: Engine, options: PlayerOptions = {}) {
    if (!engine?.world) throw new TypeError('A player needs an engine, from `await Engine.create()`.');
    checkKeys('A player', options, ['character', 'hotbar', 'reach', 'canFly', 'avatar', 'entity', 'onKey']);
    const { canvas, camera, world } = engine;
    const reach = options.reach === undefined ? undefined : checkNumber('reach', options.reach, 0, 1024);
    const commands = this.#createCommands(checkBoolean('canFly', options.canFly ?? true));
    const { avatar = true } = options;
    const figure = typeof avatar === 'object' ? toModel(avatar) : checkBoolean('avatar', avatar);
    this.#engine = engine;
    this.character = new Character(world, options.character);
    this.hotbar = new Hotbar(engine.blocks, options.hotbar);
    this.#body = new Body(this.character, camera);
    if (options.entity !== undefined) this.#spawn(options.entity);
    this.#rig = new CameraRig(camera, world);
    this.#hand = new Hand(engine, this.character, reach);
    this.#avatar = figure
      ? new Avatar(engine, this.character, figure === true ? undefined : figure)
      : undefined;

    const { signal } = this.#lifetime;
    const intercept = (event: KeyboardEvent): boolean =>
      Boolean(this.tool?.onKey?.(event.code, event) || options.onKey?.(event.code, event));
    const wheelZooms = (): boolean => camera.mode !== 'first-person';
    const usesCursor = (): boolean => wheelZooms() || this.tool !== undefined || !this.enabled;
    this.#keyboard = new Keyboard(canvas, commands, this.input, intercept, signal);
    this.#mouse = new Mouse(canvas, commands, { usesCursor, wheelZooms }, signal);
    this.#gamepads = new Gamepads(commands);
    this.#touch = new Touch(canvas, commands, signal);
    this.#orientation = new OrientationSensor((left, pitch) => {
      if (this.enabled) this.#rig.look(left, pitch - camera.pitch);
    });
    this.#attach(signal);
  }

  /** The block that the player aimed at in the last frame. */
  get target(): RaycastHit | undefined {
    return this.#hand.target;
  }

  /** The entity of the option `entity`. Each world that is opened has a new one. */
  get entity(): Entity | undefined {
    return this.#entity;
  }

  /** While set, it gets the clicks that would break and place. `{}` turns editing off. */
  get tool(): Tool | undefined {
    return this.#hand.tool;
  }

  set tool(tool: Tool | undefined) {
    this.#hand.tool = tool;
    this.#hand.cursor = this.#repeat = undefined;
  }

  /** What a tap on a touch screen does. The buttons at the screen's edge choose it too. */
  get tapMode(): 'break' | 'place' {
    return this.#touch.tapMode;
  }

  set tapMode(mode: 'break' | 'place') {
    this.#touch.tapMode = checkChoice('tapMode', mode, ['break', 'place'] as const);
  }

  /**
   * Hears of every action, also one at the sky. Returns a function that removes the listener.
   * @example
   * player.on('action', ({ kind, direction, cancel }) => {
   *   if (kind !== 'break') return;
   *   cancel();
   *   const [x, y, z] = direction;
   *   world.entities.spawn('arrow', { position: engine.camera.position, velocity: [40 * x, 40 * y, 40 * z] });
   * });
   */
  on(name: 'action', listener: (action: PlayerAction) => void): () => void {
    return this.#events.on(checkChoice('The event', name, ['action'] as const), listener);
  }

  /** Switches the camera, with a pitch and distance that suit it. */
  setCameraMode(mode: CameraMode): void {
    this.#rig.setMode(mode);
    this.#hand.cursor = undefined;
  }

  /** Takes the mouse for looking, as a click on the canvas does. Call it from a click or key press. */
  lockPointer(): void {
    if (this.#engine.camera.mode === 'first-person') this.#mouse.lock.request();
  }

  /**
   * Turns looking by device orientation on or off, and tells whether it is on. Call it from a tap, since it
   * may ask for permission.
   */
  async useOrientation(isOn: boolean): Promise<boolean> {
    if (checkBoolean('isOn', isOn) && !this.#lifetime.signal.aborted) return this.#orientation.start();
    this.#orientation.stop();
    return false;
  }

  /** Removes its listeners and all that it shows. Disposing of the engine does this too. */
  dispose(): void {
    this.#lifetime.abort();
  }

  #attach(signal: AbortSignal): void {
    const engine = this.#engine;
    const { canvas } = engine;
    const needsTabIndex = !canvas.hasAttribute('tabindex');
    if (needsTabIndex) canvas.tabIndex = 0;
    const subscriptions = [
      engine.on('tick', ({ seconds }) => this.#tick(seconds)),
      engine.on('frame', ({ seconds, blend }) => this.#frame(seconds, blend)),
      engine.on('teleport', () => this.#body.jumpToCamera(true)),
      engine.on('worldChanged', () => {
        this.#body.jumpToCamera(false);
        this.#rig.leaveGroundLevel();
        if (this.#entity?.isRemoved) this.#spawn(this.#entity.type);
      }),
      engine.on('dispose', () => this.dispose()),
    ];
    signal.addEventListener('abort', () => {
      for (const unsubscribe of subscriptions) unsubscribe();
      if (needsTabIndex) canvas.removeAttribute('tabindex');
      this.#orientation.stop();
      this.#hand.dispose();
      this.#entity?.remove();
      this.#avatar?.hide();
    });
  }

  #createCommands(canFly: boolean): Commands {
    const whileEnabled =
      <Args extends unknown[]>(command: (...args: Args) => unknown) =>
      (...args: Args): void => {
        if (this.enabled) command(...args);
      };
    return {
      aim: (point) => (this.#hand.cursor = point),
      hold: (edit) => (this.#repeat = edit && !this.tool ? { edit, ticks: REPEAT_DELAY_TICKS } : undefined),
      look: whileEnabled((left, up) => {
        const { sensitivity, invertY } = this.input;
        this.#rig.look(left * sensitivity, up * sensitivity * (invertY ? -1 : 1));
      }),
      zoom: whileEnabled((factor) => this.#rig.zoom(factor)),
      edit: whileEnabled((edit) => this.#edit(edit)),
      nextCamera: whileEnabled(() => this.setCameraMode(this.#rig.nextMode)),
      selectSlot: whileEnabled((slot) => (this.hotbar.selected = slot)),
      shiftSlot: whileEnabled((steps) => {
        const { selected, slots } = this.hotbar;
        this.hotbar.selected = (selected + steps + slots.length) % slots.length;
      }),
      toggleFlying: whileEnabled(() => {
        if (!canFly) return;
        this.character.flying = !this.character.flying;
        this.#body.hovering = false;
      }),
    };
  }

  #spawn(type: string): void {
    this.#entity = this.#engine.world.entities.spawn(type, {
      position: this.character.position,
      saved: false,
    });
    // Its avatar stands for it here, and in first person nothing does.
    this.#entity.model = false;
  }

  #isCancelled(kind: Edit, isRepeat: boolean): boolean {
    if (!this.#events.has('action')) return false;
    let isCancelled = false;
    const aim = { hit: this.#hand.aim(), ...this.#hand.aimAtEntities(this.#entity) };
    this.#events.emit('action', { kind, ...aim, isRepeat, cancel: () => void (isCancelled = true) });
    return isCancelled;
  }

  #edit(edit: Edit, isRepeat = false): void {
    if (isRepeat && this.#hasUsed) return;
    this.#hasUsed = false;
    if (this.#isCancelled(edit, isRepeat) || this.#lifetime.signal.aborted) return;
    const hand = this.#hand;
    const holdsFluid = this.#engine.blocks.get(this.hotbar.block).fluidLevel > 0;
    if (edit === 'break' && holdsFluid && !hand.tool && hand.scoop()) return;
    const hit = hand.aim();
    if (!hit) return;
    if (edit === 'pick') this.hotbar.take(hit.id);
    else if (hand.tool) hand.tool[edit === 'break' ? 'onPrimary' : 'onSecondary']?.(hit);
    else if (edit === 'break') hand.break(hit);
    else if (!isRepeat && !this.#isSneaking && hand.use(hit)) this.#hasUsed = true;
    else if (this.hotbar.block !== 0) hand.place(hit, this.hotbar.block);
  }

  #tick(seconds: number): void {
    const steering: Steering = { right: 0, forward: 0, rise: 0, sprint: false, autoJump: false };
    for (const device of [this.#keyboard, this.#gamepads, this.#touch]) device.steer(steering);
    if (!this.enabled) return;
    const { right, forward, ...rest } = steering;
    const { yaw } = this.#engine.camera;
    const [sin, cos] = [Math.sin(yaw), Math.cos(yaw)];
    this.#body.tick(seconds, { x: right * cos - forward * sin, z: -right * sin - forward * cos, ...rest });
    this.#isSneaking = steering.rise < 0;
    if (this.#entity) Object.assign(this.#entity, { position: this.character.position, yaw });
    if (this.#repeat && --this.#repeat.ticks === 0) {
      this.#repeat.ticks = REPEAT_TICKS;
      this.#edit(this.#repeat.edit, true);
    }
  }

  #frame(seconds: number, blend: number): void {
    const { camera } = this.#engine;
    this.#gamepads.poll(seconds);
    this.#touch.update(this.character.flying || this.character.swimming || this.character.climbing);
    if (!this.enabled) {
      this.#hand.rest();
      this.#avatar?.hide();
      return;
    }
    if (camera.mode !== 'first-person') this.#mouse.lock.release();
    this.#body.show(blend);
    this.#rig.avoidWalls();
    const hit = this.#hand.aim();
    this.tool?.onAim?.(hit);

    if (camera.standoff < AVATAR_DISTANCE) return this.#avatar?.hide();
    const [x, y, z] = camera.position;
    this.#avatar?.show(
      [x, y - this.#body.eyeHeight, z],
      seconds,
      this.#rig.isViewBlocked(),
      this.#entity?.clip,
    );
  }
}

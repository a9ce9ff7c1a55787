/*
 * Tells each player of the others, and of the entities near by. Whatever has changed is encoded once, and
 * finds its viewers by one look into a grid, so the cost follows who sees whom and not the number of players.
 */
import { concatBytes } from '../../base/bytes.ts';
import type { ReadonlyVec3 } from '../../base/space.ts';
import { toClient } from '../../net/wire/messages.ts';
import { toLine } from '../../net/wire/text.ts';
import { encodeCellData } from '../../voxels/cell-data.ts';
import { forEachPoint, GridMap, type GridPoint } from '../../voxels/grid-map.ts';
import type { Entity } from '../../world/entities/entity.ts';
import type { World } from '../../world/world.ts';
import type { Guest } from './guest.ts';

/** How far away, in blocks, poses come at once. It is also the side of the grid's columns. */
const NEAR = 128;
const MAX_SEEN = 512;

interface Actor {
  readonly number: number;
  readonly entity: Entity;
  /** Its messages. Each is replaced when it changes, so comparing them tells whether a viewer is behind. */
  looks?: Uint8Array;
  pose?: Uint8Array;
  looksText?: string;
  /** Position, yaw and pitch as in `pose`. */
  readonly stance: number[];
}

interface Viewer extends Actor {
  readonly guest: Guest;
  /** What it was last told of each entity that it sees, and in which round. */
  readonly seen: Map<Actor, Pick<Actor, 'looks' | 'pose'> & { round: number }>;
  column?: readonly [x: number, z: number];
}

const columnOf = (coordinate: number): number => Math.floor(coordinate / NEAR);
const isNear = (a: ReadonlyVec3, b: ReadonlyVec3): boolean =>
  (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2 <= NEAR ** 2;
const shortLine = (text: unknown): string | undefined =>
  (typeof text === 'string' && toLine(text.slice(0, 100))) || undefined;
const finite = (angle: number): number => (Number.isFinite(angle) ? angle : 0);

export class Actors {
  readonly #world: World;
  readonly #fail: (error: unknown) => void;
  readonly #viewers = new Map<Entity, Viewer>();
  readonly #entities = new WeakMap<Entity, Actor>();
  /** Each viewer is in its own column and in the eight around. */
  readonly #grid = new GridMap<GridPoint & { viewers: Set<Viewer> }>();
  /** The players whose latest pose those far away have not had. */
  readonly #moved = new Set<Viewer>();
  #count = 0;
  #round = 0;

  constructor(world: World, fail: (error: unknown) => void) {
    this.#world = world;
    this.#fail = fail;
  }

  /** Introduces a player and the others to each other. */
  add(guest: Guest, entity: Entity): void {
    const viewer: Viewer = { number: ++this.#count, entity, stance: [], guest, seen: new Map() };
    this.#updateLooks(viewer, guest);
    this.#updatePose(viewer, 0);
    this.#file(viewer);
    for (const other of this.#viewers.values()) {
      for (const bytes of [other.looks!, other.pose!]) guest.sendEncoded(bytes);
      for (const bytes of [viewer.looks!, viewer.pose!]) other.guest.sendEncoded(bytes);
    }
    this.#viewers.set(entity, viewer);
  }

  remove(entity: Entity): void {
    const viewer = this.#viewers.get(entity)!;
    this.#viewers.delete(entity);
    this.#moved.delete(viewer);
    this.#unfile(viewer);
    this.#tellAll(toClient.encode({ kind: 'gone', actor: viewer.number }));
  }

  /** Passes on a player's pose, with the time on that player's clock. */
  move(entity: Entity, time: number): void {
    const viewer = this.#viewers.get(entity)!;
    if (!this.#updatePose(viewer, time)) return;
    this.#file(viewer);
    this.#moved.add(viewer);
    for (const other of this.#around(entity)!)
      if (other !== viewer && isNear(entity.position, other.entity.position))
        other.guest.sendEncoded(viewer.pose!);
  }

  /** Everyone learns where everyone is, now and then, so that they can go there. */
  tellOfFarPlayers(): void {
    if (this.#moved.size > 0) this.#tellAll(concatBytes([...this.#moved].map(({ pose }) => pose!)));
    this.#moved.clear();
  }

  /** Looks at what the game has done to the entities. */
  tellOfEntities(time: number): void {
    const round = ++this.#round;
    for (const entity of this.#world.entities) {
      const player = this.#viewers.get(entity);
      if (player) {
        if (this.#updateLooks(player, player.guest)) this.#tellAll(player.looks!, player);
        continue;
      }
      const viewers = this.#around(entity);
      if (viewers) this.#show(entity, viewers, time);
    }
    for (const { seen, guest } of this.#viewers.values()) {
      for (const [actor, told] of seen)
        if (told.round !== round && seen.delete(actor)) guest.send({ kind: 'gone', actor: actor.number });
    }
  }

  #show(entity: Entity, viewers: Set<Viewer>, time: number): void {
    let actor: Actor | undefined;
    for (const { seen, guest, entity: eyes } of viewers) {
      if (!isNear(entity.position, eyes.position)) continue;
      actor ??= this.#updated(entity, time);
      let told = seen.get(actor);
      if (!told && seen.size < MAX_SEEN) seen.set(actor, (told = { round: 0 }));
      if (!told) continue;
      told.round = this.#round;
      // One who is behind with reading gets only the latest, later.
      if (guest.isBusy) continue;
      if (told.looks !== actor.looks) guest.sendEncoded((told.looks = actor.looks!));
      if (told.pose !== actor.pose) guest.sendEncoded((told.pose = actor.pose!));
    }
  }

  #updated(entity: Entity, time: number): Actor {
    let actor = this.#entities.get(entity);
    if (!actor) this.#entities.set(entity, (actor = { number: ++this.#count, entity, stance: [] }));
    this.#updateLooks(actor);
    this.#updatePose(actor, time);
    return actor;
  }

  /** Tells whether they have changed. */
  #updateLooks(actor: Actor, guest?: Guest): boolean {
    const { id, type, clip, label, tint, body } = actor.entity;
    let { data } = actor.entity;
    let json: string;
    try {
      json = JSON.stringify(data);
    } catch {
      json = '';
    }
    const text = `${clip} ${label} ${tint} ${body.flying} ${json}`;
    if (text === actor.looksText) return false;
    try {
      if (encodeCellData(data, 'A shared entity')[0] !== '{')
        throw new TypeError("An entity's data must be an object.");
    } catch (error) {
      this.#fail(error);
      data = {};
    }
    actor.looksText = text;
    actor.looks = toClient.encode({
      kind: 'actor',
      actor: actor.number,
      id: guest?.info.id ?? shortLine(id) ?? `${actor.number}`,
      type: shortLine(type) ?? 'entity',
      player: guest?.info,
      data,
      clip: shortLine(clip),
      label: shortLine(label),
      tint: shortLine(tint),
      isFlying: body.flying === true,
    });
    return true;
  }

  #updatePose(actor: Actor, time: number): boolean {
    const { stance, entity } = actor;
    const { position } = entity;
    const [yaw, pitch] = [finite(entity.yaw), finite(entity.pitch)];
    if (
      stance[0] === position[0] &&
      stance[1] === position[1] &&
      stance[2] === position[2] &&
      stance[3] === yaw &&
      stance[4] === pitch
    )
      return false;
    for (let axis = 0; axis < 3; axis++) stance[axis] = position[axis];
    stance[3] = yaw;
    stance[4] = pitch;
    actor.pose = toClient.encode({ kind: 'pose', actor: actor.number, time, position, yaw, pitch });
    return true;
  }

  #tellAll(bytes: Uint8Array, except?: Viewer): void {
    for (const viewer of this.#viewers.values()) if (viewer !== except) viewer.guest.sendEncoded(bytes);
  }

  #around({ position }: Entity): Set<Viewer> | undefined {
    return this.#grid.get(columnOf(position[0]), 0, columnOf(position[2]))?.viewers;
  }

  #file(viewer: Viewer): void {
    const { position } = viewer.entity;
    const [left, back] = [columnOf(position[0]), columnOf(position[2])];
    if (viewer.column?.[0] === left && viewer.column[1] === back) return;
    this.#unfile(viewer);
    viewer.column = [left, back];
    forEachPoint([left - 1, 0, back - 1], [left + 1, 0, back + 1], (x, y, z) =>
      (this.#grid.get(x, y, z) ?? this.#grid.add({ x, y, z, viewers: new Set() })).viewers.add(viewer),
    );
  }

  #unfile(viewer: Viewer): void {
    if (!viewer.column) return;
    const [left, back] = viewer.column;
    for (const cell of this.#grid.within([left - 1, 0, back - 1], [left + 1, 0, back + 1]))
      if (cell.viewers.delete(viewer) && cell.viewers.size === 0) this.#grid.delete(cell);
  }
}

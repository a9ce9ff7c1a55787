/* The other players and the server's entities, as entities here that follow their tracks. */
import { encodeText } from '../base/bytes.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import { createHumanoid } from '../geometry/models/humanoid.ts';
import type { Model } from '../geometry/models/model.ts';
import { fingerprint } from '../storage/checksum.ts';
import type { Entity } from '../world/entities/entity.ts';
import type { World } from '../world/world.ts';
import type { Peer } from './shared-types.ts';
import { Track } from './track.ts';
import type { TimedPose, ToClient } from './wire/messages.ts';

const COATS = ['#e8553d', '#3d8be8', '#3fae5a', '#a05be0', '#f09a2e', '#2bb8b3', '#e85fa3', '#8fa82f'];
const AT_REST: ReadonlyVec3 = [0, 0, 0];

/** One for each coat, since all figures of a model are one draw. */
const avatars = /* @__PURE__ */ new Map<string, Model>();

function avatarOf(coat: string): Model {
  if (!avatars.has(coat)) avatars.set(coat, createHumanoid({ coat }));
  return avatars.get(coat)!;
}

/** The same for everyone who looks. */
const colorOf = (playerId: string): string =>
  COATS[parseInt(fingerprint(encodeText(playerId)).slice(-2), 16) % COATS.length];

interface Actor {
  looks: ToClient<'actor'>;
  readonly track: Track;
  /** Made at its first pose. */
  entity?: Entity;
}

export class Others {
  readonly players = new Map<string, Peer>();

  readonly #world: World;
  readonly #tell: (event: 'join' | 'leave', player: Peer) => void;
  readonly #actors = new Map<number, Actor>();
  readonly #moving = new Set<Actor>();

  constructor(world: World, tell: (event: 'join' | 'leave', player: Peer) => void) {
    this.#world = world;
    this.#tell = tell;
  }

  describe(looks: ToClient<'actor'>): void {
    const actor = this.#actors.get(looks.actor) ?? { looks, track: new Track() };
    this.#actors.set(looks.actor, Object.assign(actor, { looks }));
    if (actor.entity) dress(actor.entity, looks);
  }

  pose(pose: TimedPose): void {
    const actor = this.#actors.get(pose.actor);
    if (!actor) return;
    actor.track.add(pose, performance.now());
    this.#moving.add(actor);
    if (!actor.entity) this.#appear(actor, pose);
  }

  remove(number: number): void {
    const actor = this.#actors.get(number);
    if (!actor) return;
    this.#actors.delete(number);
    this.#moving.delete(actor);
    actor.entity?.remove();
    const peer = actor.looks.player && this.players.get(actor.looks.player.id);
    if (peer && this.players.delete(peer.id)) this.#tell('leave', peer);
  }

  clear(): void {
    for (const number of this.#actors.keys()) this.remove(number);
  }

  /** Puts the entities where their tracks are now. */
  advance(): void {
    const now = performance.now();
    for (const actor of this.#moving) {
      const { track, entity, looks } = actor;
      track.advance(now);
      if (track.isResting) this.#moving.delete(actor);
      entity!.moveTo(track.position);
      Object.assign(entity!.velocity, track.velocity);
      entity!.yaw = track.yaw;
      entity!.pitch = track.pitch;
      if (this.#world.views.length > 0) this.#guessGait(entity!, looks);
    }
  }

  /** A pose does not say how one moves, but the blocks around it do. */
  #guessGait({ body, position: [x, y, z] }: Entity, { player }: Actor['looks']): void {
    const world = this.#world;
    const isOverGround =
      world.getBlock(x, y - 0.5, z) + world.getBlock(x, y - 1.5, z) + world.getBlock(x, y - 2.5, z) > 0;
    body.swimming = world.getFluid(x, y + body.options.height / 2, z) > 0;
    if (player) body.flying = !isOverGround && world.isLoaded(x, y - 2.5, z);
  }

  #appear(actor: Actor, { position, yaw }: TimedPose): void {
    const { looks, track } = actor;
    const { id, type, data, player } = looks;
    this.#world.entities.get(id)?.remove();
    const entity = (actor.entity = this.#world.entities.mirror({
      id,
      type,
      data,
      position,
      yaw,
      velocity: AT_REST,
    }));
    dress(entity, looks);
    if (!player) return;
    const color = colorOf(player.id);
    entity.model ??= avatarOf(color);
    const current = (): Track => (track.advance(performance.now()), track);
    const peer: Peer = {
      ...player,
      color,
      entity,
      get position() {
        return [...current().position] as const;
      },
      get yaw() {
        return current().yaw;
      },
      get pitch() {
        return current().pitch;
      },
    };
    this.players.set(peer.id, peer);
    this.#tell('join', peer);
  }
}

function dress(entity: Entity, { data, clip, label, tint, isFlying, player }: Actor['looks']): void {
  Object.assign(entity, { data, clip, label, tint });
  if (!player) entity.body.flying = isFlying;
}

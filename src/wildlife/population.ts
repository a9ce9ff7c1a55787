import { apart, type ReadonlyVec3, shortestTurn, type Vec3 } from '../base/space.ts';
import { fluidAt } from '../physics/character.ts';
import { raycast } from '../voxels/raycast.ts';
import type { Entity } from '../world/entities/entity.ts';
import type { World } from '../world/world.ts';
import { siteAt } from './habitat.ts';
import { allSpecies, type Species } from './species.ts';

/** Whom the animals are for. */
export interface Watcher {
  readonly position: ReadonlyVec3;
  readonly yaw: number;
  readonly isNight: boolean;
  /** With reduced motion, nothing flies or swims, and the others stand still. */
  readonly isCalm: boolean;
}

/** What a population wants shown and heard. */
export interface Stage {
  /** From 0 to 1, as an animal comes and goes. */
  resize(animal: Entity, size: number): void;
  call(animal: Entity, sound: string, pitch: number): void;
}

interface Animal {
  readonly entity: Entity;
  /** It is changed in place. */
  readonly intent: { x: number; z: number; rise: number };
  /** The ticks until it next makes up its mind. */
  wait: number;
  goal: Vec3;
  heading: number;
  size: number;
  isFleeing: boolean;
}

/** The first animal leads, and the others keep near it. */
interface Group {
  readonly species: Species;
  readonly animals: Animal[];
  isLeaving: boolean;
}

export const MAX_ANIMALS = 64;
/** After a jump to a new place, at dusk and at dawn, animals are put in plain view for this many tries that find ground. */
const OPENING_TRIES = 400;
const OPENING_TRIES_A_TICK = 4;
const TICKS_BETWEEN_TRIES = 3;
const JUMP = 32;
const GROWTH = 1 / 24;
/** A group calls about this often. */
const TICKS_BETWEEN_CALLS = 900;
const SPREAD = 3;
const STROLL = 0.35;
const TURN_RATE = 0.045;
const TURN = 2 * Math.PI;

/** Keeps groups of animals around a watcher, and tells each what to do. It needs no browser. */
export class Population {
  readonly #world: World;
  readonly #watcher: Watcher;
  readonly #stage: Stage;
  readonly #random: () => number;
  readonly #groups = new Set<Group>();
  readonly #lastPlace: Vec3 = [0, 0, 0];
  #opening = OPENING_TRIES;
  #wasNight = false;
  #ticks = 0;

  constructor(world: World, watcher: Watcher, stage: Stage, random = Math.random) {
    this.#world = world;
    this.#watcher = watcher;
    this.#stage = stage;
    this.#random = random;
  }

  get animals(): Entity[] {
    return [...this.#groups].flatMap(({ animals }) => animals.map(({ entity }) => entity));
  }

  /** Removes all at once. The next ones come in plain view. */
  clear(): void {
    for (const animal of this.animals) animal.remove();
    this.#groups.clear();
    this.#opening = OPENING_TRIES;
  }

  tick(): void {
    const { position, isNight } = this.#watcher;
    if (apart(position, this.#lastPlace) > JUMP) this.clear();
    if (isNight !== this.#wasNight) this.#opening = OPENING_TRIES;
    this.#wasNight = isNight;
    Object.assign(this.#lastPlace, position);
    for (const group of this.#groups) this.#tend(group);
    const tries =
      this.#opening > 0 ? OPENING_TRIES_A_TICK : Number(this.#ticks++ % TICKS_BETWEEN_TRIES === 0);
    for (let count = 0; count < tries; count++) this.#invite();
  }

  #between(low: number, high: number): number {
    return low + (high - low) * this.#random();
  }

  #isAbout({ hours, heights, habitats }: Species): boolean {
    const { isNight, isCalm } = this.#watcher;
    return hours !== (isNight ? 'day' : 'night') && !(isCalm && (heights || habitats[0] === 'water'));
  }

  /** Where one of a species could be in the column at some distance and bearing from a point. */
  #placeFor(
    { habitats, heights }: Species,
    from: ReadonlyVec3,
    bearing: number,
    distance: number,
  ): Vec3 | undefined {
    const x = Math.floor(from[0] - Math.sin(bearing) * distance) + 0.5;
    const z = Math.floor(from[2] - Math.cos(bearing) * distance) + 0.5;
    const site = siteAt(this.#world, x, from[1], z);
    if (!site?.habitat || !habitats.includes(site.habitat)) return undefined;
    const height = heights ? this.#between(...heights) : 0;
    if (height < -site.depth) return undefined;
    // Birds keep over the trees, and all others under them.
    const place: Vec3 = [x, (height > 3 ? site.top : site.y) + height, z];
    const isFree = (y: number): boolean => !this.#world.blocks.get(this.#world.getBlock(x, y, z)).solid;
    return isFree(place[1]) && isFree(place[1] + 1) && this.#world.isLoaded(...place) ? place : undefined;
  }

  /** Tries one place for one species. */
  #invite(): void {
    const { position, yaw } = this.#watcher;
    const isOpening = this.#opening > 0;
    if (isOpening && siteAt(this.#world, ...position)) this.#opening--;
    const groups = [...this.#groups];
    const room = groups.reduce((left, { animals }) => left - animals.length, MAX_ANIMALS);
    const kin = (species: Species): Group[] => groups.filter((group) => group.species === species);
    const wanted = allSpecies().filter(
      (one) => one.members.length <= room && this.#isAbout(one) && kin(one).length < one.groups,
    );
    const species = wanted[Math.floor(this.#between(0, wanted.length))];
    if (!species) return;
    const bearing = yaw + this.#between(-1, 1) * (isOpening ? 0.6 : Math.PI);
    // An opening begins near, and looks further and further.
    const share = isOpening
      ? this.#between(0.15, 0.9 - (0.6 * this.#opening) / OPENING_TRIES)
      : this.#between(0.55, 0.9);
    const place = this.#placeFor(species, position, bearing, share * species.range);
    if (!place || apart(place, position) > species.range || (isOpening && !this.#isInSight(place))) return;
    if (kin(species).some(({ animals }) => apart(animals[0].entity.position, place) < species.range / 5))
      return;

    const group: Group = { species, animals: [], isLeaving: false };
    const count = Math.floor(this.#between(species.fewest, species.members.length + 1));
    for (let tries = 0; group.animals.length < count && tries < 3 * count; tries++) {
      const own =
        tries === 0
          ? place
          : this.#placeFor(
              species,
              place,
              this.#between(0, TURN),
              this.#between(1.2, species.spread ?? SPREAD),
            );
      if (own) this.#add(group, own);
    }
    this.#groups.add(group);
  }

  #isInSight([x, y, z]: ReadonlyVec3): boolean {
    const eyes = this.#watcher.position;
    const way: Vec3 = [x - eyes[0], y + 0.9 - eyes[1], z - eyes[2]];
    const length = Math.hypot(...way);
    return length > 2 && !raycast(this.#world, eyes, way, length - 1);
  }

  #add({ species, animals }: Group, position: Vec3): void {
    const { entities } = this.#world;
    const type = `wildlife/${species.name}`;
    // They shove nothing, so that a game's own entities move as they would without them.
    if (!entities.has(type))
      entities.define(type, { body: { ...species.body, pushes: false }, saved: false });
    const heading = this.#between(0, TURN);
    const entity = entities.spawn(type, { position, yaw: heading });
    entity.model = species.members[animals.length];
    const intent = { x: 0, z: 0, rise: 0 };
    if (species.heights) entity.steer(intent);
    const wait = this.#between(0, 60);
    animals.push({ entity, intent, wait, goal: position, heading, size: 0, isFleeing: false });
    this.#stage.resize(entity, 0);
  }

  #tend(group: Group): void {
    const { species, animals } = group;
    const leader = animals[0].entity;
    group.isLeaving ||=
      !this.#isAbout(species) || apart(leader.position, this.#watcher.position) > species.range * 1.15;
    for (const animal of animals) {
      const { entity, size } = animal;
      group.isLeaving ||= entity.isRemoved || entity.isAsleep;
      animal.size = Math.max(0, Math.min(1, size + (group.isLeaving ? -GROWTH : GROWTH)));
      if (animal.size !== size) this.#stage.resize(entity, animal.size);
      animal.wait--;
      if (species.heights) this.#fly(group, animal);
      else this.#roam(group, animal);
    }
    if (group.isLeaving && animals.every(({ size }) => size === 0)) {
      for (const { entity } of animals) entity.remove();
      this.#groups.delete(group);
    } else if (species.call && this.#random() * TICKS_BETWEEN_CALLS < 1) {
      const { entity } = animals[Math.floor(this.#between(0, animals.length))];
      const voice = entity.model === leader.model ? 1 : 1.5;
      this.#stage.call(entity, species.call[0], species.call[1] * voice * this.#between(0.9, 1.1));
    }
  }

  /** On foot or afloat: it strolls, feeds and looks about by turns. */
  #roam({ species, animals }: Group, animal: Animal): void {
    const { entity } = animal;
    const { position } = entity;
    const eyes = this.#watcher.position;
    if (this.#watcher.isCalm) {
      entity.clip = undefined;
      return entity.goal && entity.stop();
    }
    animal.isFleeing &&= entity.goal !== undefined;
    const isScared = !animal.isFleeing && apart(position, eyes) < (species.shyness ?? 0);
    if (entity.goal && !isScared) return;
    if (!entity.clip && !isScared) {
      entity.clip = this.#random() < 0.6 ? 'feed' : 'look';
      animal.wait = this.#between(60, 420);
    }
    if (animal.wait > 0 && !isScared) return;
    const away = Math.atan2(eyes[0] - position[0], eyes[2] - position[2]);
    const goal = isScared
      ? this.#placeFor(species, position, away + this.#between(-1, 1), this.#between(5, 9))
      : this.#placeFor(
          species,
          animals[0].entity.position,
          this.#between(0, TURN),
          this.#between(1, animal === animals[0] ? 6 : 3),
        );
    if (!goal) return;
    const swims = species.habitats[0] === 'water' || entity.body.swimming;
    entity.walkTo(goal, { pace: isScared ? 1 : STROLL, maxDrop: 2, swims, budget: 150 });
    entity.clip = undefined;
    animal.isFleeing = isScared;
  }

  /** In the air or under water: it never stops, and turns towards its goal in a curve. */
  #fly(group: Group, animal: Animal): void {
    const { species } = group;
    const { entity, intent } = animal;
    const { position, body } = entity;
    const [leader] = group.animals;
    // It cannot turn more tightly than this.
    const radius = body.options.flySpeed / (60 * TURN_RATE);
    if (animal.wait <= 0 || body.atWall || apart(position, animal.goal) < radius + 0.5) {
      const goal =
        animal === leader
          ? this.#placeFor(species, position, this.#between(0, TURN), this.#between(2, 3 + 8 * radius))
          : this.#placeFor(
              species,
              leader.goal,
              this.#between(0, TURN),
              this.#between(0, species.spread ?? SPREAD),
            );
      animal.goal = goal ?? animal.goal;
      animal.wait = goal ? this.#between(60, animal === leader ? 400 : 120) : 10;
      // A fish whose water has drained.
      group.isLeaving ||= species.heights![0] < 0 && fluidAt(this.#world, ...position).fluidLevel === 0;
    }
    const { goal } = animal;
    const turn = Math.atan2(position[0] - goal[0], position[2] - goal[2]) - animal.heading;
    animal.heading += Math.max(-TURN_RATE, Math.min(TURN_RATE, shortestTurn(turn)));
    intent.x = -Math.sin(animal.heading);
    intent.z = -Math.cos(animal.heading);
    intent.rise = Math.max(-0.5, Math.min(0.5, (goal[1] - position[1]) / 2));
    entity.pitch = intent.rise * 0.7;
  }
}

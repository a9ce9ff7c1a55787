import type { Model } from '../geometry/models/model.ts';
import type { BodyOptions } from '../world/entities/entity-types.ts';
import { bird, butterfly, duck, firefly, fish } from './air-and-water-models.ts';
import type { Habitat } from './habitat.ts';
import { camel, crab, deer, fox, rabbit, sheep } from './land-models.ts';

export interface Species {
  readonly name: string;
  readonly habitats: readonly Habitat[];
  /** When it is about. Default: always. */
  readonly hours?: 'day' | 'night';
  /** The members of a group, in the order in which they join it. */
  readonly members: readonly Model[];
  /** The fewest members of a group, and the most groups. */
  readonly fewest: number;
  readonly groups: number;
  /** How far from the camera it comes and goes: the small, only where they can be seen. */
  readonly range: number;
  readonly body: BodyOptions;
  /** For one that flies or dives: between which heights over the ground or the water's surface. */
  readonly heights?: readonly [low: number, high: number];
  /** How far a group spreads, if that is not 3 blocks. */
  readonly spread?: number;
  /** It runs from a camera that comes this near. */
  readonly shyness?: number;
  readonly call?: readonly [sound: string, pitch: number];
}

const GREEN: readonly Habitat[] = ['meadow', 'forest'];
const times = (count: number, model: Model): Model[] => Array(count).fill(model);
const walker = (width: number, height: number, walkSpeed: number): BodyOptions => ({
  width,
  height,
  walkSpeed,
});
const flyer = (flySpeed: number): BodyOptions => ({ width: 0.3, height: 0.3, flying: true, flySpeed });

let known: readonly Species[] | undefined;

/** Made on demand, so that an app without wildlife can drop all of this folder. */
export function allSpecies(): readonly Species[] {
  if (known) return known;
  const [ewe, lamb] = [sheep(1), sheep(0.58)];
  const foxes = { fewest: 1, groups: 1, range: 40, body: walker(0.5, 0.6, 4.5), shyness: 4 };
  const rabbits = { fewest: 1, groups: 2, range: 32, body: walker(0.4, 0.5, 5), shyness: 3 };
  const school = { habitats: ['water'], fewest: 4, groups: 2, range: 36, heights: [-1.1, -0.65] } as const;
  const flock = { hours: 'day', fewest: 3, range: 56 } as const;
  return (known = [
    {
      name: 'sheep',
      habitats: ['meadow'],
      members: [ewe, lamb, ewe, ewe],
      fewest: 3,
      groups: 2,
      range: 56,
      body: walker(0.8, 1, 2.6),
      call: ['bleat', 1],
    },
    {
      name: 'deer',
      habitats: ['forest'],
      members: [deer(true), deer(false)],
      fewest: 2,
      groups: 2,
      range: 56,
      body: walker(0.7, 1.4, 5),
      shyness: 5,
    },
    {
      name: 'camel',
      habitats: ['desert'],
      members: times(3, camel()),
      fewest: 2,
      groups: 1,
      range: 56,
      body: walker(0.9, 1.9, 3.5),
      call: ['bleat', 0.4],
    },
    { ...foxes, name: 'fox', habitats: ['forest'], members: [fox('#e5742b', '#3d2b26', 1)] },
    { ...foxes, name: 'fennec', habitats: ['desert'], members: [fox('#e9b872', '#c48f52', 1.7)] },
    { ...foxes, name: 'snow-fox', habitats: ['snow'], members: [fox('#dfe5ee', '#8f9bb0', 0.9)] },
    { ...rabbits, name: 'rabbit', habitats: GREEN, members: [rabbit('#b58a63'), rabbit('#8c8480')] },
    { ...rabbits, name: 'hare', habitats: ['snow'], members: times(2, rabbit('#e8e4e0')) },
    {
      name: 'crab',
      habitats: ['beach'],
      members: times(2, crab()),
      fewest: 1,
      groups: 2,
      range: 28,
      body: walker(0.4, 0.3, 2.2),
      shyness: 2.5,
    },
    {
      name: 'duck',
      habitats: ['water'],
      members: [duck(true), ...times(3, duck(false))],
      fewest: 3,
      groups: 1,
      range: 40,
      body: walker(0.4, 0.25, 3),
      shyness: 3,
      call: ['quack', 1],
    },
    { ...school, name: 'goldfish', members: times(5, fish('#ff7a1f', '#fff4e0')), body: flyer(1.3) },
    { ...school, name: 'perch', members: times(5, fish('#ffd53d', '#2f66d0')), body: flyer(1.7), groups: 1 },
    {
      ...flock,
      name: 'bluebird',
      habitats: GREEN,
      members: times(5, bird('#3f86e0', '#f5a467', '#27519c', 0.9)),
      groups: 2,
      body: flyer(5),
      heights: [4, 9],
      call: ['bird', 1],
    },
    {
      ...flock,
      name: 'gull',
      habitats: ['water', 'beach'],
      members: times(3, bird('#f4f4f2', '#ffffff', '#59616e', 1.5)),
      groups: 1,
      body: flyer(4.5),
      heights: [6, 13],
      call: ['bird', 0.42],
    },
    {
      name: 'butterfly',
      habitats: GREEN,
      hours: 'day',
      members: [butterfly('#ff9a2e'), butterfly('#6cc4ff')],
      fewest: 1,
      groups: 3,
      range: 18,
      body: flyer(1.1),
      heights: [0.7, 2],
    },
    {
      name: 'firefly',
      habitats: [...GREEN, 'beach'],
      hours: 'night',
      members: times(7, firefly()),
      fewest: 5,
      groups: 4,
      range: 26,
      spread: 6,
      body: flyer(0.5),
      heights: [0.6, 3],
      call: ['cricket', 1],
    },
  ]);
}

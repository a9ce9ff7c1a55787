// The face rules of docs/meshing.md, written from block states and coordinates alone.
import { indexOf } from './volumes.ts';

export const NORMALS = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
];

/** Per face, its width axis and its height axis. */
export const AXES = [
  [2, 1],
  [2, 1],
  [0, 2],
  [0, 2],
  [0, 1],
  [0, 1],
];

export const QUARTERS = [0.125, 0.375, 0.625, 0.875];

export const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export function moved(cell, axis, distance) {
  const result = [cell[0], cell[1], cell[2]];
  result[axis] += distance;
  return result;
}

export const contains = (state, point) =>
  state.boxes.some(({ min, max }) => point.every((value, axis) => value > min[axis] && value < max[axis]));

const isSolidCube = (state) => state.shape === 'cube' && state.transparency === 'opaque';
const channels = (light) => [light >> 12, (light >> 8) & 15, (light >> 4) & 15, light & 15];

export class BruteForce {
  constructor(chunk, blocks) {
    this.chunk = chunk;
    this.blocks = blocks;
  }

  stateAt(cell) {
    return this.blocks.get(this.chunk.voxels[indexOf(this.chunk.size, cell[0], cell[1], cell[2])]);
  }

  /** The fluid that a shape stands in, or else the block. A dry shape counts as air. */
  fillingOf(state) {
    return state.soaked
      ? this.blocks.get(state.soaked.fluidId)
      : state.shape === 'boxes'
        ? this.blocks.get(0)
        : state;
  }

  lightAt(cell) {
    return this.chunk.light[indexOf(this.chunk.size, cell[0], cell[1], cell[2])];
  }

  forEachBlock(visit) {
    const { size } = this.chunk;
    for (let y = 0; y < size; y++) {
      for (let z = 0; z < size; z++) {
        for (let x = 0; x < size; x++) {
          const state = this.stateAt([x, y, z]);
          if (state.id !== 0) visit([x, y, z], state);
        }
      }
    }
  }

  /** Whether a block, seen through `face` of its neighbour, is opaque all over. */
  covers(state, face) {
    if (state.shape !== 'boxes') return isSolidCube(state);
    const pointAt = (across, up) => {
      const point = Array(3).fill(face & 1 ? 0.99 : 0.01);
      [point[AXES[face][0]], point[AXES[face][1]]] = [across, up];
      return point;
    };
    return (
      state.transparency === 'opaque' &&
      QUARTERS.every((a) => QUARTERS.every((b) => contains(state, pointAt(a, b))))
    );
  }

  /** The cells in front of a corner that are open to it, the first being `front` itself. */
  openCells(front, face, corner) {
    const [across, up] = AXES[face];
    const beside = moved(front, across, corner & 1 ? 1 : -1);
    const sides = [beside, moved(front, up, corner & 2 ? 1 : -1)].filter(
      (cell) => !isSolidCube(this.stateAt(cell)),
    );
    const diagonal = moved(beside, up, corner & 2 ? 1 : -1);
    return sides.length > 0 && !isSolidCube(this.stateAt(diagonal))
      ? [front, ...sides, diagonal]
      : [front, ...sides];
  }

  /** The usual formula, kept apart from `openCells` as a check on it. */
  ao(front, face, corner) {
    const [across, up] = AXES[face];
    const beside = moved(front, across, corner & 1 ? 1 : -1);
    const [first, second, diagonal] = [
      beside,
      moved(front, up, corner & 2 ? 1 : -1),
      moved(beside, up, corner & 2 ? 1 : -1),
    ].map((cell) => Number(isSolidCube(this.stateAt(cell))));
    return first && second ? 0 : 3 - first - second - diagonal;
  }

  /** Sky, red, green and blue. */
  light(state, front, face, corner) {
    const lights = this.openCells(front, face, corner).map((cell) => channels(this.lightAt(cell)));
    return [0, ...state.light].map((own, channel) =>
      Math.max(own, Math.round(lights.reduce((sum, light) => sum + light[channel], 0) / lights.length)),
    );
  }

  /** The drop of a fluid at the upright edge through the grid point (x, y, z). */
  drop(state, [x, y, z]) {
    const columns = [
      [x - 1, z - 1],
      [x, z - 1],
      [x - 1, z],
      [x, z],
    ].map(([i, k]) => ({
      here: this.fillingOf(this.stateAt([i, y, k])),
      above: this.fillingOf(this.stateAt([i, y + 1, k])),
    }));
    const wet = columns.filter(({ here }) => here.baseId === state.baseId);
    if (wet.some(({ above }) => above.baseId === state.baseId)) return 0;
    const roofed = wet.filter(({ here, above }) => here.fluidLevel === 8 && isSolidCube(above));
    if (roofed.length + columns.filter(({ here }) => isSolidCube(here)).length === 4) return 0;
    return [15, 14, 12, 10, 8, 6, 4, 2][Math.max(...wet.map(({ here }) => here.fluidLevel)) - 1];
  }

  drops(state, cell, face) {
    return [0, 1, 2, 3].map((corner) => {
      let point = moved(cell, face >> 1, 1 - (face & 1));
      point = moved(moved(point, AXES[face][0], corner & 1), AXES[face][1], corner >> 1);
      return point[1] > cell[1] ? this.drop(state, moved(point, 1, -1)) : 0;
    });
  }

  /** Every face of a cube or fluid, in the form that `unitFaces` gives. */
  faces({ ambientOcclusion = true, cull = true } = {}) {
    const faces = [];
    this.forEachBlock((cell, block) => {
      const state = this.fillingOf(block);
      if (state.shape !== 'cube' && state.shape !== 'fluid') return;
      for (let face = 0; face < 6; face++) {
        const front = add(cell, NORMALS[face]);
        const other = this.stateAt(front);
        if (cull && this.fillingOf(other).baseId === state.baseId) continue;
        if (block.soaked && this.covers(block, face ^ 1)) continue;
        const drops = state.shape === 'fluid' ? this.drops(state, cell, face) : undefined;
        if (cull && this.covers(other, face) && !(face === 2 && drops?.some(Boolean))) continue;
        const ao = [0, 1, 2, 3].map((corner) => (ambientOcclusion ? this.ao(front, face, corner) : 3));
        const lightFrom = drops && isSolidCube(other) ? cell : front;
        const light =
          this.chunk.light && [0, 1, 2, 3].map((corner) => this.light(state, lightFrom, face, corner));
        faces.push(describeFace(cell, face, { block: state.id, ao: drops ? undefined : ao, drops, light }));
      }
    });
    return faces.sort();
  }
}

function describeFace(cell, face, { block, ao, drops, light }) {
  return `${cell} face ${face} block ${block} ao ${ao} drops ${drops} light ${light}`;
}

/** Reads records by the documented layout, without the project's own accessors. */
export function decode({ data, quadCount, bytesPerQuad, groupEnds }) {
  return Array.from({ length: quadCount }, (_, quad) => {
    const [place, look, lower, upper] = data.subarray(
      (quad * bytesPerQuad) / 4,
      ((quad + 1) * bytesPerQuad) / 4,
    );
    const bits = (word, from, count) => (word >>> from) & (2 ** count - 1);
    const fluid = bits(place, 28, 4) === 1;
    return {
      group: groupEnds.findIndex((end) => quad < end),
      cell: [bits(place, 0, 5), bits(place, 5, 5), bits(place, 10, 5)],
      width: bits(place, 15, 5) + 1,
      height: bits(place, 20, 5) + 1,
      face: bits(place, 25, 3),
      block: bits(look, 0, 16),
      part: fluid ? 0 : bits(look, 24, 8),
      ao: fluid ? undefined : [16, 18, 20, 22].map((from) => bits(look, from, 2)),
      drops: fluid ? [16, 20, 24, 28].map((from) => bits(look, from, 4)) : undefined,
      light:
        bytesPerQuad === 16
          ? [lower & 0xffff, lower >>> 16, upper & 0xffff, upper >>> 16].map(channels)
          : undefined,
    };
  });
}

/** Cuts the quads of cubes and fluids into the faces that they cover. */
export function unitFaces(mesh) {
  const faces = [];
  for (const quad of decode(mesh).filter(({ part }) => part === 0)) {
    const [across, up] = AXES[quad.face];
    for (let row = 0; row < quad.height; row++) {
      for (let column = 0; column < quad.width; column++) {
        faces.push(describeFace(moved(moved(quad.cell, across, column), up, row), quad.face, quad));
      }
    }
  }
  return faces.sort();
}

/** Whether a quad is stretched in a direction in which its corners differ, which would smear its shade. */
export function isSmeared({ width, height, ao, drops, light }) {
  const corners = [0, 1, 2, 3].map((corner) => `${(ao ?? drops)[corner]} ${light?.[corner]}`);
  return (
    (width > 1 && (corners[0] !== corners[1] || corners[2] !== corners[3])) ||
    (height > 1 && (corners[0] !== corners[2] || corners[1] !== corners[3]))
  );
}

/** The first place where two sorted lists differ: far easier to read than a diff of thousands. */
export function firstDifference(actual, expected) {
  for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
    if (actual[index] !== expected[index]) return { actual: actual[index], expected: expected[index] };
  }
  return undefined;
}

/** What a shape has in a cell, counted from the foot of its trunk. */
export const Part = { NONE: 0, LEAF: 1, WOOD: 2 } as const;
export type Shape = (x: number, y: number, z: number) => number;

type Blob = readonly [x: number, y: number, z: number, radius: number, halfHeight: number];

function inBlob(blob: Blob, x: number, y: number, z: number): boolean {
  const dx = (x - blob[0]) / blob[3];
  const dy = (y - blob[1]) / blob[4];
  const dz = (z - blob[2]) / blob[3];
  return dx * dx + dy * dy + dz * dz <= 1;
}

function crowned(
  trunk: number,
  crown: readonly Blob[],
  branches: readonly (readonly number[])[] = [],
): Shape {
  return (x, y, z) => {
    if (x === 0 && z === 0 && y < trunk) return Part.WOOD;
    for (let index = 0; index < branches.length; index++) {
      const cell = branches[index];
      if (cell[0] === x && cell[1] === y && cell[2] === z) return Part.WOOD;
    }
    for (let index = 0; index < crown.length; index++) if (inBlob(crown[index], x, y, z)) return Part.LEAF;
    return Part.NONE;
  };
}

/** Each shape comes in variants from 0 to 3, which grow with their number. */
export function oak(variant: number): Shape {
  const trunk = 5 + ((variant + 1) >> 1);
  return crowned(trunk, [
    [0, trunk - 0.3, 0, 2.7, 2.5],
    [1.3, trunk - 1.3, variant & 1 ? 1 : -0.5, 2.3, 1.6],
    [-1, trunk - 1, variant & 2 ? 1.2 : -1, 2.1, 1.5],
  ]);
}

export function greatOak(variant: number): Shape {
  const trunk = 8 + (variant >> 1);
  const side = variant & 1 ? 1 : -1;
  const crown: Blob[] = [
    [0, trunk, 0, 3.1, 2.5],
    [2, trunk - 2, side, 2.6, 1.8],
    [-2, trunk - 1.5, side, 2.5, 1.7],
    [0, trunk - 2.6, -2 * side, 2.6, 1.7],
  ];
  return crowned(trunk, crown, [
    [1, trunk - 4, 0],
    [0, trunk - 5, -side],
    [-1, trunk - 3, 0],
  ]);
}

export function birch(variant: number): Shape {
  const trunk = 7 + variant;
  return crowned(trunk, [
    [0, trunk - 1, 0, 1.9, 3.3],
    [0.3, trunk - 2.2, 0.2, 2.5, 1.9],
  ]);
}

export function blossom(variant: number): Shape {
  const trunk = 5 + (variant >> 1);
  const side = variant & 1 ? 1 : -1;
  const crown: Blob[] = [
    [0, trunk, 0, 3, 1.8],
    [1.6, trunk - 1, side, 2.8, 1.3],
    [-1.7, trunk - 0.6, -side, 2.6, 1.3],
  ];
  return crowned(trunk, crown, [[1, trunk - 2, 0]]);
}

export function pine(variant: number): Shape {
  const tip = 8 + variant * 2;
  return (x, y, z) => {
    const down = tip - y;
    if (x === 0 && z === 0 && down > 3) return Part.WOOD;
    if (down < 0 || y < 2) return Part.NONE;
    const radius = down < 2 ? 0 : down & 1 ? down * 0.16 + 0.3 : down * 0.22 + 0.95;
    return x * x + z * z <= radius * radius ? Part.LEAF : Part.NONE;
  };
}

export function palm(variant: number): Shape {
  const top = 6 + variant;
  return (x, y, z) => {
    const bend = top >> 1;
    if (z === 0 && y < top && ((x === 0 && y <= bend) || (x === 1 && y >= bend))) return Part.WOOD;
    const [across, along] = [Math.abs(x - 1), Math.abs(z)];
    const reach = across + along;
    if (across * along === 0 && reach <= 3) {
      const droops = reach >= 2 && y === top - 1;
      return droops || (reach <= 2 && y === top) || (reach === 0 && y === top + 1) ? Part.LEAF : Part.NONE;
    }
    return across === along && across <= 2 && y === top + 1 - across ? Part.LEAF : Part.NONE;
  };
}

export function bush(variant: number): Shape {
  return crowned(0, [[0.3, 0, variant & 1 ? 0.4 : 0, 1.3 + variant * 0.2, 1.4 + variant * 0.2]]);
}

export function boulder(variant: number): Shape {
  const blob: Blob = [0.4, 0, 0.3, 1 + variant * 0.25, 1.2 + variant * 0.25];
  return (x, y, z) => (inBlob(blob, x, y, z) ? Part.WOOD : Part.NONE);
}

export function cactus(variant: number): Shape {
  return crowned(2 + ((variant + 1) >> 1), []);
}

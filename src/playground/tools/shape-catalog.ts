import {
  type Box,
  createBox,
  createColumns,
  createHouse,
  createIcosphere,
  createTileGrid,
  createWall,
  type HouseOpening,
  type Opening,
  overlapBoxes,
  type TileGrid,
} from 'chunkwright';
import type { DressedMesh } from './dressing.ts';

export type Parameter = { readonly label: string } & (
  | { readonly value: number; readonly min: number; readonly max: number; readonly step: number }
  | { readonly value: boolean }
);

export interface BuiltShape extends DressedMesh {
  /** The layers of blocks that go into the ground. */
  readonly sink?: number;
  /** Whether it has no inside to fill. */
  readonly isOpen?: boolean;
  /** Boxes that are outlined beside it. */
  readonly guides?: readonly Box[];
  readonly note?: string;
  readonly tiles?: TileGrid;
}

export interface Shape {
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** Switches come as 0 and 1. */
  build(values: Readonly<Record<string, number>>): BuiltShape;
}

const whole = (label: string, value: number, min: number, max: number): Parameter => ({
  label,
  value,
  min,
  max,
  step: 1,
});

/** A door in the middle if there is one, and as many windows as fit evenly beside it. */
function openingsAlong(length: number, height: number, door: number, window: number): Opening[] {
  const doorWidth = Math.min(door, length - 2);
  const doorStart = Math.floor((length - doorWidth) / 2);
  const openings: Opening[] = doorWidth
    ? [{ x: doorStart, width: doorWidth, height: Math.min(height - 1, 1 + Math.max(1, door)) }]
    : [];
  const stretches = doorWidth
    ? [
        [1, doorStart],
        [doorStart + doorWidth, length - 1],
      ]
    : [[1, length - 1]];
  for (const [start, end] of stretches) {
    const count = window && Math.min(6, Math.floor((end - start) / (window + 2)));
    for (let index = 0; index < count; index++) {
      const x = Math.round(start + ((end - start) * (index + 0.5)) / count - window / 2);
      openings.push({ x, y: 1, width: window, height: Math.min(window, height - 2) });
    }
  }
  return openings;
}

const OPENINGS = { door: whole('Door width', 1, 0, 4), window: whole('Window size', 2, 0, 4) };

export const SHAPES: Readonly<Record<string, Shape>> = {
  House: {
    parameters: {
      width: whole('Width', 11, 5, 32),
      height: whole('Height', 4, 3, 16),
      depth: whole('Depth', 8, 5, 32),
      roof: whole('Roof', 5, 0, 16),
      ...OPENINGS,
    },
    build({ width, height, depth, roof, door, window }) {
      const openings = (['front', 'back', 'left', 'right'] as const).flatMap((wall): HouseOpening[] => {
        const length = wall === 'front' || wall === 'back' ? width : depth;
        return openingsAlong(length, height, wall === 'front' ? door : 0, window).map((opening) => ({
          wall,
          ...opening,
        }));
      });
      const mesh = createHouse({ size: [width, height, depth], thickness: 1, roofHeight: roof, openings });
      return { mesh, blocks: ['planks', 'cobblestone', 'bricks'], sink: 1 };
    },
  },
  Wall: {
    parameters: {
      length: whole('Length', 13, 3, 48),
      height: whole('Height', 5, 3, 24),
      thickness: whole('Thickness', 1, 1, 6),
      ...OPENINGS,
    },
    build: ({ length, height, thickness, door, window }) => ({
      mesh: createWall({
        size: [length, height, thickness],
        openings: openingsAlong(length, height, door, window),
      }),
      blocks: ['stone_bricks'],
    }),
  },
  Box: {
    parameters: {
      width: whole('Width', 6, 1, 64),
      height: whole('Height', 4, 1, 64),
      depth: whole('Depth', 5, 1, 64),
      labelled: { label: 'Six textures', value: false },
    },
    build: ({ width, height, depth, labelled }) => ({
      mesh: createBox({ size: [width, height, depth], textureSize: labelled ? undefined : 1 }),
      blocks: [labelled ? 'test' : 'bricks'],
    }),
  },
  Icosphere: {
    parameters: { radius: whole('Radius', 7, 1, 32), subdivisions: whole('Subdivisions', 2, 0, 5) },
    build({ radius, subdivisions }) {
      const mesh = createIcosphere({ radius, subdivisions });
      // About one repeat of the texture for each block of the surface.
      mesh.setAttribute(
        'uv',
        mesh.getAttribute('uv').map((part, index) => part * radius * (index % 2 ? 3 : 6)),
      );
      return { mesh, blocks: ['sandstone'], note: `${10 * 4 ** subdivisions + 2} points` };
    },
  },
  Columns: {
    parameters: {
      side: whole('Side', 16, 2, 48),
      height: whole('Height', 6, 1, 24),
      ripples: whole('Ripples', 2, 1, 6),
      drop: { label: 'No hidden sides', value: false },
    },
    build({ side, height, ripples, drop }) {
      const heights = Array.from({ length: side * side }, (_, index) => {
        const reach =
          Math.hypot((index % side) + 0.5 - side / 2, Math.floor(index / side) + 0.5 - side / 2) /
          (side * 0.7);
        return 1 + Math.round((height - 1) * (1 - reach * 0.6) * Math.cos(reach * ripples * Math.PI) ** 2);
      });
      return {
        mesh: createColumns({ heights, dropHiddenSides: drop === 1, bottom: true }),
        blocks: ['grass', 'stone'],
      };
    },
  },
  'Tile grid': {
    parameters: {
      columns: whole('Columns', 8, 1, 32),
      rows: whole('Rows', 8, 1, 32),
      tileSize: whole('Tile size', 1, 1, 4),
    },
    build({ columns, rows, tileSize }) {
      const tiles = createTileGrid({ columns, rows, tileSize });
      for (let index = 0; index < columns * rows; index++) {
        const [column, row] = [index % columns, Math.floor(index / columns)];
        tiles.setColor(column, row, (column + row) % 2 ? '#4a5670' : '#ece6d8');
      }
      return { mesh: tiles, tiles, blocks: [], sink: 1, isOpen: true };
    },
  },
  'Box overlap': {
    parameters: {
      x: whole('Shift x', 2, -8, 8),
      y: whole('Shift y', 2, 0, 8),
      z: whole('Shift z', 1, -8, 8),
    },
    build({ x, y, z }) {
      const guides: Box[] = [
        { min: [0, 0, 0], max: [6, 6, 6] },
        { min: [x, y, z], max: [x + 6, y + 6, z + 6] },
      ];
      const overlap = overlapBoxes(guides[0], guides[1]);
      const mesh = overlap?.mesh ?? createBox().setData({ attributes: { position: [], normal: [], uv: [] } });
      return {
        mesh,
        guides,
        blocks: ['sandstone'],
        note: overlap ? `Volume ${overlap.volume}` : 'No overlap',
      };
    },
  },
};

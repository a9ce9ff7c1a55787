import { checkInteger, checkKeys, checkVec3 } from '../../base/check.ts';
import { type Color, parseColor, srgbToLinear } from '../../blocks/color.ts';
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { Mesh } from '../mesh.ts';
import { columnsOf, type MeshTransform } from '../transform.ts';
import { cross, dot, lengthOf } from '../vector.ts';
import { checkLength, ShapeBuilder } from './shape-builder.ts';

const MAX_SIDE = 512;
const TOP = 2;

export interface TileGridOptions {
  /** Tiles along x. Default: 8. */
  readonly columns?: number;
  /** Tiles along z. Default: 8. */
  readonly rows?: number;
  /** Default: 1. */
  readonly tileSize?: number;
}

export interface TileHit {
  readonly column: number;
  readonly row: number;
  readonly point: Vec3;
  readonly distance: number;
}

/** Tiles in the plane y = 0. Their vertices are local: they start at the origin wherever the grid is drawn. */
export class TileGrid extends Mesh {
  readonly columns: number;
  readonly rows: number;
  readonly tileSize: number;

  constructor(options: TileGridOptions) {
    checkKeys('createTileGrid', options, ['columns', 'rows', 'tileSize']);
    const columns = checkInteger('columns', options.columns ?? 8, 1, MAX_SIDE);
    const rows = checkInteger('rows', options.rows ?? 8, 1, MAX_SIDE);
    const size = checkLength('tileSize', options.tileSize ?? 1);
    const builder = new ShapeBuilder();
    for (let z = 0; z < rows; z++) {
      for (let x = 0; x < columns; x++) {
        builder.addBoxFace({ min: [x * size, 0, z * size], max: [(x + 1) * size, 0, (z + 1) * size] }, TOP);
      }
    }
    const { attributes, indices } = builder.finish();
    super({
      layout: { position: 'float32x3', normal: 'float32x3', uv: 'float32x2', color: 'unorm16x4' },
      attributes: { ...attributes, color: new Uint8Array(columns * rows * 16).fill(1) },
      indices,
    });
    this.columns = columns;
    this.rows = rows;
    this.tileSize = size;
  }

  /** The first of a tile's four vertices. */
  firstVertex(column: number, row: number): number {
    checkInteger('column', column, 0, this.columns - 1);
    return 4 * (column + this.columns * checkInteger('row', row, 0, this.rows - 1));
  }

  setColor(column: number, row: number, color: Color): this {
    const first = this.firstVertex(column, row);
    const linear = parseColor('color', color).map((byte, part) =>
      part < 3 ? srgbToLinear(byte / 255) : byte / 255,
    );
    for (let corner = 0; corner < 4; corner++) this.setVertex(first + corner, { color: linear });
    return this;
  }

  /** The tile that a ray meets, from either side, when the grid is drawn with `transform`. */
  pick(origin: ReadonlyVec3, direction: ReadonlyVec3, transform: MeshTransform = {}): TileHit | undefined {
    const from = checkVec3('origin', origin, -Number.MAX_VALUE, Number.MAX_VALUE);
    const way = checkVec3('direction', direction, -Number.MAX_VALUE, Number.MAX_VALUE);
    const [alongX, , alongZ, corner] = columnsOf(transform);
    const offset = from.map((part, axis) => part - corner[axis]) as Vec3;
    const normal = cross(alongZ, alongX);
    const approach = dot(way, normal);
    const steps = -dot(offset, normal) / approach;
    const column = Math.floor(dot(way, cross(alongZ, offset)) / approach / this.tileSize) + 0;
    const row = Math.floor(dot(way, cross(offset, alongX)) / approach / this.tileSize) + 0;
    if (!(steps >= 0 && column >= 0 && column < this.columns && row >= 0 && row < this.rows))
      return undefined;
    const point = from.map((part, axis) => part + way[axis] * steps) as Vec3;
    return { column, row, point, distance: steps * lengthOf(way) };
  }
}

/**
 * A board of at most 512 tiles a side, which can be picked and coloured one by one.
 *
 * @example
 * const board = createTileGrid({ columns: 8, rows: 8 });
 * const hit = board.pick([2.5, 5, 3.5], [0, -1, 0]);
 * if (hit) board.setColor(hit.column, hit.row, '#f00');
 */
export function createTileGrid(options: TileGridOptions = {}): TileGrid {
  return new TileGrid(options);
}

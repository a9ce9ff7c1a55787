import { checkBoolean, checkInteger, checkKeys, checkNumber } from '../../base/check.ts';
import { FACE_NORMALS } from '../../base/space.ts';
import { checkList } from '../attribute-access.ts';
import { Mesh } from '../mesh.ts';
import { checkLength, MAX_LENGTH, ShapeBuilder } from './shape-builder.ts';

const MAX_COLUMNS = 65_536;
const [TOP, BOTTOM] = [2, 3];
const SIDES = [0, 1, 4, 5];

export interface ColumnsOptions {
  /** One for each column, at index x + width × z. */
  readonly heights: ArrayLike<number>;
  /** Columns along x. Default: as many as along z. */
  readonly width?: number;
  /** The side of a column, at which the textures also repeat. Default: 1. */
  readonly cellSize?: number;
  /** Leaves out the parts of sides that a neighbour covers, which leaves T-junctions. Default: false. */
  readonly dropHiddenSides?: boolean;
  /** Adds a sixth face to each column, which closes the mesh. Default: false. */
  readonly bottom?: boolean;
}

/**
 * Columns that stand on y = 0, with the sub-meshes top, sides and, if asked for, bottom. There are at most
 * 65,536.
 *
 * @example
 * const steps = createColumns({ heights: [1, 2, 3, 2, 3, 4], width: 3 });
 */
export function createColumns(options: ColumnsOptions): Mesh {
  checkKeys('createColumns', options, ['heights', 'width', 'cellSize', 'dropHiddenSides', 'bottom']);
  const heights = checkList('heights', options.heights);
  const count = checkInteger('The number of heights', heights.length, 1, MAX_COLUMNS);
  const width = checkInteger('width', options.width ?? Math.round(Math.sqrt(count)), 1, count);
  if (options.width === undefined ? width * width !== count : count % width !== 0) {
    throw new RangeError(
      `${count} heights do not make ${options.width ? `rows of ${width}` : 'a square: give a width'}.`,
    );
  }
  const size = checkLength('cellSize', options.cellSize ?? 1);
  const dropsHidden = checkBoolean('dropHiddenSides', options.dropHiddenSides ?? false);
  const hasBottom = checkBoolean('bottom', options.bottom ?? false);
  for (let index = 0; index < count; index++) checkNumber(`heights[${index}]`, heights[index], 0, MAX_LENGTH);

  const builder = new ShapeBuilder();
  const heightAt = (x: number, z: number): number => (x >= 0 && x < width && heights[x + width * z]) || 0;
  const addFaces = (name: string, faces: readonly number[]): void => {
    for (let index = 0; index < count; index++) {
      const [x, z] = [index % width, Math.floor(index / width)];
      for (const face of faces) {
        const [dx, dy, dz] = FACE_NORMALS[face];
        const mayHide = dropsHidden && dy === 0;
        const base = mayHide ? heightAt(x + dx, z + dz) : 0;
        if (mayHide && base >= heights[index]) continue;
        builder.addBoxFace(
          { min: [x * size, base, z * size], max: [(x + 1) * size, heights[index], (z + 1) * size] },
          face,
          size,
        );
      }
    }
    builder.endSubMesh(name);
  };
  addFaces('top', [TOP]);
  addFaces('sides', SIDES);
  if (hasBottom) addFaces('bottom', [BOTTOM]);
  return new Mesh(builder.finish());
}

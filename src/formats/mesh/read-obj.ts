import type { VoxelMaterial } from '../../geometry/surface-colors.ts';
import { describe } from '../../base/check.ts';
import { srgbToLinear } from '../../blocks/color.ts';
import { namingFile } from '../format-error.ts';
import { GrowingArray } from '../growing-array.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Reading, ReadOptions } from '../reading.ts';
import { decodeText } from '../text.ts';
import { MAX_FACE_CORNERS, triangulateFace } from './face-triangles.ts';
import { type ObjMaterial, readMtl } from './read-mtl.ts';
import { SideFiles } from './side-files.ts';
import { forEachStatement, type Statement } from './statements.ts';
import { Corner, PARSING_SHARE, TriangleSoup, UNPAINTED } from './triangle-soup.ts';

const STATEMENTS_PER_REPORT = 1 << 15;

class ObjParser {
  readonly soup = new TriangleSoup<string>();
  readonly libraries: Statement[] = [];
  hasVertexColors = false;
  hasOtherElements = false;
  readonly #positions = new GrowingArray(Float64Array);
  readonly #colors = new GrowingArray(Float32Array);
  readonly #uvs = new GrowingArray(Float32Array);
  readonly #corner = new Corner();
  #material = '';
  #whiteLevel = 1;

  read(statement: Statement): void {
    switch (statement.keyword) {
      case 'v':
        return this.#addVertex(statement.numbers(3));
      case 'vt': {
        const [u, v = 0] = statement.numbers(1);
        this.#uvs.push(u);
        return this.#uvs.push(1 - v);
      }
      case 'f':
        return this.#addFace(statement);
      case 'usemtl':
        this.#material = statement.materialName();
        return;
      case 'mtllib':
        this.libraries.push(statement);
        return;
      default:
        this.hasOtherElements ||= /^(p|l|curv|surf)$/.test(statement.keyword);
    }
  }

  /** Three more numbers are a colour, from 0 to 1 or from 0 to 255. */
  #addVertex(numbers: readonly number[]): void {
    checkLimit(this.#positions.length / 3 + 1, 3 * FORMAT_LIMITS.triangles, 'vertices');
    const hasColor = numbers.length >= 6;
    this.hasVertexColors ||= hasColor;
    for (let axis = 0; axis < 3; axis++) {
      this.#positions.push(numbers[axis]);
      this.#colors.push(hasColor ? numbers[3 + axis] : Infinity);
      if (hasColor && numbers[3 + axis] >= 2) this.#whiteLevel = 255;
    }
  }

  #addFace(statement: Statement): void {
    const { words } = statement;
    if (words.length < 3 || words.length > MAX_FACE_CORNERS) {
      throw statement.error(
        `A face needs 3 to ${MAX_FACE_CORNERS} corners, but this one has ${words.length}.`,
      );
    }
    const corners = words.map((word) => {
      const [vertex, uv] = word.split('/');
      return {
        vertex: resolveIndex(statement, vertex, this.#positions.length / 3, 'vertex'),
        // Some exporters write texture indices although they write no texture coordinates.
        uv:
          uv && this.#uvs.length > 0
            ? resolveIndex(statement, uv, this.#uvs.length / 2, 'texture coordinate')
            : -1,
      };
    });
    const points = corners.map(({ vertex }) =>
      [0, 1, 2].map((axis) => this.#positions.at(vertex * 3 + axis)),
    );
    for (const index of trianglesOf(statement, points)) {
      const { vertex, uv } = corners[index];
      for (let axis = 0; axis < 3; axis++) {
        this.#corner.position[axis] = points[index][axis];
        this.#corner.color[axis] = srgbToLinear(
          Math.min(1, this.#colors.at(vertex * 3 + axis) / this.#whiteLevel),
        );
      }
      for (let part = 0; part < 2; part++) this.#corner.uv[part] = uv < 0 ? 0 : this.#uvs.at(uv * 2 + part);
      this.soup.addCorner(this.#corner, this.#material);
    }
  }
}

function trianglesOf(statement: Statement, points: readonly number[][]): number[] {
  try {
    return triangulateFace(points);
  } catch (error) {
    throw statement.error((error as Error).message);
  }
}

/** Indices count from 1, or back from the last one so far. */
function resolveIndex(statement: Statement, word: string, count: number, thing: string): number {
  const number = Number(word);
  const index = number < 0 ? count + number : number - 1;
  if (Number.isInteger(index) && index >= 0 && index < count) return index;
  throw statement.error(`A face uses the ${thing} ${describe(word)}, but there are ${count} so far.`);
}

/** Voxelizes a Wavefront OBJ mesh, with the colours of its vertices, materials and textures. */
export async function readObj(data: Uint8Array, options: ReadOptions): Promise<Reading> {
  const parser = new ObjParser();
  let statements = 0;
  forEachStatement(decodeText(data), (statement, fraction) => {
    parser.read(statement);
    if (++statements % STATEMENTS_PER_REPORT === 0) options.onProgress?.(fraction * PARSING_SHARE);
  });

  const files = new SideFiles(options.sideFile);
  const materials = await readLibraries(parser.libraries, files);
  const isComplete = files.warnings.size === 0;
  if (parser.hasOtherElements) files.warnings.add('Points, lines and free-form surfaces were left out.');

  const model = await parser.soup.voxelize(async (name): Promise<VoxelMaterial> => {
    if (name && isComplete && !materials.has(name)) {
      files.warnings.add(`The material ${describe(name)} is not defined, so its colour is missing.`);
    }
    const { color, opacity, texture: path } = materials.get(name) ?? {};
    const texture = path ? await files.texture(path) : undefined;
    // Exporters leave a grey or black Kd beside textures and vertex colours, so these are not tinted.
    const base = texture || parser.hasVertexColors ? [1, 1, 1] : color;
    // Exporters that mistake d for Tr write 0 for solid.
    return { color: base ? [...base, opacity || 1] : UNPAINTED, texture, alphaCutoff: 0.5 };
  }, options);
  return { model, warnings: [...files.warnings] };
}

async function readLibraries(
  statements: readonly Statement[],
  files: SideFiles,
): Promise<Map<string, ObjMaterial>> {
  const materials = new Map<string, ObjMaterial>();
  const readLibrary = async (name: string): Promise<boolean> => {
    const data = await files.find(name);
    if (data) for (const entry of await namingFile(name, () => readMtl(data))) materials.set(...entry);
    return data !== undefined;
  };
  for (const [name, { words }] of new Map(statements.map((statement) => [statement.name(), statement]))) {
    // The line holds one name with spaces in it, or several names.
    if (await readLibrary(name)) continue;
    for (const part of words.length > 1 && words.every((word) => /\.mtl$/i.test(word)) ? words : [name]) {
      if (part !== name && (await readLibrary(part))) continue;
      files.warnings.add(
        `The material library ${describe(part)} did not come with the model, so its colours are missing.`,
      );
    }
  }
  return materials;
}

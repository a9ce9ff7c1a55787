import { describe } from '../../base/check.ts';
import { srgbToLinear } from '../../blocks/color.ts';
import { GrowingArray } from '../growing-array.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Reading, ReadOptions } from '../reading.ts';
import { decodeText } from '../text.ts';
import { Warnings } from '../warnings.ts';
import { MAX_FACE_CORNERS, triangulateFace } from './face-triangles.ts';
import { type ObjMaterial, readMtl } from './read-mtl.ts';
import { absence, SideFiles } from './side-files.ts';
import { forEachStatement, type Statement } from './statements.ts';
import { Corner, PARSING_SHARE, type Surface, TriangleSoup, UNPAINTED } from './triangle-soup.ts';

const STATEMENTS_PER_REPORT = 1 << 15;

class ObjParser {
  readonly warnings = new Warnings();
  readonly soup = new TriangleSoup<string>(this.warnings);
  readonly libraries: Statement[] = [];
  hasVertexColors = false;
  readonly #positions = new GrowingArray(Float64Array);
  readonly #colors = new GrowingArray(Float32Array);
  readonly #uvs = new GrowingArray(Float32Array);
  readonly #triangle = [new Corner(), new Corner(), new Corner()];
  #material = '';
  #whiteLevel = 1;

  read(statement: Statement): void {
    switch (statement.keyword) {
      case 'v':
        return withNumbers(statement, 3, (numbers) => this.#addVertex(numbers));
      case 'vt':
        return withNumbers(statement, 1, ([u, v]) => {
          this.#uvs.push(Number.isFinite(u) ? u : 0);
          this.#uvs.push(Number.isFinite(v) ? 1 - v : 1);
        });
      case 'f':
        return this.#addFace(statement);
      case 'usemtl':
        this.#material = statement.materialName();
        return;
      case 'mtllib':
        this.libraries.push(statement);
        return;
      default:
        if (/^(p|l|curv|surf)$/.test(statement.keyword))
          this.warnings.add('Points, lines and free-form surfaces were left out.');
    }
  }

  /** Three more numbers are a colour, from 0 to 1 or from 0 to 255. */
  #addVertex(numbers: readonly number[]): void {
    checkLimit(this.#positions.length / 3 + 1, 3 * FORMAT_LIMITS.triangles, 'vertices');
    const hasColor = numbers.length >= 6 && Number.isFinite(numbers[3] + numbers[4] + numbers[5]);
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
    if (!points.every((point) => point.every(Number.isFinite)))
      throw statement.error('A face uses a vertex that has no position.');
    trianglesOf(statement, points).forEach((index, step) => {
      const { vertex, uv } = corners[index];
      const corner = this.#triangle[step % 3];
      for (let axis = 0; axis < 3; axis++) {
        corner.position[axis] = points[index][axis];
        corner.color[axis] = srgbToLinear(Math.min(1, this.#colors.at(vertex * 3 + axis) / this.#whiteLevel));
      }
      for (let part = 0; part < 2; part++) corner.uv[part] = uv < 0 ? 0 : this.#uvs.at(uv * 2 + part);
      if (step % 3 === 2) this.soup.addTriangle(this.#triangle, this.#material);
    });
  }
}

/** Faces count the lines before them, so a flawed one still takes its place, with NaN for what it lacks. */
function withNumbers(statement: Statement, least: number, add: (numbers: readonly number[]) => void): void {
  const numbers = statement.words.map(Number);
  add(numbers);
  if (numbers.length < least || !numbers.every(Number.isFinite)) statement.numbers(least);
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
  const { warnings } = parser;
  let statements = 0;
  const read = (statement: Statement, fraction: number): void => {
    parser.read(statement);
    if (++statements % STATEMENTS_PER_REPORT === 0) options.onProgress?.(fraction * PARSING_SHARE);
  };
  forEachStatement(decodeText(data), read, (cause) => warnings.flaw('lines', cause));

  const files = new SideFiles(options.sideFile, warnings);
  const { materials, isComplete } = await readLibraries(parser.libraries, files, warnings);
  const model = await parser.soup.voxelize(async (name): Promise<Surface> => {
    if (name && isComplete && !materials.has(name)) {
      warnings.add(`The material ${describe(name)} is not defined, so its colour is missing.`);
    }
    const { color, opacity, texture: map } = materials.get(name) ?? {};
    const texture = map?.name ? await files.texture(map.name, map.folder) : undefined;
    // Exporters leave a grey or black Kd beside textures and vertex colours, so these are not tinted.
    const base = texture || parser.hasVertexColors ? [1, 1, 1] : color;
    const wrap = map?.isClamped ? (['clamp', 'clamp'] as const) : undefined;
    return {
      // Exporters that mistake d for Tr write 0 for solid.
      look: { color: base ? [...base, opacity || 1] : UNPAINTED, texture, wrap, alphaCutoff: 0.5 },
      uvMatrix: map?.uvMatrix,
    };
  }, options);
  return { model, warnings: warnings.list() };
}

async function readLibraries(
  statements: readonly Statement[],
  files: SideFiles,
  warnings: Warnings,
): Promise<{ materials: Map<string, ObjMaterial>; isComplete: boolean }> {
  const materials = new Map<string, ObjMaterial>();
  let isComplete = true;
  const readLibrary = async (name: string): Promise<boolean> => {
    const found = await files.find(name);
    if (found) for (const entry of readMtl(found.data, found.folder, warnings)) materials.set(...entry);
    return found !== undefined;
  };
  for (const [name, { words }] of new Map(statements.map((statement) => [statement.name(), statement]))) {
    // The line holds one name with spaces in it, or several names.
    if (await readLibrary(name)) continue;
    for (const part of words.length > 1 && words.every((word) => /\.mtl$/i.test(word)) ? words : [name]) {
      if (part !== name && (await readLibrary(part))) continue;
      isComplete = false;
      warnings.add(`The material library ${describe(part)} ${absence(part)}, so its colours are missing.`);
    }
  }
  return { materials, isComplete };
}

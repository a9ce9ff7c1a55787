import { decodeText } from '../text.ts';
import type { Warnings } from '../warnings.ts';
import { forEachStatement, type Statement } from './statements.ts';

export interface ObjTexture {
  readonly name: string;
  /** The folder of the library that names it. */
  readonly folder: string;
  readonly uvMatrix: readonly number[];
  readonly isClamped: boolean;
}

export interface ObjMaterial {
  /** sRGB, from 0 to 1. */
  color?: number[];
  opacity?: number;
  texture?: ObjTexture;
}

/** The options of a map whose one value is a word. The others take numbers, or "on" or "off". */
const WORD_OPTIONS = /^-(colorspace|imfchan|type|texres)$/;

const toUnit = (value: number): number => Math.min(1, Math.max(0, value));

/** The materials of an MTL file, by name. */
export function readMtl(data: Uint8Array, folder: string, warnings: Warnings): Map<string, ObjMaterial> {
  const materials = new Map<string, ObjMaterial>();
  let material: ObjMaterial = {};
  const read = (statement: Statement): void => {
    const isNamedForm = /^(spectral|xyz|-halo)$/.test(statement.words[0]);
    if (isNamedForm) return;
    switch (statement.keyword) {
      case 'newmtl':
        materials.set(statement.materialName(), (material = {}));
        break;
      case 'kd': {
        const [r, g = r, b = r] = statement.numbers(1);
        material.color = [r, g, b].map(toUnit);
        break;
      }
      case 'd':
        material.opacity = toUnit(statement.numbers(1)[0]);
        break;
      case 'tr':
        material.opacity ??= toUnit(1 - statement.numbers(1)[0]);
        break;
      case 'map_kd':
        material.texture = readTexture(statement, folder);
    }
  };
  forEachStatement(decodeText(data), read, (cause) => warnings.flaw('lines of materials', cause));
  return materials;
}

/** Options such as '-s 1 1 1' or '-clamp on' come before a texture's name. */
function readTexture(statement: Statement, folder: string): ObjTexture {
  const words = statement.words.slice(0, -1).map((word) => word.toLowerCase());
  const options = new Map<string, string[]>();
  let used = 0;
  while (/^-[a-z_]+$/.test(words[used] ?? '')) {
    const start = used++;
    if (WORD_OPTIONS.test(words[start]) || /^o(n|ff)$/.test(words[used] ?? '')) used++;
    else while (used - start <= 3 && Number.isFinite(Number(words[used]))) used++;
    options.set(words[start], words.slice(start + 1, used));
  }
  const numbers = (name: string): number[] => options.get(name)?.map(Number).filter(Number.isFinite) ?? [];
  const [[across = 1, up = 1], [left = 0, bottom = 0]] = [numbers('-s'), numbers('-o')];
  return {
    name: statement.name(Math.min(used, words.length)),
    folder,
    // Our v runs down from the top.
    uvMatrix: [across, 0, left, 0, up, 1 - up - bottom],
    isClamped: options.get('-clamp')?.[0] === 'on',
  };
}

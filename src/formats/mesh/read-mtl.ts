import { decodeText } from '../text.ts';
import { forEachStatement, type Statement } from './statements.ts';

export interface ObjMaterial {
  /** sRGB, from 0 to 1. */
  color?: number[];
  opacity?: number;
  texture?: string;
}

const toUnit = (value: number): number => Math.min(1, Math.max(0, value));

/** The materials of an MTL file, by name. */
export function readMtl(data: Uint8Array): Map<string, ObjMaterial> {
  const materials = new Map<string, ObjMaterial>();
  let material: ObjMaterial = {};
  forEachStatement(decodeText(data), (statement) => {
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
        material.texture = statement.name(countOptionWords(statement));
    }
  });
  return materials;
}

/** Options such as '-s 1 1 1' or '-clamp on' come before a texture's name. */
function countOptionWords({ words }: Statement): number {
  const isOption = (word: string): boolean => /^(-[a-z]+|[-+]?[\d.]+|on|off)$/i.test(word);
  if (!words[0]?.startsWith('-')) return 0;
  const first = words.findIndex((word) => !isOption(word));
  return first < 0 ? words.length - 1 : first;
}

/* Java's structure .nbt: a list of placed blocks, with one palette or a choice of several. */
import { GrowingArray } from '../../growing-array.ts';
import type { Warnings } from '../../warnings.ts';
import type { Nbt } from '../nbt.ts';
import { javaPalette, listedSize, NO_ENTRY, type Schematic } from './layout.ts';

export function parseStructure(root: Nbt, warnings: Warnings): Schematic {
  const size = listedSize(root);
  const choices = root.get('palettes');
  if (choices && choices.length > 1) warnings.add(`Of its ${choices.length} palettes, the first was used.`);
  const palette = javaPalette(
    root.get('palette') ?? choices?.items().next().value,
    root.get('DataVersion')?.integer(),
  );

  const cells = new GrowingArray(Uint32Array);
  for (const block of root.get('blocks')!.items()) {
    const place = block.get('pos')?.integers();
    if (place?.length === 3 && size.every((side, axis) => place[axis] >= 0 && place[axis] < side)) {
      for (const value of [...place, block.get('state')?.integer() ?? NO_ENTRY]) cells.push(value);
    } else warnings.flaw('blocks', `A block has no place within the size of ${size.join(' × ')}.`);
  }
  return {
    size,
    palette,
    entities: root.get('entities')?.length ?? 0,
    forEachCell(visit): void {
      for (let at = 0; at < cells.length; at += 4)
        visit(cells.at(at), cells.at(at + 1), cells.at(at + 2), cells.at(at + 3) | 0);
    },
  };
}

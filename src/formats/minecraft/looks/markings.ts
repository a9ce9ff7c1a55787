/* The few strokes that tell a furnace from a stone: rectangles on some faces of a block's material. */
import type { Properties } from '../source-block.ts';

export interface Marking {
  readonly faces: 'front' | 'top' | 'bottom' | 'sides';
  readonly color: string;
  /** Left, top, right and bottom, in sixteenths. */
  readonly rectangles: readonly (readonly number[])[];
}

const DARK = '1c1612';
const FIRE = 'ffb83c';

function marking(faces: Marking['faces'], color: string, rectangles: string): Marking {
  return { faces, color, rectangles: rectangles.split(' ').map((sides) => sides.split(',').map(Number)) };
}

export function markingOf(name: string, { lit, facing, extended }: Properties): Marking | undefined {
  const front = facing === 'up' ? 'top' : facing === 'down' ? 'bottom' : 'front';
  if (name.endsWith('piston') && extended !== 'true')
    return marking(front, name === 'piston' ? 'a8854f' : '7aa85a', '1,1,15,15');
  if (/furnace$|^smoker$/.test(name))
    return marking('front', lit === 'true' ? FIRE : DARK, '4,3,12,5 4,9,12,10 3,10,13,14');
  if (/^(carved_pumpkin|jack_o_lantern)$/.test(name))
    return marking(
      'front',
      name === 'carved_pumpkin' ? DARK : 'fff2a0',
      '3,4,6,7 10,4,13,7 3,10,13,12 5,12,11,13',
    );
  if (/^(dispenser|dropper|crafter)$/.test(name)) return marking(front, DARK, '6,6,10,10');
  if (name === 'observer') return marking(front, DARK, '2,5,6,7 10,5,14,7');
  if (name === 'crafting_table') return marking('top', '3c2410', '5,2,6,14 10,2,11,14 2,5,14,6 2,10,14,11');
  if (name === 'jukebox') return marking('top', DARK, '7,3,9,13');
  if (name === 'red_mushroom_block')
    return marking('sides', 'f0e6dc', '2,3,5,6 10,1,12,3 8,8,12,12 2,12,4,14');
  if (name === 'tnt') return marking('sides', 'e6e0d8', '0,5,16,11');
  if (name === 'barrel') return marking('sides', '3e3a38', '0,3,16,4 0,12,16,13');
  return undefined;
}

/* The blocks that behave are our own doors, fences and torches, in the material that their name starts with. */
import type { BlockTextures, BlockVariant, TextureSource } from '../../../blocks/block-definition.ts';
import { FACINGS } from '../../../blocks/block-poses.ts';
import { formatColor } from '../../../blocks/color.ts';
import { plainLooksOf } from '../../block-looks.ts';
import type { Kind } from '../families.ts';
import { SIDES } from '../source-block.ts';
import { builtInBlock, builtInFor, lookOf } from './built-in.ts';
import { FIXTURES } from './colors.ts';
import { burning, findEntry, findMaterial, greyed, type Look } from './materials.ts';
import { arm, box, column } from './shapes.ts';
import { vanillaLook } from './vanilla-looks.ts';

const ENDING = /_(fence_gate|[a-z]+)$/;
const COPPER_FLAME = findEntry('flame=9fe8a8*15', 'flame')!;

const ours = (name: string): Look => lookOf(builtInBlock(name)!);

/** Without its textures, for a material to take their place. */
function bare(name: string): Look {
  const { textures: _textures, transparency: _transparency, ...shape } = ours(name);
  return shape;
}

function retextured(look: Look, change: (pattern: string) => TextureSource): Look {
  const changed = (textures: BlockTextures): BlockTextures =>
    typeof textures === 'string'
      ? change(textures)
      : (Object.fromEntries(
          Object.entries(textures).map(([face, name]) => [face, change(name)]),
        ) as BlockTextures);
  const variants = look.variants?.map((variant) =>
    variant.textures ? { ...variant, textures: changed(variant.textures) } : variant,
  );
  return { ...look, textures: changed(look.textures!), ...(variants && { variants }) };
}

/** Keeps the panels and straps of our textures, in the material's colour. */
function dyed(name: string, material: Look): Look {
  if (material.textures === 'missing') return retextured(ours(name), () => 'missing');
  const { color, textureOf } = greyed(formatColor(plainLooksOf([{ name, ...material }])[0].color));
  return { ...retextured(ours(name), textureOf), color, ...(material.light && { light: material.light }) };
}

function aflame(name: string, material: Look): Look {
  if (material.textures === 'missing') return retextured(ours(name), () => 'missing');
  const { color, light } = material.light ? material : COPPER_FLAME;
  const { frameSeconds: _frameSeconds, ...still } = ours(name);
  return { ...retextured(still, (pattern) => burning(pattern, String(color))), light: light! };
}

const bySide = (variants: (side: string, facing: string) => BlockVariant[]): BlockVariant[] =>
  SIDES.flatMap((side, turns) => variants(side, FACINGS[turns]));

const WALL: Look = {
  joins: true,
  shade: false,
  shape: [column(5, 13)],
  variants: [
    { when: { up: true }, shape: [column(4, 16)] },
    ...bySide((side, facing) => [
      { when: { [facing]: true, [`${facing}_tall`]: false }, add: [arm(side, 5, 5, 0, 13)] },
      { when: { [facing]: true, [`${facing}_tall`]: true }, add: [arm(side, 5, 11)] },
    ]),
  ],
};

/** Upright rods, with a rail above and below. */
const BARS: Look = {
  joins: true,
  shade: false,
  shape: [column(7, 16)],
  variants: bySide((side, facing) => {
    const [x, z] =
      side === 'north' ? [7.5, 2] : side === 'south' ? [7.5, 13] : [side === 'west' ? 2 : 13, 7.5];
    const rails = [0, 15].map((low) => arm(side, 7.5, 7, low, low + 1));
    return [{ when: { [facing]: true }, add: [box(x, 1, z, x + 1, 15, z + 1), ...rails] }];
  }),
};

/** The halves of a large chest reach over to each other. */
const CHEST_HALVES: BlockVariant[] = Object.entries({ left: 0, right: 15 }).map(([type, x]) => ({
  when: { type, open: false },
  add: [box(x, 0, 2, x + 1, 12, 14), box(x, 12, 3.5, x + 1, 13.5, 12.5)],
}));
const UNLIT: BlockVariant = { when: { lit: false }, light: [0, 0, 0], color: '#705050' };

const LOOKS: Readonly<Record<Kind, (material: Look) => Look>> = {
  slab: (material) => ({ ...material, shape: 'slab' }),
  stairs: (material) => ({ ...material, shape: 'stairs' }),
  door: (material) => dyed('door', material),
  trapdoor: (material) => dyed('trapdoor', material),
  gate: (material) => ({ ...bare('gate'), ...material }),
  fence: (material) => ({ ...bare('fence'), ...material }),
  pane: (material) => ({ ...bare('glass_pane'), ...material }),
  bars: (material) => ({ ...BARS, ...material }),
  wall: (material) => ({ ...WALL, ...material }),
  ladder: (material) => ({ ...bare('ladder'), ...material }),
  torch: (material) => aflame('torch', material),
  lantern: (material) => aflame('lantern', material),
  chest: (material) => dyed('chest', material),
  plant: (material) => ({ ...material, tall: true }),
};

/** `name` has no namespace. Undefined for an unknown name. */
function materialOf(kind: Kind, name: string): Look | undefined {
  if (kind === 'plant') return vanillaLook(name, {});
  const plain = name.replace(/^(waxed|petrified)_/, '');
  const listed = findEntry(FIXTURES, plain);
  if (listed) return listed;
  const found = findMaterial(plain.replace(ENDING, ''));
  if (!found) return undefined;
  const { light: _light, orientation: _orientation, slippery: _slippery, ...material } = found;
  return material;
}

/** The look of a family's block, which has these `states` of its own. An unknown one is magenta. */
export function familyLook(
  kind: Kind,
  name: string,
  states: Look['states'] = {},
): { look: Look; isKnown: boolean } {
  const twin = kind === 'wall' ? undefined : builtInFor(name === 'trapped_chest' ? 'chest' : name);
  const material = twin ? undefined : materialOf(kind, name);
  const look = twin ? lookOf(twin) : LOOKS[kind](material ?? { textures: 'missing' });
  const more = [...(states.type ? CHEST_HALVES : []), ...(states.lit ? [UNLIT] : [])];
  return {
    look: {
      ...look,
      states: { ...look.states, ...states },
      ...(more.length > 0 && { variants: [...(look.variants ?? []), ...more] }),
    },
    isKnown: Boolean(twin ?? material),
  };
}

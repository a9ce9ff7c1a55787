// Our tables against minecraft-data's, and our files against Nucleation's reader. Neither is ever shipped.
import { createRequire } from 'node:module';
import { addDefaultBlocks } from 'chunkwright';
import { readModel, writeLitematic, writeSchem } from 'chunkwright/formats';
import { Schematic } from 'nucleation';
import { expect, test } from 'vitest';
import { firstStateOf } from '../../src/formats/block-looks.ts';
import { BlockMapper } from '../../src/formats/minecraft/block-mapper.ts';
import { sourceBlockOf } from '../../src/formats/minecraft/source-of.ts';
import { fromBedrock } from '../../src/formats/minecraft/names/bedrock.ts';
import { fromNumericId } from '../../src/formats/minecraft/names/numeric-ids.ts';
import { fromOldJava, withCurrentName } from '../../src/formats/minecraft/names/old-names.ts';
import {
  formatSourceBlock,
  parseSourceBlock,
  sourceBlock,
  mirrored,
  turned,
} from '../../src/formats/minecraft/source-block.ts';
import { modelBlockOf, registerBlock } from '../../src/voxels/voxel-model.ts';
import { schem } from '../support/model-files.ts';

const require = createRequire(import.meta.url);
const data = require('minecraft-data');
const JAVA = data('1.21.11');

const valuesOf = ({ type, values }) => (type === 'bool' ? ['true', 'false'] : values.map(String));
const statesOf = ({ name, states }) =>
  states
    .reduce(
      (all, state) =>
        all.flatMap((others) => valuesOf(state).map((value) => ({ ...others, [state.name]: value }))),
      [{}],
    )
    .map((properties) => sourceBlock(name, properties));
const usualState = (block) => statesOf(block)[block.defaultState - block.minStateId];
const isFalling = ({ name, properties }) => /:(water|lava)$/.test(name) && properties.level >= 8;

function unknownAmong(blocks) {
  const mapper = new BlockMapper();
  expect(blocks.length).toBeGreaterThan(200);
  for (const block of blocks) mapper.map(block);
  return [...mapper.unknownNames];
}

/** What tells these apart is not in their state, so the reference picks one at will. */
const UNTOLD =
  /(_bed|_banner|_skull|flower_pot|spawner|kelp|_vines|(melon|pumpkin)_stem|mushroom_block|small_dripleaf)$/;

/** Of pairs of our block and theirs, ours that have a state that Java lacks, another name, or point elsewhere. */
function disagreements(pairs) {
  const differs = ([{ name, properties }, theirs]) => {
    const states = JAVA.blocksByName[name.replace('minecraft:', '')]?.states;
    const isValid = ([key, value]) =>
      states.some((state) => state.name === key && valuesOf(state).includes(value));
    if (states && !Object.entries(properties).every(isValid)) return true;
    if (UNTOLD.test(name)) return false;
    // On a floor or a ceiling, old buttons and levers have no facing of their own.
    const keys =
      (properties.face ?? 'wall') === 'wall'
        ? ['facing', 'half', 'type', 'axis', 'open', 'hinge', 'face']
        : ['face'];
    return (
      name.replace('iron_chain', 'chain') !== theirs.name.replace('iron_chain', 'chain') ||
      keys.some(
        (key) => properties[key] && theirs.properties[key] && properties[key] !== theirs.properties[key],
      )
    );
  };
  const current = pairs.map((pair) => pair.map(withCurrentName));
  return [...new Set(current.filter(differs).map(([{ name }]) => name.replace('minecraft:', '')))];
}

test('every state of every block is known, and goes back out as itself', () => {
  const mapper = new BlockMapper();
  const [blocks, textures] = [addDefaultBlocks(), new Set()];
  for (const state of blocks.list()) for (const texture of state.textures ?? []) textures.add(texture);
  const changed = JAVA.blocksArray.flatMap(statesOf).filter((source) => {
    const block = mapper.map(source);
    if (!block || isFalling(source)) return false;
    for (const texture of blocks.get(registerBlock(blocks, block)).textures ?? []) textures.add(texture);
    return formatSourceBlock(sourceBlockOf(block)) !== formatSourceBlock(source);
  });
  expect([changed, [...mapper.unknownNames]]).toEqual([[], []]);
  // The least that a WebGPU device holds is 256, which leaves a game some of its own.
  expect(textures.size).toBeLessThan(235);
});

test('a turned or mirrored block goes out with the properties that Minecraft would give it', () => {
  const [mapper, blocks] = [new BlockMapper(), addDefaultBlocks()];
  const wrong = JAVA.blocksArray.flatMap((block) =>
    statesOf(block).filter((source, index) => {
      const ours = index % 7 === 0 && !isFalling(source) && mapper.map(source);
      if (!ours) return false;
      const id = blocks.turned(blocks.mirrored(registerBlock(blocks, ours), 'x'), 1);
      const wanted = { ...source, properties: turned(mirrored(source.properties), 1) };
      return formatSourceBlock(sourceBlockOf(modelBlockOf(blocks, id))) !== formatSourceBlock(wanted);
    }),
  );
  expect(wrong.map(formatSourceBlock)).toEqual([]);
});

test('stairs, slabs, doors, trapdoors, ladders and fences fill the parts of their cell that they do in Minecraft', () => {
  const [mapper, blocks] = [new BlockMapper(), addDefaultBlocks()];
  const collisions = JAVA.blockCollisionShapes;
  // Points near the corners and the edges, which tell the ways apart but not the thickness of a board.
  const places = [0.1, 0.5, 0.9];
  const points = places.flatMap((x) => [0.08, 0.85].flatMap((y) => places.map((z) => [x, y, z])));
  const isIn = (point, low, high) =>
    point.every((at, axis) => at > low[axis] - 0.03 && at < high[axis] + 0.03);
  const names =
    'birch_stairs oak_stairs birch_slab iron_door oak_door oak_trapdoor birch_trapdoor ladder birch_fence';
  const wrong = names.split(' ').flatMap((name) =>
    statesOf(JAVA.blocksByName[name]).filter((source, index) => {
      const theirs = collisions.shapes[collisions.blocks[name][index]];
      const { boxes } = blocks.get(registerBlock(blocks, mapper.map(source)));
      // Our fences and ladders have gaps, so theirs need only hold ours.
      const hasGaps = /fence|ladder/.test(name);
      return points.some((point) => {
        const isOurs = boxes.some(({ min, max }) => isIn(point, min, max));
        const isTheirs = theirs.some((box) => isIn(point, box, box.slice(3)));
        return isOurs ? !isTheirs : isTheirs && !hasGaps;
      });
    }),
  );
  expect(wrong.map(formatSourceBlock)).toEqual([]);
});

test('whole blocks are cubes, and those without a body can be walked through', () => {
  const { blocks, shapes } = JAVA.blockCollisionShapes;
  const mapper = new BlockMapper();
  const wrong = JAVA.blocksArray.filter((block) => {
    const ours = mapper.map(usualState(block));
    const boxes = shapes[blocks[block.name][block.defaultState - block.minStateId] ?? blocks[block.name]];
    if (!ours) return false;
    const { shape, solid, invisible } = firstStateOf(ours);
    return boxes.length === 0 ? solid : boxes.join() === '0,0,0,1,1,1' && shape !== 'cube' && !invisible;
  });
  // Minecraft lets feet sink through the top layer of snow.
  expect(wrong.map(({ name }) => name)).toEqual(['snow']);
});

test('every name of the older Java versions and of Bedrock is known', () => {
  const namesIn = (versions) =>
    [
      ...new Set(versions.flatMap((version) => data(version)?.blocksArray?.map(({ name }) => name) ?? [])),
    ].map((name) => sourceBlock(name));
  const bedrock = data.supportedVersions.bedrock.filter((version) => /^1\.(1[6-9]|2[01])\./.test(version));
  expect(
    unknownAmong(namesIn(['1.13.2', '1.14.4', '1.16.5', '1.17.1', '1.19.4', '1.20.2', '1.21.1'])),
  ).toEqual([]);
  expect(unknownAmong(namesIn(['1.12.2']).map(fromOldJava))).toEqual([]);
  expect(unknownAmong(namesIn(bedrock.map((version) => `bedrock_${version}`)).map(fromBedrock))).toEqual([]);
});

test('numeric ids give the same blocks', () => {
  const pairs = Object.entries(data.legacy.pc.blocks).map(([key, text]) => [
    fromNumericId(...key.split(':').map(Number)),
    parseSourceBlock(text),
  ]);
  // The reference has 1.13's name for the one, and gives the other for data that the game never wrote.
  expect(disagreements(pairs)).toEqual(['smooth_stone_slab', 'quartz_block']);
});

test.each(['1.17.10', '1.20.61', '1.21.111'])("Bedrock %s's states give the same blocks", (version) => {
  const table = require(`minecraft-data/minecraft-data/data/bedrock/${version}/blocksB2J.json`);
  const pairs = Object.entries(table)
    .filter(([ours]) => !ours.includes(':unknown'))
    .map(([ours, theirs]) => [
      fromBedrock(parseSourceBlock(ours.replaceAll('=true', '=1').replaceAll('=false', '=0'))),
      parseSourceBlock(theirs),
    ]);
  expect(disagreements(pairs)).toEqual([]);
});

test.each([
  ['.schem', writeSchem, 'fromSchematic'],
  ['.litematic', writeLitematic, 'fromLitematic'],
])('another reader finds every block of our %s in its place', async (_, write, open) => {
  const texts = JAVA.blocksArray
    .map((block) => formatSourceBlock(usualState(block)))
    .filter((text) => !/air$|void$/.test(text));
  const size = [13, 9, 11];
  const cells = Array.from({ length: 13 * 9 * 11 }, (_, cell) => cell % texts.length);
  const { model } = await readModel(
    await schem({ size, cells, palette: Object.fromEntries(texts.map((text, index) => [text, index])) }),
  );
  const other = Schematic[open]([...(await write(model)).data]);
  const found = cells.map((_, cell) =>
    other.getBlockString(cell % 13, Math.floor(cell / (13 * 11)), Math.floor(cell / 13) % 11),
  );
  expect(found.map((text) => formatSourceBlock(parseSourceBlock(text)))).toEqual(
    cells.map((index) => texts[index]),
  );
});

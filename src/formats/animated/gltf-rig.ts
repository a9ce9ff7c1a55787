/* A glTF scene is a rig already: its nodes are the parts, and a mesh follows its skin's joints or else its node. */
import type { Accessor, Animation, Node, Skin } from '@gltf-transform/core';
import { mat4d } from 'wgpu-matrix';
import { describe } from '../../base/check.ts';
import type { Pixels } from '../../blocks/block-definition.ts';
import { srgbToLinear } from '../../blocks/color.ts';
import {
  type Clip,
  type Rig,
  RigBuilder,
  type RigPart,
  type Surface,
  type Track,
} from '../../geometry/models/rig.ts';
import { blamingFile, FormatError } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import { loadGltfFile, omissions } from '../mesh/gltf-file.ts';
import { type GltfMaterial, materialReader } from '../mesh/gltf-materials.ts';
import { cornerPlace, listParts, parseGltf, visibleNodes } from '../mesh/gltf-scene.ts';
import { attributeReader, type Part } from '../mesh/gltf-vertices.ts';
import { SideFiles } from '../mesh/side-files.ts';
import type { ReadOptions } from '../reading.ts';
import type { Warnings } from '../warnings.ts';

const CHANNELS = { translation: ['position', 3], rotation: ['rotation', 4], scale: ['scale', 3] } as const;
const INTERPOLATIONS = { STEP: 'step', LINEAR: 'linear', CUBICSPLINE: 'cubic' } as const;
/** Products of a few such numbers still fit a float. */
const LARGEST = 1e12;

export async function readGltfRig(
  data: Uint8Array,
  sideFile: ReadOptions['sideFile'],
  warnings: Warnings,
): Promise<Rig> {
  const files = new SideFiles(sideFile, warnings);
  const file = await loadGltfFile(data, files);
  return blamingFile('It is damaged glTF:', async () => {
    for (const sentence of omissions({ ...file, json: { ...file.json, animations: [] } }))
      warnings.add(sentence);
    checkLimit(file.json.nodes?.length ?? 0, FORMAT_LIMITS.modelParts, 'parts');
    const document = await parseGltf(file);
    const root = document.getRoot();
    const { parts, numbers } = partsOf(root.listNodes());

    const builder = new RigBuilder();
    const materialOf = materialReader(document, file, files);
    const cutTexture = remembering(cutOut);
    const rigidJoint = remembering((node: Node) => builder.addJoint(numbers.get(node)!));
    const skinJoints = remembering((skin: Skin) =>
      skin.listJoints().map((node, index) => {
        const bind = skin.getInverseBindMatrices()?.getElement(index, [] as number[]);
        return builder.addJoint(numbers.get(node)!, bind && checkNumbers(bind, "A skin's matrices"));
      }),
    );
    const identity = mat4d.identity();
    let triangles = 0;
    for (const part of listParts(visibleNodes(document, file, warnings), warnings, identity)) {
      const { node, primitive, matrix } = part;
      checkLimit(builder.vertexCount + countOf(part), FORMAT_LIMITS.modelVertices, 'vertices');
      checkLimit(
        (triangles += part.triangles),
        FORMAT_LIMITS.triangles,
        'triangles, counting every instance',
      );
      const material = await materialOf(primitive);
      const skin =
        primitive.getAttribute('JOINTS_0') && primitive.getAttribute('WEIGHTS_0') && node.getSkin();
      const isMirrored = !skin && mat4d.determinant(mat4d.multiply(node.getWorldMatrix(), matrix)) < 0;
      const [r, g, b, alpha] = material.look.color as number[];
      builder.add({
        ...verticesOf(part, material),
        tint: [...[r, g, b].map(srgbToLinear), alpha],
        joints: skin
          ? pullsOf(part, skinJoints(skin), warnings)
          : matrix === identity
            ? rigidJoint(node)
            : builder.addJoint(numbers.get(node)!, checkNumbers(matrix, "A mesh's instances")),
        triangles: [{ indices: indicesOf(part, isMirrored, warnings), texture: cutTexture(material) }],
        doubleSided: material.doubleSided,
      });
    }

    const clips = new Map<string, Clip>();
    const read = remembering(numbersOf);
    root.listAnimations().forEach((animation, index) => {
      const given = animation.getName();
      const name = given && !clips.has(given) ? given : `${given || 'clip'} ${index}`;
      clips.set(name, clipOf(name, animation, numbers, read, warnings));
    });
    return { parts, clips, joints: builder.joints, pieces: builder.pieces() };
  });
}

function remembering<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => (made.has(key) ? made : made.set(key, make(key))).get(key)!;
}

function checkNumbers<Values extends Iterable<number>>(values: Values, owner: string): Values {
  for (const value of values) {
    if (!(Math.abs(value) < LARGEST))
      throw new FormatError(`${owner} hold ${describe(value)}, which is not a usable number.`);
  }
  return values;
}

const countOf = ({ primitive }: Part): number => primitive.getAttribute('POSITION')!.getCount();

/** All nodes, since a joint may lie outside the scene, under one root. */
function partsOf(nodes: readonly Node[]): { parts: RigPart[]; numbers: Map<Node, number> } {
  const parts: RigPart[] = [{ name: 'root', parent: -1, rest: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1] }];
  const numbers = new Map<Node, number>();
  const add = (node: Node, parent: number): void => {
    const rest = [...node.getTranslation(), ...node.getRotation(), ...node.getScale(), 1];
    if (rest.length !== parts[0].rest.length)
      throw new FormatError("A node's transform has too few or too many numbers.");
    numbers.set(node, parts.length);
    parts.push({
      name: node.getName() || `part ${parts.length}`,
      parent,
      rest: checkNumbers(rest, 'Its nodes'),
    });
    for (const child of node.listChildren()) add(child, numbers.get(node)!);
  };
  for (const node of nodes) if (!node.getParentNode()) add(node, 0);
  // The file's own name goes first.
  if (parts.findLastIndex(({ name }) => name === 'root') > 0) parts[0] = { ...parts[0], name: '' };
  return { parts, numbers };
}

function verticesOf(
  part: Part,
  { uvAttribute, uvMatrix }: GltfMaterial,
): Pick<Surface, 'position' | 'normal' | 'uv' | 'color'> {
  const read = (name: string, size: number): Float32Array | undefined => {
    const reader = attributeReader(part, name);
    if (!reader) return undefined;
    const values = new Float32Array(countOf(part) * size);
    const one: number[] = [];
    for (let at = 0; at < values.length; at += size) {
      reader(at / size, one);
      for (let slot = 0; slot < size; slot++) values[at + slot] = one[slot];
    }
    return checkNumbers(values, `Its ${name} values`);
  };
  const uv = read(uvAttribute, 2)?.map((_, at, all) => {
    const [first, row] = [at & ~1, (at & 1) * 3];
    return uvMatrix![row] * all[first] + uvMatrix![row + 1] * all[first + 1] + uvMatrix![row + 2];
  });
  return { position: read('POSITION', 3)!, normal: read('NORMAL', 3), uv, color: read('COLOR_0', 3) };
}

function indicesOf(part: Part, isMirrored: boolean, warnings: Warnings): number[] {
  const [indices, mode, count] = [part.primitive.getIndices(), part.primitive.getMode(), countOf(part)];
  const list: number[] = [];
  for (let triangle = 0; triangle < part.triangles; triangle++) {
    const corners = (isMirrored ? [2, 1, 0] : [0, 1, 2]).map((corner) => {
      const place = cornerPlace(mode, triangle, corner);
      return indices ? indices.getScalar(place) : place;
    });
    const highest = Math.max(...corners);
    if (highest < count) list.push(...corners);
    else warnings.flaw('triangles', `A triangle uses vertex ${highest}, but its mesh has ${count}.`);
  }
  return list;
}

/** The four heaviest joints of each vertex. */
function pullsOf(part: Part, joints: readonly number[], warnings: Warnings): Surface['joints'] {
  const { primitive } = part;
  const sets = primitive.listSemantics().flatMap((name) => {
    const weights = name.startsWith('JOINTS_') && primitive.getAttribute(name.replace('JOINTS', 'WEIGHTS'));
    return weights ? [[primitive.getAttribute(name)!, weights]] : [];
  });
  if (joints.length === 0) throw new FormatError('It has a skin without joints.');
  const indices = new Uint16Array(countOf(part) * 4).fill(joints[0]);
  const weights = new Float32Array(indices.length);
  for (let vertex = 0; vertex < indices.length / 4; vertex++) {
    const [own, shares] = [0, 1].map((side) =>
      sets.flatMap((set) => set[side].getElement(vertex, [] as number[])),
    );
    const slots = [...own.keys()].filter((slot) => shares[slot] > 0).sort((a, b) => shares[b] - shares[a]);
    if (slots.length > 4) warnings.add('Vertices with more than four joints follow the four heaviest.');
    slots.slice(0, 4).forEach((slot, rank) => {
      if (joints[own[slot]] === undefined)
        return warnings.flaw(
          'weights',
          `A vertex follows joint ${own[slot]}, but its skin has ${joints.length}.`,
        );
      indices[vertex * 4 + rank] = joints[own[slot]];
      weights[vertex * 4 + rank] = Math.min(shares[slot], LARGEST);
    });
  }
  return { indices, weights };
}

/** The renderer cuts at half alpha, whatever the material says. An image that it would cut alike is not copied. */
function cutOut({ look: { texture, alphaCutoff = 0 } }: GltfMaterial): Pixels | undefined {
  const pixels = texture as Pixels | undefined;
  const cut = (byte: number, at: number): number => (at % 4 < 3 ? byte : byte >= alphaCutoff * 255 ? 255 : 0);
  if (!pixels || pixels.data.every((byte, at) => byte === cut(byte, at))) return pixels;
  return { ...pixels, data: pixels.data.map(cut) };
}

function numbersOf(accessor: Accessor): Float32Array {
  const size = accessor.getElementSize();
  const values = new Float32Array(accessor.getCount() * size);
  const one: number[] = [];
  for (let at = 0; at < values.length; at += size) values.set(accessor.getElement(at / size, one), at);
  return values;
}

function clipOf(
  name: string,
  animation: Animation,
  numbers: ReadonlyMap<Node, number>,
  read: (accessor: Accessor) => Float32Array,
  warnings: Warnings,
): Clip {
  const tracks = animation.listChannels().flatMap((source): Track[] => {
    const [node, path, sampler] = [source.getTargetNode(), source.getTargetPath(), source.getSampler()];
    if (!node || !Object.hasOwn(CHANNELS, path!)) {
      warnings.add('Animations of morph targets and materials were left out.');
      return [];
    }
    const [channel, size] = CHANNELS[path as keyof typeof CHANNELS];
    const [times, values] = [sampler?.getInput(), sampler?.getOutput()].map((accessor) =>
      accessor ? read(accessor) : new Float32Array(),
    );
    const interpolation = INTERPOLATIONS[sampler?.getInterpolation() ?? 'LINEAR'] ?? 'linear';
    const isSound =
      times.length > 0 &&
      values.length === times.length * size * (interpolation === 'cubic' ? 3 : 1) &&
      times.every((time, key) => time >= (times[key - 1] ?? -LARGEST) && time < LARGEST) &&
      values.every((value) => Math.abs(value) < LARGEST);
    if (isSound) return [{ part: numbers.get(node)!, channel, times, values, interpolation }];
    warnings.flaw('tracks', `In the clip ${describe(name)}, times fall or values are missing.`);
    return [];
  });
  const seconds = tracks.reduce((end, { times }) => Math.max(end, times[times.length - 1]), 0);
  return { seconds, loop: true, tracks };
}

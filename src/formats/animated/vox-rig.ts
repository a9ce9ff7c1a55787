/*
 * Each transform node of a .vox scene becomes a part at its pivot. Each way in which it ever looks, a shape in
 * one rotation, becomes a mesh on a part below that. A frame then only moves pivots, and shows or hides meshes.
 */
import type { ReadonlyVec3 } from '../../base/space.ts';
import { type Clip, type Rig, RigBuilder, type RigPart, type Track } from '../../geometry/models/rig.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import { surfacesOf } from '../model-surfaces.ts';
import { checkFrame, joinInstances } from '../vox/read-vox.ts';
import { parseVoxFile, type VoxFile } from '../vox/vox-file.ts';
import { countFrames, flattenScene, type Instance } from '../vox/vox-scene.ts';
import type { Warnings } from '../warnings.ts';

/** Where each pivot is in its parent, and the parts whose meshes show. */
interface Still {
  readonly positions: readonly number[][];
  readonly shown: Set<number>;
}

/** The root part comes before the pivots. */
const partOf = (pivot: number): number => pivot + 1;
const restAt = (position: readonly number[], isShown = true): number[] => [
  ...position,
  0,
  0,
  0,
  1,
  1,
  1,
  1,
  Number(isShown),
];
/** Half a turn, since the editor's front is our +z. So a clip's pitch means the same as in any other model. */
const turned = (value: number, index: number): number => (index % 3 === 1 ? value : -value);
const between = (from: ReadonlyVec3, to: ReadonlyVec3): number[] => to.map((part, axis) => part - from[axis]);

export async function readVoxRig(
  data: Uint8Array,
  framesByClip: Readonly<Record<string, readonly number[]>> | undefined,
  frameRate: number,
  warnings: Warnings,
): Promise<Rig> {
  const file = parseVoxFile(data, warnings);
  const count = countFrames(file);
  const total = framesByClip ? Object.values(framesByClip).flat().length : count;
  checkLimit(total, FORMAT_LIMITS.modelParts, 'frames');
  const lists = Object.entries(framesByClip ?? (count > 1 ? { idle: [...Array(count).keys()] } : {}));

  const parts: RigPart[] = [{ name: 'root', parent: -1, rest: restAt([0, 0, 0]) }];
  const builder = new RigBuilder();
  const shapeNumbers = new Map(file.shapes.map((shape, index) => [shape, index]));
  const looks = new Map<string, number>();
  const stills = new Map<number, Still>();
  let voxels = 0;
  for (const frame of new Set([0, ...lists.flatMap(([, frames]) => frames)])) {
    checkFrame(frame, count);
    const { instances, pivots } = flattenScene(file, frame, warnings);
    checkLimit(
      (stills.size + 1) * pivots.length,
      FORMAT_LIMITS.sceneNodes,
      'scene nodes, counting every frame',
    );
    const placeOf = (pivot: number): ReadonlyVec3 => pivots[pivot]?.position ?? [0, 0, 0];
    const positions = pivots.map(({ parent, position }) => between(placeOf(parent), position).map(turned));
    if (frame === 0) {
      for (const [index, { name = `part ${index}`, parent }] of pivots.entries())
        parts.push({ name, parent: partOf(parent), rest: restAt(positions[index]) });
    }
    checkLimit(parts.length, FORMAT_LIMITS.modelParts, 'parts');
    const shown = new Set<number>();
    stills.set(frame, { positions, shown });
    for (const instance of instances) {
      const { pivot, shape, transform } = instance;
      const key = [pivot, shapeNumbers.get(shape), transform.axes, transform.signs].join();
      if (!looks.has(key)) {
        const parent = partOf(pivot);
        looks.set(key, parts.length);
        parts.push({ name: `shape ${looks.size - 1}`, parent, rest: restAt([0, 0, 0], frame === 0) });
        checkLimit(parts.length, FORMAT_LIMITS.modelParts, 'parts, counting every frame');
        checkLimit((voxels += shape.voxels.length / 4), FORMAT_LIMITS.voxels, 'voxels, counting every frame');
        await addShape(builder, builder.addJoint(parts.length - 1), file, instance, placeOf(pivot));
      }
      shown.add(looks.get(key)!);
    }
  }
  checkLimit(total * parts.length, FORMAT_LIMITS.sceneNodes, 'keys in its clips');
  const clips = lists.map(([name, frames]): [string, Clip] => [
    name,
    clipOf(
      frames.map((frame) => stills.get(frame)!),
      stills.get(0)!,
      [...looks.values()],
      frameRate,
    ),
  ]);
  return { parts, clips: new Map(clips), joints: builder.joints, pieces: builder.pieces() };
}

async function addShape(
  builder: RigBuilder,
  joint: number,
  file: VoxFile,
  instance: Instance,
  pivot: ReadonlyVec3,
): Promise<void> {
  const { model, min } = joinInstances(file, [instance]);
  const corner = between(pivot, min);
  for (const { positions, normals, colors, indices, block } of await surfacesOf(model)) {
    checkLimit(builder.vertexCount + positions.length / 3, FORMAT_LIMITS.modelVertices, 'vertices');
    builder.add({
      position: positions.toArray().map((value, index) => turned(value + corner[index % 3], index)),
      normal: normals.toArray().map(turned),
      color: colors.toArray(),
      tint: [1, 1, 1, block.color[3] / 255],
      joints: joint,
      triangles: [{ indices: indices.toArray(), texture: undefined }],
      glow: Math.max(...block.light) / 15,
    });
  }
}

/** It has tracks only for what ever leaves the rest pose. */
function clipOf(stills: readonly Still[], rest: Still, looks: readonly number[], frameRate: number): Clip {
  const times = stills.map((_, key) => key / frameRate);
  const track = (part: number, channel: Track['channel'], read: (still: Still) => number[]): Track[] =>
    stills.every((still) => read(still).join() === read(rest).join())
      ? []
      : [{ part, channel, times, values: stills.flatMap(read), interpolation: 'step' }];
  const tracks = [
    ...rest.positions.flatMap((_, pivot) =>
      track(partOf(pivot), 'position', ({ positions }) => positions[pivot]),
    ),
    ...looks.flatMap((part) => track(part, 'visible', ({ shown }) => [Number(shown.has(part))])),
  ];
  return { seconds: stills.length / frameRate, loop: true, tracks };
}

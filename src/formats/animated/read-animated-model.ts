import { checkChoice, checkInteger, checkKeys, checkNumber, describe } from '../../base/check.ts';
import { entriesOf } from '../../geometry/models/clip-definition.ts';
import { boundsOf, Model } from '../../geometry/models/model.ts';
import { rotationOf } from '../../geometry/models/pose.ts';
import type { Rig } from '../../geometry/models/rig.ts';
import { detectFormat, wrongFormat } from '../detect-format.ts';
import { namingFile } from '../format-error.ts';
import { bytesOf, type FileData, nameOf } from '../input.ts';
import type { ReadOptions } from '../reading.ts';
import { Warnings } from '../warnings.ts';
import { readVoxRig } from './vox-rig.ts';

/** What `readAnimatedModel` takes. */
export interface AnimatedModelOptions extends Pick<ReadOptions, 'name' | 'sideFile'> {
  /** In blocks. Default: a metre of glTF is one block, and so are 16 voxels. */
  readonly height?: number;
  /** A turn to the left in radians, for a file whose front is not where its format has it. */
  readonly yaw?: number;
  /** The clips that hold their last pose. All others loop. */
  readonly once?: readonly string[];
  /** .vox: the frames of each clip, from 0. Default: all of them, as `idle`. */
  readonly frames?: Readonly<Record<string, readonly number[]>>;
  /** .vox: frames a second. Default: 8. */
  readonly frameRate?: number;
}

/** What `readAnimatedModel` gives. */
export interface AnimatedModelResult {
  readonly model: Model;
  /** What was left out or changed, as sentences for the user. */
  readonly warnings: readonly string[];
}

const VOXELS_PER_BLOCK = 16;

/**
 * Reads a `.vox` with its parts and frames, or glTF with its nodes, skins and animations, as a `Model` that
 * stands on its origin and faces −z. Rejects with a FormatError for a bad file.
 *
 * @example
 * const { model: deer } = await readAnimatedModel(file, { height: 1.6, frames: { walk: [0, 1, 2, 3] } });
 * world.entities.define('deer', { model: deer });
 */
export async function readAnimatedModel(
  data: FileData,
  options: AnimatedModelOptions = {},
): Promise<AnimatedModelResult> {
  checkOptions(options);
  return namingFile(nameOf(data, options.name), async () => {
    const bytes = await bytesOf(data);
    const format = detectFormat(bytes);
    if (format !== 'vox' && format !== 'gltf' && format !== 'glb')
      throw wrongFormat(bytes, 'a .vox or glTF file');
    const warnings = new Warnings();
    const rig = await (format === 'vox'
      ? readVoxRig(bytes, options.frames, options.frameRate ?? 8, warnings)
      : (await import('./gltf-rig.ts')).readGltfRig(bytes, options.sideFile, warnings));
    if (rig.pieces.length === 0) throw warnings.refusal('It has nothing to draw.');
    const clips = new Map(rig.clips);
    for (const name of options.once ?? [])
      clips.set(checkChoice('A clip in once', name, [...clips.keys()]), { ...clips.get(name)!, loop: false });
    const model = new Model(undefined, stood({ ...rig, clips }, format === 'vox', options));
    return { model, warnings: warnings.list() };
  });
}

/** Sets the pose of the first part, which carries all others. Voxels have no origin of their own to keep. */
function stood(rig: Rig, isVoxels: boolean, { height, yaw = 0 }: AnimatedModelOptions): Rig {
  const withRoot = (position: number[], scale: number): Rig => {
    // glTF faces +z. Voxels were turned as they were read.
    const rest = [...position, ...rotationOf(yaw + (isVoxels ? 0 : Math.PI), 0, 0), scale, scale, scale, 1];
    return { ...rig, parts: rig.parts.with(0, { ...rig.parts[0], rest }) };
  };
  const { min, max } = boundsOf(withRoot([0, 0, 0], 1));
  const scale = height && max[1] > min[1] ? height / (max[1] - min[1]) : isVoxels ? 1 / VOXELS_PER_BLOCK : 1;
  const [x, z] = [0, 2].map((axis) => (isVoxels ? (min[axis] + max[axis]) / 2 : 0));
  return withRoot(
    [x, min[1], z].map((part) => -part * scale),
    scale,
  );
}

function checkOptions(options: AnimatedModelOptions): void {
  checkKeys("readAnimatedModel's options", options, [
    'name',
    'sideFile',
    'height',
    'yaw',
    'once',
    'frames',
    'frameRate',
  ]);
  const { sideFile, height = 1, yaw = 0, once = [], frames = {}, frameRate = 1 } = options;
  checkNumber('height', height, 0.001, 1e6);
  checkNumber('yaw', yaw, -1e6, 1e6);
  checkNumber('frameRate', frameRate, 0.001, 1000);
  if (sideFile !== undefined && typeof sideFile !== 'function')
    throw new TypeError(`sideFile must be a function, but is ${describe(sideFile)}.`);
  if (!Array.isArray(once)) throw new TypeError(`once must be a list of clips, but is ${describe(once)}.`);
  for (const [name, list] of entriesOf('frames', frames)) {
    if (!Array.isArray(list) || list.length === 0)
      throw new TypeError(`frames.${name} must be a list of at least one frame, but is ${describe(list)}.`);
    for (const [index, frame] of list.entries())
      checkInteger(`frames.${name}[${index}]`, frame, 0, 1_000_000);
  }
}

import {
  builtInTexture,
  type Mesh,
  type MeshOptions,
  type ModelBlock,
  type ReadonlyVec3,
  type VoxelMaterial,
  voxelize,
} from 'chunkwright';
import type { Playground } from '../context.ts';
import { formatCount } from '../counts.ts';
import { messageOf } from '../dom.ts';
import { add } from './ground.ts';

export const DRESSINGS = {
  Suggested: 'suggested',
  'Block in hand': 'hand',
  'Plain colours': 'colors',
} as const;
export type Dressing = (typeof DRESSINGS)[keyof typeof DRESSINGS];

/** Every colour becomes a block of the world for good, so a stamp brings few. */
const MAX_STAMP_COLORS = 12;
const FACE_OF_SUB_MESH: Readonly<Record<string, number>> = {
  px: 0,
  nx: 1,
  py: 2,
  ny: 3,
  pz: 4,
  nz: 5,
  top: 2,
  front: 2,
};

/** A mesh, with the name of a block for each sub-mesh. The last serves for the rest, and none means vertex colours. */
export interface DressedMesh {
  readonly mesh: Mesh;
  readonly blocks: readonly string[];
}

function blockIds(
  { engine, selectedBlock }: Playground,
  { mesh, blocks }: DressedMesh,
  dressing: Dressing,
): number[] {
  if (dressing !== 'hand' && blocks.length === 0) return [];
  return mesh.subMeshes.map((_, index) => {
    const name = blocks[index] ?? blocks.at(-1);
    const isSuggested = dressing !== 'hand' && engine.blocks.has(name);
    return isSuggested ? engine.blocks.id(name) : selectedBlock() || 1;
  });
}

/** How the preview is drawn. */
export function lookOf(playground: Playground, dressed: DressedMesh, dressing: Dressing): MeshOptions {
  const states = blockIds(playground, dressed, dressing).map((id) => playground.engine.blocks.get(id));
  const color = states[0]?.color.map((byte) => byte / 255) ?? '#fff';
  if (states.length === 0 || states.some(({ textures }) => !textures)) return { color, texture: undefined };
  const faces = dressed.mesh.subMeshes.map(({ name = 'top' }) => FACE_OF_SUB_MESH[name] ?? 0);
  return { color, texture: states.map(({ textures }, index) => textures![faces[index]]) };
}

function materialsOf(
  playground: Playground,
  dressed: DressedMesh,
  dressing: Dressing,
): VoxelMaterial[] | undefined {
  const ids = blockIds(playground, dressed, dressing);
  if (ids.length === 0) return undefined;
  if (dressing !== 'colors') {
    return ids.map((id): { block: ModelBlock } => ({ block: playground.engine.blocks.get(id).definition }));
  }
  const { color, texture } = lookOf(playground, dressed, dressing);
  return ids.map((_, index) => {
    const source = Array.isArray(texture) ? texture[index] : undefined;
    return { color, texture: typeof source === 'string' ? builtInTexture(source) : source };
  });
}

/** Turns a mesh that lies around `position` into blocks, as one undo step, and ends the tool. */
export function stampMesh(
  playground: Playground,
  dressed: DressedMesh,
  position: ReadonlyVec3,
  { dressing, fill }: { readonly dressing: Dressing; readonly fill: 'surface' | 'solid' },
): void {
  const { engine, notify, useTool } = playground;
  try {
    const materials = materialsOf(playground, dressed, dressing);
    const model = voxelize(dressed.mesh, { align: 'origin', fill, materials, maxColors: MAX_STAMP_COLORS });
    // A shared world tells why it refuses.
    if (!engine.world.stamp(model, add(position, model.origin)) && model.voxelCount > 0) return;
    useTool(undefined);
    notify(`Stamped ${formatCount(model.voxelCount)} blocks. Undo takes them back.`);
  } catch (error) {
    notify(`Nothing was stamped. ${messageOf(error)}`, 'error');
  }
}

import type { BlockMaterials } from '../chunks/block-materials.ts';
import type { Frame } from '../frame.ts';
import type { Drawing } from '../gpu/drawing.ts';
import type { Viewpoint } from '../gpu/frame-bindings.ts';
import type { FrameCommands } from '../gpu/frame-commands.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Pipelines } from '../gpu/pipelines.ts';

/** What a renderer lends to an effect. Memory that is taken from `gpu` is counted, and pictures wait for `pipelines`. */
export interface EffectTools {
  readonly gpu: Gpu;
  readonly pipelines: Pipelines;
  readonly materials: BlockMaterials;
}

/** The part of an effect that lives on one device. */
export interface EffectPass {
  /** Whether the same `Frame` would now give another picture. */
  readonly isStale: boolean;
  /** Uploads, and records compute passes, before anything is drawn. */
  update(frame: Frame, commands: FrameCommands, viewpoint: Viewpoint): void;
  /** Blends over the world, its water and its meshes. */
  draw(drawing: Drawing): void;
  dispose(): void;
}

/** An addition to the picture that an app pays for only if it imports it. It holds no GPU objects itself. */
export interface Effect {
  /** Changes the light and the air. */
  alter?(frame: Frame): Frame;
  /** Called once for each device. */
  createPass(tools: EffectTools): EffectPass;
}

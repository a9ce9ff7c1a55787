import type { ReadonlyVec3 } from '../base/space.ts';
import type { WorldOptions } from '../world/open-world.ts';
import type { World } from '../world/world.ts';
import type { WorldEvents } from '../world/world-types.ts';
import type { StageTimes } from './jobs/job.ts';
import type { Settings } from './settings.ts';
import type { ChunkEvents } from './streaming/stream-host.ts';

/** Settings that are given here win over those saved with the world. */
export interface EngineOptions extends Partial<Settings>, Omit<WorldOptions, 'id'> {
  /** Give it its size in CSS; the engine follows it. */
  readonly canvas: HTMLCanvasElement;
  /**
   * An open world, which other engines may show too and which `dispose` leaves open. Or the id of a world,
   * which is made if it does not exist. Default: the world opened last.
   */
  readonly world?: World | string;
  /** Where the app serves a copy of `chunkwright/worker`, for a security policy that forbids `blob:` workers. */
  readonly workerUrl?: string | URL;
  /** From 0 to 16. Default: one less than the cores, but from 2 to 8; 2 on a phone or tablet. With 0 the main thread does the work. */
  readonly workers?: number;
  /** Bytes for render targets, geometry, blocks and light; the view shrinks to fit. Default: 768 MiB, or 256 on a phone or tablet. */
  readonly memoryBudget?: number;
}

export interface EngineEvents extends ChunkEvents, Omit<WorldEvents, 'beforeEdit' | 'patch'> {
  /** Sixty times a second, whatever the frame rate. */
  tick: { readonly seconds: number };
  /** Once for each animation frame, before drawing. `blend`, from 0 to 1, is the way to the next tick. */
  frame: { readonly seconds: number; readonly blend: number };
  /** The GPU has finished a picture. */
  drawn: { readonly frameTime: number };
  teleport: { readonly position: ReadonlyVec3 };
  settingsChanged: Settings;
  dispose: undefined;
}

/** Times are in milliseconds. */
export interface EngineStats {
  /** Chunks that have faces, near and far. */
  readonly chunks: number;
  readonly quads: number;
  /** The quads that culling left in the last frame. */
  readonly drawnQuads: number;
  readonly drawCalls: number;
  /** The used part of the shared buffer, its capacity, and all GPU memory. */
  readonly geometryBytes: number;
  readonly bufferBytes: number;
  readonly gpuBytes: number;
  /** The part of it that frames are drawn into, shadow maps included. */
  readonly targetBytes: number;
  /** The blocks in memory, and what they and their light take. */
  readonly loadedVoxels: number;
  readonly voxelBytes: number;
  /** Less than the setting, if the view had to shrink. */
  readonly viewDistance: number;
  /** What is drawn while the frame rate is held: a factor on each side of the picture, and the quality. */
  readonly resolution: number;
  readonly quality: Settings['quality'];
  /** Cubes of 32³ cells that still need building, and how much of the view is there, from 0 to 1. */
  readonly pending: number;
  readonly progress: number;
  readonly frames: number;
  /** Cubes of terrain generated since the world opened, and how many of them by the compute shader. */
  readonly volumes: { readonly all: number; readonly shader: number };
  /** Chunks meshed since the world opened, and the mean time for one. */
  readonly meshedChunks: number;
  readonly meshTime: number;
  /** From starting the last frame until the GPU finished it. */
  readonly frameTime: number;
  /** The main thread's work in the last frame that was drawn. */
  readonly mainThreadTime: number;
  /** The main thread's work on streaming since the frame before. */
  readonly streamingTime: number;
  /** Added up over all threads since the world opened. */
  readonly stageTimes: Readonly<StageTimes>;
  /** With the setting `measurePasses`, where the device can. */
  readonly passTimes: Readonly<Record<string, number>> | undefined;
}

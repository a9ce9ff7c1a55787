import type { BlockState } from '../blocks/block-state.ts';
import type { Camera } from './scene/camera.ts';

export const QUALITIES = ['low', 'medium', 'high'] as const;
export type Quality = (typeof QUALITIES)[number];

export const VIEWS = ['shaded', 'wireframe', 'normals', 'uv'] as const;
export type View = (typeof VIEWS)[number];

/** Everything that one picture depends on, besides the chunks and the scene. */
export interface Frame {
  readonly camera: Camera;
  /** The clock of water and clouds. */
  readonly seconds: number;
  /** 0 is midnight, 0.25 sunrise and 0.5 noon. */
  readonly timeOfDay: number;
  /** The radius around `camera.position` at which the world has faded into the sky. */
  readonly viewDistance: number;
  readonly seaLevel?: number;
  /** The fluid that the eye is in. */
  readonly fluid?: BlockState;
  /** The sky light at the eye, from 0 to 1. Fog is dark where it is 0. */
  readonly skyExposure: number;
  /** The 16-bit light of a cell, which lights meshes. Without it they stand in full sky light. */
  readonly lightAt?: (x: number, y: number, z: number) => number;
  /** Whether a cell is dark only because it is an opaque cube. */
  readonly isOpaqueAt?: (x: number, y: number, z: number) => boolean;
  readonly quality: Quality;
  /** The most pixels to draw, and a factor on each side of the picture after that. */
  readonly maxPixels: number;
  readonly resolution: number;
  readonly view: View;
  /** The size of the chunks whose borders are shown, or 0. */
  readonly chunkBorders: number;
  readonly occlusionCulling: boolean;
  readonly measurePasses: boolean;
}

export interface Preset {
  readonly samples: 1 | 4;
  /** The radius that each shadow cascade covers, in blocks. */
  readonly cascades: readonly number[];
  readonly shadowSize: number;
  readonly maxPixels: number;
  /** Smooth texture filtering, lit clouds, finer waves. */
  readonly fine: boolean;
}

export const PRESETS: Readonly<Record<Quality, Preset>> = {
  low: { samples: 1, cascades: [], shadowSize: 1, maxPixels: 1920 * 1080, fine: false },
  medium: { samples: 4, cascades: [24, 110], shadowSize: 1536, maxPixels: 2560 * 1440, fine: true },
  high: { samples: 4, cascades: [20, 72, 280], shadowSize: 2048, maxPixels: 3840 * 2160, fine: true },
};

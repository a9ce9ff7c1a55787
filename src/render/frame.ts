import type { BlockState } from '../blocks/block-state.ts';
import type { Camera } from './scene/camera.ts';
import type { Daylight } from './scene/daylight.ts';

export const QUALITIES = ['low', 'medium', 'high'] as const;
export type Quality = (typeof QUALITIES)[number];

export const VIEWS = ['shaded', 'wireframe', 'normals', 'uv'] as const;
export type View = (typeof VIEWS)[number];

/** The wind of a clear day. */
export const BREEZE = 0.4;

/** Everything that one picture depends on, besides the chunks and the scene. */
export interface Frame {
  readonly camera: Camera;
  /** The clock of water and clouds. */
  readonly seconds: number;
  /** 0 is midnight, 0.25 sunrise and 0.5 noon. */
  readonly timeOfDay: number;
  /** How hard plants are blown, from 0 to 1. */
  readonly wind: number;
  /** Without it, the sky is clear. */
  readonly weather?: {
    /** Stands in for the light of the time of day. */
    readonly daylight: Daylight;
    /** From 0 to 1: how far the clouds have closed, and how white the open ground is. */
    readonly overcast: number;
    readonly frost: number;
    /** The share of what one sees that each block of mist takes. */
    readonly mist: number;
  };
  /** The radius around `camera.position` at which the world has faded into the sky. */
  readonly viewDistance: number;
  readonly seaLevel?: number;
  /** The fluid that the eye is in. */
  readonly fluid?: BlockState;
  /** The sky light at the eye, from 0 to 1. Fog is dark where it is 0. */
  readonly skyExposure: number;
  /** The 16-bit light of a cell, which lights meshes. Without it they stand in full sky light. */
  readonly lightAt?: (x: number, y: number, z: number) => number;
  /** While this stays the same, so do the answers of `lightAt`. */
  readonly lightVersion?: number;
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
  /** The radius that each shadow cascade covers, in blocks. The last reaches as far as the view. */
  readonly cascades: readonly number[];
  readonly shadowSize: number;
  /** At how many points water looks along a mirrored ray for land. */
  readonly mirrorSteps: number;
  readonly maxPixels: number;
  /** Smooth texture filtering, lit clouds, finer waves. */
  readonly fine: boolean;
}

export const PRESETS: Readonly<Record<Quality, Preset>> = {
  low: { samples: 1, cascades: [], shadowSize: 1, mirrorSteps: 0, maxPixels: 1920 * 1080, fine: false },
  medium: {
    samples: 4,
    cascades: [20, 96, Infinity],
    shadowSize: 1216,
    mirrorSteps: 18,
    maxPixels: 2560 * 1440,
    fine: true,
  },
  high: {
    samples: 4,
    cascades: [18, 60, 220, 900, Infinity],
    shadowSize: 1664,
    mirrorSteps: 32,
    maxPixels: 3840 * 2160,
    fine: true,
  },
};

import type { Viewpoint } from './frame-bindings.ts';

/** What the CPU counts while it records a frame. */
export interface Tally {
  calls: number;
  /** Of chunks that are drawn from vertices; the GPU counts the packed ones. */
  quads: number;
}

/** An open render pass with bind group 0 set. */
export interface Drawing {
  readonly pass: GPURenderPassEncoder;
  readonly viewpoint: Viewpoint;
  readonly tally: Tally;
}

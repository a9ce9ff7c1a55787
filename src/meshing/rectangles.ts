import type { Box } from '../base/space.ts';
import { HEIGHT_AXIS, WIDTH_AXIS } from './face-record.ts';

/** A part of a cell's face, measured along that face's width and height axes. */
export interface Rectangle {
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
  readonly top: number;
}

/** Turning a box rounds its sides, so lengths closer than this count as equal. */
export const SLIVER = 1e-9;

export function outlineOf({ min, max }: Box, face: number): Rectangle {
  const [across, up] = [WIDTH_AXIS[face], HEIGHT_AXIS[face]];
  return { left: min[across], right: max[across], bottom: min[up], top: max[up] };
}

function hasArea({ left, right, bottom, top }: Rectangle): boolean {
  return right - left > SLIVER && top - bottom > SLIVER;
}

function cutOut(whole: Rectangle, hole: Rectangle): Rectangle[] {
  const left = Math.max(whole.left, hole.left);
  const right = Math.min(whole.right, hole.right);
  const bottom = Math.max(whole.bottom, hole.bottom);
  const top = Math.min(whole.top, hole.top);
  if (!hasArea({ left, right, bottom, top })) return [whole];
  return [
    { ...whole, top: bottom },
    { ...whole, bottom: top },
    { left: whole.left, right: left, bottom, top },
    { left: right, right: whole.right, bottom, top },
  ].filter(hasArea);
}

/** What the holes leave of a rectangle. */
export function subtract(whole: Rectangle, holes: readonly Rectangle[]): Rectangle[] {
  return holes.reduce((pieces, hole) => pieces.flatMap((piece) => cutOut(piece, hole)), [whole]);
}

/** Whether the boxes, in the cell across `face`, cover all of a rectangle on that face. */
export function isCovered(rectangle: Rectangle, face: number, boxes: readonly Box[]): boolean {
  const touching = boxes.filter(({ min, max }) => (face & 1 ? max[face >> 1] === 1 : min[face >> 1] === 0));
  const outlines = touching.map((box) => outlineOf(box, face));
  return subtract(rectangle, outlines).length === 0;
}

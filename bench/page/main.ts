import { createTerrainGenerator, Engine } from 'chunkwright';
import { loadWithoutDrawing } from './without-drawing.ts';
import { FrameBudget } from '../../src/engine/streaming/frame-budget.ts';

const canvas = document.querySelector('canvas');
const start = async (options) => (window.engine = await Engine.create({ canvas, store: false, ...options }));

/** Puts each frame's start, and each slice of streaming, into the browser's trace. */
function markStreaming() {
  const { renew, slice } = FrameBudget.prototype;
  FrameBudget.prototype.renew = function (isHurried) {
    performance.mark('frame');
    renew.call(this, isHurried);
  };
  FrameBudget.prototype.slice = function (work) {
    performance.mark('begin');
    slice.call(this, work);
    performance.mark('end');
  };
}

const loadFormats = () => import('chunkwright/formats');
// On demand, so that three.js weighs on no other suite's memory.
const moveObjects = async (count) => (await import('./moving-objects.ts')).moveObjects(count);

Object.assign(window, { start, loadFormats, moveObjects });
Object.assign(window, { createTerrainGenerator, markStreaming, loadWithoutDrawing });

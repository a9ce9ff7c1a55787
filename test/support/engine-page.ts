// Runs in the page: `load('/test/support/engine-page.ts')` gives the library, and `start` a small, still engine.
import { Engine } from 'chunkwright';

export * from 'chunkwright';

export async function start(options = {}) {
  const canvas = document.querySelector('canvas');
  window.engine = await Engine.create({ canvas, store: false, viewDistance: 32, animate: false, ...options });
  return window.engine;
}

/** A checksum of the blocks within 24 of the camera. */
export function checksum({ world, camera }) {
  const [left, bottom, back] = camera.position.map((part) => Math.floor(part) - 24);
  let sum = 0;
  for (let index = 0; index < 48 ** 3; index++) {
    const id = world.getBlock(
      left + (index % 48),
      bottom + Math.floor(index / 48 ** 2),
      back + (Math.floor(index / 48) % 48),
    );
    sum = (Math.imul(sum, 31) + id) | 0;
  }
  return sum;
}

/** Keeps a list of the workers that are running. */
export function watchWorkers() {
  const running = new Set();
  window.Worker = class extends Worker {
    constructor(...parts) {
      super(...parts);
      running.add(this);
    }
    terminate() {
      running.delete(this);
      super.terminate();
    }
  };
  return running;
}

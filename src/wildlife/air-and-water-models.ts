import { Model } from '../geometry/models/model.ts';
import { box, eyes, flap, INK, pair, sides, UNIT, WHITE } from './anatomy.ts';

const ORANGE = '#f5a028';

export function duck(isGrown: boolean): Model {
  const [back, breast, head, wing] = isGrown
    ? ['#d9d2c4', '#8a5436', '#1f8a5a', '#8d7b68']
    : ['#ffdc55', '#ffe680', '#ffdc55', '#f2c53d'];
  const wag = { yaw: [0.4, -0.4, 0.4, -0.4, 0, 0, 0, 0] };
  return new Model({
    parts: {
      root: { scale: isGrown ? UNIT : UNIT / 2 },
      body: {
        parent: 'root',
        position: [0, 4, 0],
        boxes: [
          box(back, [5.6, 4.4, 8], [0, 0.6, 0.4]),
          box(breast, [5, 4, 2], [0, 0.7, -4]),
          ...pair(wing, [0.8, 2.6, 5.6], [3, 1.4, 1]),
          ...pair(ORANGE, [1.6, 2.4, 2], [1.4, -2.8, 0]),
        ],
      },
      head: {
        parent: 'body',
        position: [0, 2.4, -3.2],
        scale: isGrown ? 1 : 1.3,
        boxes: [
          box(isGrown ? WHITE : head, [2.8, 1.4, 2.8], [0, 0.6, 0]),
          box(head, [3.8, 3.8, 4], [0, 3, -0.3]),
          box(ORANGE, [2.6, 1, 2.4], [0, 2.1, -3.4]),
          ...eyes(0.9, [1.9, 3.5, -2.3]),
        ],
      },
      tail: {
        parent: 'body',
        position: [0, 2, 4],
        pitch: -0.6,
        boxes: [box(wing, [3.4, 1.2, 3], [0, 0, 1.2])],
      },
    },
    clips: {
      walk: { seconds: 0.8, tracks: { body: { roll: [0.06, -0.06] }, head: { pitch: [0.1, -0.1] } } },
      feed: { seconds: 3, tracks: { body: { pitch: [0, -1.5, -1.4, -1.5, 0, 0] }, tail: wag } },
      look: { seconds: 4, tracks: { head: { yaw: [0, 0.8, 0.8, -0.7, -0.7] }, tail: wag } },
    },
  });
}

export function fish(skin: string, stripe: string): Model {
  return new Model({
    parts: {
      body: {
        scale: UNIT,
        position: [0, 2.5 * UNIT, 0],
        // Deep water would hide its colours.
        glow: 0.2,
        boxes: [
          box(skin, [2.8, 4, 7], [0, 0, 0]),
          box(skin, [2.2, 2.6, 1.4], [0, -0.2, -4]),
          box(stripe, [3, 4.2, 1.4], [0, 0, -0.8]),
          box(stripe, [3, 4.2, 0.9], [0, 0, 2]),
          box(skin, [0.5, 1.6, 3.6], [0, 2.7, 0.4]),
          ...pair(stripe, [2, 0.4, 1.6], [2.2, -1, -0.8]),
          ...eyes(0.9, [1.4, 0.7, -3.5]),
        ],
      },
      tail: {
        parent: 'body',
        position: [0, 0, 3.3],
        glow: 0.2,
        boxes: [box(skin, [1.4, 2, 2], [0, 0, 1]), box(stripe, [0.7, 4.6, 2.2], [0, 0, 2.9])],
      },
    },
    clips: { fly: { seconds: 0.55, tracks: { body: { yaw: [0.14, -0.14] }, tail: { yaw: [-0.6, 0.6] } } } },
  });
}

/** It beats its wings a few times, and glides. */
export function bird(back: string, breast: string, tips: string, scale: number): Model {
  const beats = [0.9, -0.6, 0.9, -0.6, 0.9, -0.6, 0.9, -0.6, 0.2, 0.15, 0.2, 0.15, 0.2, 0.1];
  return new Model({
    parts: {
      body: {
        scale: scale * UNIT,
        position: [0, 2 * UNIT, 0],
        boxes: [
          box(back, [3.2, 2.4, 6], [0, 0.4, 0]),
          box(breast, [2.8, 2, 5], [0, -0.7, -0.8]),
          box(back, [2.9, 2.8, 2.8], [0, 1.1, -3.9]),
          box(ORANGE, [0.9, 0.8, 1.6], [0, 0.8, -6]),
          box(tips, [3, 0.5, 3.6], [0, 0.8, 4.6]),
          ...eyes(0.7, [1.45, 1.5, -5.3]),
        ],
      },
      ...sides('Wing', {
        parent: 'body',
        position: [1.4, 1, -0.6],
        boxes: [box(back, [4, 0.5, 4], [2, 0, 0])],
      }),
      leftTip: { parent: 'leftWing', position: [-4, 0, 0], boxes: [box(tips, [4, 0.4, 2.8], [-2, 0, 0.4])] },
      rightTip: { parent: 'rightWing', position: [4, 0, 0], boxes: [box(tips, [4, 0.4, 2.8], [2, 0, 0.4])] },
    },
    clips: {
      fly: {
        seconds: 1.7 * scale,
        tracks: {
          ...flap('Wing', beats),
          ...flap(
            'Tip',
            beats.map((angle) => angle / 2 - 0.25),
          ),
        },
      },
    },
  });
}

export function butterfly(color: string): Model {
  return new Model({
    parts: {
      body: { scale: UNIT, pitch: 0.4, boxes: [box(INK, [0.6, 0.6, 3], [0, 0, 0])] },
      ...sides('Wing', {
        parent: 'body',
        glow: 0.1,
        boxes: [
          box(color, [3, 0.15, 2.4], [1.7, 0, -1]),
          box(color, [2, 0.15, 1.8], [1.2, 0, 1.1]),
          box(WHITE, [0.8, 0.25, 0.8], [2.3, 0, -1.3]),
        ],
      }),
    },
    clips: {
      fly: {
        seconds: 0.26,
        tracks: {
          ...flap('Wing', [1.25, -0.2]),
          body: { position: [0, 0.04].map((y) => [0, y, 0] as const) },
        },
      },
    },
  });
}

export function firefly(): Model {
  return new Model({
    parts: { light: { scale: UNIT, glow: 1, boxes: [box('#b4f028', [1.3, 1.3, 1.3], [0, 0, 0])] } },
    clips: { fly: { seconds: 2.6, tracks: { light: { scale: [1, 1.3, 1, 0.25, 0.25] } } } },
  });
}

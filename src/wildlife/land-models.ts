import { Model, type PartDefinition } from '../geometry/models/model.ts';
import { box, eyes, flap, INK, pair, quadruped, sides, UNIT, WHITE } from './anatomy.ts';

const PINK = '#eba9a4';

export function sheep(scale: number): Model {
  const [wool, curl, face] = ['#f6f1e4', '#fffdf6', '#c99f7c'];
  return quadruped({
    scale,
    leg: { size: [2.4, 5.5, 2.4], x: 3.2, z: 4.6, color: face, foot: '#4b3b33' },
    body: [
      box(wool, [11, 9, 15], [0, 4, 0]),
      box(wool, [8.5, 11, 12], [0, 4.3, 0]),
      box(wool, [12.6, 6.5, 12], [0, 4, 0]),
      box(wool, [8, 6.5, 16.6], [0, 4, 0]),
      ...[-4.4, 0.2, 4.6].flatMap((z, index) => [
        ...pair(curl, [3, 3, 3], [5.4, index % 2 ? 2.4 : 6.6, z]),
        box(curl, [3.4, 3, 3], [index % 2 ? 2 : -1.6, 9, z]),
      ]),
    ],
    head: {
      position: [0, 6, -7],
      // The young have large heads.
      scale: scale ** -0.5,
      boxes: [
        box(face, [6, 6, 6], [0, 1.5, -3.5]),
        box('#e3c4a5', [3.8, 2.8, 1.6], [0, 0, -7]),
        box(PINK, [1.6, 0.9, 0.4], [0, 0.8, -7.8]),
        box(wool, [7, 2.6, 5.6], [0, 4.9, -3]),
        box(wool, [3.4, 1.6, 2], [0, 4.6, -6]),
        ...eyes(1.2, [3, 2.4, -6.5]),
      ],
    },
    ear: { position: [3, 3, -2.6], roll: -0.4, boxes: [box(face, [3, 1.5, 0.9], [1.5, 0, 0])] },
    tail: { position: [0, 6.5, 8], boxes: [box(wool, [2.6, 3.4, 2.2], [0, -1, 1])] },
    stoop: 1.15,
  });
}

export function deer(isGrown: boolean): Model {
  const [coat, cream, horn] = [isGrown ? '#b06f3c' : '#c9874a', '#f1dfc0', '#e4d2ac'];
  const antlers = [
    ...pair(horn, [0.8, 5, 0.8], [1.5, 13, -2.2]),
    ...pair(horn, [3.4, 0.8, 0.8], [3, 14, -2.2]),
    ...pair(horn, [0.8, 4, 0.8], [4.4, 16, -2.2]),
    ...pair(horn, [0.7, 0.7, 2.4], [1.5, 12.6, -3.6]),
  ];
  const spots = [-4, -1, 2, 5].flatMap((z, index) =>
    pair(cream, [1, 1, 1], [3.1, 5.4 - (index % 2) * 1.6, z]),
  );
  return quadruped({
    scale: isGrown ? 1 : 0.62,
    leg: { size: [1.7, 10.5, 1.9], x: 2.3, z: 5.6, color: '#96592f', foot: '#33261f' },
    body: [box(coat, [7, 7, 15], [0, 3.3, 0]), box(cream, [5, 4.5, 15.4], [0, 1.8, 0]), ...spots],
    head: {
      position: [0, 4, -6],
      scale: isGrown ? 1 : 1.2,
      boxes: [
        box(coat, [3.6, 8, 3.8], [0, 3.4, -1]),
        box(cream, [2.4, 5.5, 0.4], [0, 3, -3]),
        box(coat, [5, 4.6, 5.4], [0, 8.6, -2.4]),
        box(cream, [2.8, 2.3, 2.8], [0, 7.6, -6.4]),
        box(INK, [1.7, 1.1, 0.8], [0, 8.4, -7.7]),
        ...eyes(1.2, [2.5, 9.3, -5.1]),
        ...(isGrown ? antlers : []),
      ],
    },
    ear: {
      position: [2.3, 10, -1],
      roll: 0.5,
      boxes: [box(coat, [3.4, 1.9, 0.7], [1.7, 0, 0]), box(PINK, [2.2, 1, 0.2], [1.8, 0, -0.4])],
    },
    tail: { position: [0, 5.6, 7.5], pitch: 0.6, boxes: [box(WHITE, [2.2, 3, 1.4], [0, 1, 0.4])] },
    stoop: 1.6,
  });
}

export function fox(coat: string, socks: string, ear: number): Model {
  return quadruped({
    leg: { size: [1.6, 4, 1.6], x: 1.6, z: 3.4, color: socks, foot: socks },
    body: [box(coat, [5.2, 4.8, 10], [0, 2.2, 0]), box(WHITE, [3.8, 3.4, 3], [0, 1.3, -3.8])],
    head: {
      position: [0, 3.6, -4.6],
      boxes: [
        box(coat, [6.4, 5, 4.8], [0, 1.6, -2.2]),
        box(WHITE, [7.2, 1.9, 4], [0, -0.1, -2.7]),
        box(WHITE, [2.6, 1.9, 2.6], [0, 0.1, -5.8]),
        box(INK, [1.2, 0.9, 0.8], [0, 0.8, -7]),
        ...eyes(1.1, [2.7, 2, -4.6]),
      ],
    },
    ear: {
      position: [2, 4, -1.6],
      scale: ear,
      roll: 0.5 - ear / 2,
      boxes: [
        box(coat, [2.1, 1.8, 1], [0, 0.8, 0]),
        box(socks, [1.2, 1, 0.9], [0.2, 2.1, 0]),
        box(PINK, [1.1, 1.2, 0.2], [0, 0.8, -0.55]),
      ],
    },
    tail: {
      position: [0, 3.4, 4.6],
      pitch: 0.25,
      boxes: [box(coat, [3.4, 3.4, 6], [0, 0, 3.6]), box(WHITE, [2.7, 2.7, 2.4], [0, 0, 7.7])],
    },
    stoop: 0.7,
  });
}

export function rabbit(fur: string): Model {
  return quadruped({
    leg: { size: [1.4, 1.6, 2], x: 1.6, z: 1.9, color: fur, foot: WHITE },
    body: [box(fur, [4.8, 4.4, 6.6], [0, 1.8, 0]), box(fur, [5.8, 3.4, 3.4], [0, 1, 1.5])],
    head: {
      position: [0, 3.4, -2.6],
      boxes: [
        box(fur, [4.4, 4, 4], [0, 1.3, -1.5]),
        box(WHITE, [2.6, 1.5, 0.8], [0, 0.2, -3.7]),
        box(PINK, [0.9, 0.7, 0.4], [0, 0.9, -4.05]),
        ...eyes(1, [2.2, 1.8, -3.5]),
      ],
    },
    ear: {
      position: [1.1, 3.2, -0.6],
      roll: -0.15,
      boxes: [box(fur, [1.6, 4.8, 0.8], [0, 2.3, 0]), box(PINK, [0.8, 3.4, 0.2], [0, 2.4, -0.45])],
    },
    tail: { position: [0, 2, 3.3], boxes: [box(WHITE, [2.2, 2.2, 2], [0, 0, 0.8])] },
    stoop: 0.6,
    hops: true,
  });
}

export function camel(): Model {
  const [coat, dark] = ['#bd8a4e', '#8f6236'];
  return quadruped({
    leg: { size: [2.6, 14, 2.8], x: 3.2, z: 7, color: coat, foot: dark },
    body: [
      box(coat, [10, 9, 20], [0, 4, 0]),
      ...[-4.4, 4.4].flatMap((z) => [
        box(coat, [7, 4, 6.4], [0, 10, z]),
        box(dark, [4.6, 2, 4.2], [0, 13, z]),
      ]),
    ],
    head: {
      position: [0, 3.5, -9],
      boxes: [
        box(coat, [4.4, 4.6, 8], [0, 0, -3.5]),
        box(coat, [4.2, 10, 4.2], [0, 5, -6]),
        box(dark, [3.2, 7, 1.6], [0, 0.8, -8]),
        box(coat, [5.6, 5, 6], [0, 11.5, -6.6]),
        box('#e2c08d', [4.4, 3.4, 3.6], [0, 10.6, -11.2]),
        box(dark, [3, 1.2, 3.4], [0, 14.4, -6.4]),
        ...pair(INK, [0.7, 0.5, 0.3], [1, 11.5, -13]),
        ...eyes(1.2, [2.8, 12.8, -9.6]),
      ],
    },
    ear: { position: [2.8, 13, -4.6], roll: 0.4, boxes: [box(dark, [1.8, 1.2, 0.8], [0.8, 0, 0])] },
    tail: {
      position: [0, 7, 10],
      pitch: -0.2,
      boxes: [box(coat, [1.2, 6, 1.2], [0, -3, 0.4]), box(dark, [1.8, 2.6, 1.8], [0, -7, 0.4])],
    },
    stoop: 0.9,
  });
}

/** It goes sideways, so its face is towards +x. */
export function crab(): Model {
  const [shell, pale] = ['#e5533a', '#f79a72'];
  const legs: PartDefinition = {
    parent: 'body',
    position: [2.6, 0.3, 0],
    roll: -0.6,
    boxes: [-1.2, 0.2, 1.6].map((z) => box(pale, [3.2, 0.7, 0.7], [1.5, 0, z])),
  };
  const claw: PartDefinition = {
    parent: 'body',
    position: [2.6, 0.8, -2],
    boxes: [box(shell, [2.4, 1.5, 2.8], [0.9, 0.9, -1.4]), box(pale, [1.7, 0.7, 2.4], [0.9, -0.5, -1.3])],
  };
  return new Model({
    parts: {
      body: {
        scale: UNIT,
        position: [0, 1.6 * UNIT, 0],
        yaw: -Math.PI / 2,
        boxes: [
          box(shell, [6, 2.2, 4.6], [0, 1.2, 0]),
          box(pale, [5, 0.8, 4], [0, 0, 0]),
          ...pair(WHITE, [1.1, 1.9, 1.1], [1.1, 3.1, -1.5]),
          ...pair(INK, [0.7, 0.8, 0.4], [1.1, 3.4, -2]),
        ],
      },
      ...sides('Legs', legs),
      ...sides('Claw', claw),
    },
    clips: {
      walk: {
        seconds: 0.25,
        speed: 0.8,
        tracks: { ...flap('Legs', [0.3, -0.2]), body: { roll: [0.05, -0.05] } },
      },
      feed: { seconds: 0.9, tracks: { leftClaw: { pitch: [-0.4, 0.5] }, rightClaw: { pitch: [0.5, -0.4] } } },
      look: { seconds: 1.6, tracks: { rightClaw: { pitch: [0, 1.3, 0.9, 1.3, 0, 0] } } },
    },
  });
}

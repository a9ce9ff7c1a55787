import { createIcosphere, Model } from 'chunkwright';

function slime(scale, color) {
  const mark = (x, y, size, color) => ({ center: [x, y, -0.5], size, color });
  const eye = (x) => [mark(x, 0.58, [0.24, 0.26, 0.04], '#fff'), mark(x, 0.55, [0.12, 0.16, 0.08], '#213')];
  const jelly = { center: [0, 0.45, 0], size: [1, 0.9, 1], color, texture: 'ice' };
  const boxes = [jelly, ...eye(-0.24), ...eye(0.24), mark(0, 0.26, [0.3, 0.1, 0.04], '#213')];
  const hop = { position: [0, 0.5].map((y) => [0, y, 0]), scale: [0.75, 1.15].map((y) => [2 - y, y, 2 - y]) };
  const walk = { seconds: 0.5, tracks: { body: hop } };
  return new Model({ parts: { body: { boxes, scale, glow: 0.1 } }, clips: { walk } });
}

function jewel(radius, color) {
  const mesh = createIcosphere({ radius, subdivisions: 0 }).computeNormals({ flat: true });
  const body = { mesh, position: [0, 2 * radius, 0], scale: [1, 1.4, 1], color, glow: 0.2 };
  const idle = { seconds: 2, tracks: { body: { yaw: [0, 2 * Math.PI], times: [0, 2], ease: 'linear' } } };
  return new Model({ parts: { body }, clips: { idle } });
}

export const models = {
  slime: slime(1.2, '#c46bff'),
  slimeling: slime(0.65, '#ff7ab8'),
  spark: { mesh: createIcosphere({ radius: 0.08 }), color: '#fb3', glow: 1 },
  gem: jewel(0.25, '#2cf'),
  heart: jewel(0.3, '#f33'),
  keep: jewel(1, '#2cf'),
};

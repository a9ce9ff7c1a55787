import { readFileSync } from 'node:fs';

/** For each step of the tutorial, the files that it writes, by their names. */
export const tutorialSteps = () =>
  readFileSync('docs/tutorial.md', 'utf8')
    .split(/^## \d/m)
    .slice(1)
    .map((step) =>
      Object.fromEntries(
        Array.from(step.matchAll(/^`([\w/.]+)`:\n\n```\w+\n([^]*?)^```/gm), ([, name, text]) => [name, text]),
      ),
    );

/**
 * Where a player who wants to win looks: at a slime that is near, else at a gem, else at any slime, and with ten
 * gems on the way to the chest. It runs in Node and in a page, so it uses nothing from outside.
 */
export function aimOf({ entities }, [x, y, z]) {
  const nearest = (radius, ...types) =>
    entities.near([x, y, z], radius).find(({ type }) => types.includes(type));
  const target =
    nearest(99, 'keep').data.gems < 10 &&
    (nearest(6, 'slime', 'slimeling') ?? nearest(40, 'gem', 'heart') ?? nearest(40, 'slime', 'slimeling'));
  if (target) return target.position.with(1, target.position[1] + 0.6);
  if (nearest(99, 'keep').data.gems < 10) return [0.5, 2, 14];
  if (Math.abs(x - 0.5) < 1 && z > -3 && z < 8) return z > 3.2 ? [0.5, 2, 3] : [0.5, 1.4, -1.5];
  return z > 5.5 ? [0.5, 2, 7] : [x > 0 ? 7 : -6, 2, Math.abs(x - 0.5) > 5.5 ? 7 : z];
}

/** The unit vector from one point to another. */
export function directionTo(target, from) {
  const way = target.map((part, axis) => part - from[axis]);
  return way.map((part) => part / Math.hypot(...way));
}

import { expect, test } from 'vitest';
import { HeldButtons } from '../../../src/controls/input.ts';

const activeTicks = (held) => Array.from({ length: 60 }, () => held.take('a')).filter(Boolean).length;

test.each([
  [0, 3],
  [100, 6],
  [5000, 15],
])('a press of %i ms between two ticks acts for %i ticks', (milliseconds, ticks) => {
  const held = new HeldButtons();
  held.press('a', 1000);
  held.release('a', 1000 + milliseconds);
  expect(activeTicks(held)).toBe(ticks);
});

test('a press that a tick has seen ends with its release', () => {
  const held = new HeldButtons();
  held.press('a', 0);
  expect(activeTicks(held)).toBe(60);
  held.release('a', 1000);
  expect(activeTicks(held)).toBe(0);
});

import { expect, onTestFinished, test, vi } from 'vitest';
import { Gamepads } from '../../../src/controls/gamepad.ts';

/** The commands and the steering that come from a device with every button and stick pushed. */
function effectsOf(mapping) {
  const pad = { mapping, axes: [1, 1, 1, 1], buttons: Array(20).fill({ pressed: true }) };
  vi.stubGlobal('navigator', { getGamepads: () => [null, pad] });
  onTestFinished(() => vi.unstubAllGlobals());
  const commands = [];
  const steering = { right: 0, forward: 0, rise: 0, sprint: false };
  const pads = new Gamepads(new Proxy({}, { get: (_, name) => () => commands.push(name) }));
  pads.poll(1 / 60);
  pads.steer(steering);
  return { commands, steering };
}

test('only devices with the standard mapping do anything', () => {
  expect(effectsOf('standard').commands).toContain('edit');
  expect(effectsOf('')).toEqual({ commands: [], steering: { right: 0, forward: 0, rise: 0, sprint: false } });
});

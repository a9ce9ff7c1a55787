import { expect, test } from 'vitest';
import { adviceFor } from '../../../src/playground/failure.ts';

const CHROME = 'AppleWebKit/537.36 (KHTML, like Gecko) Chrome/143.0.0.0 Safari/537.36';
const SAFARI = 'AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.5 Safari/605.1.15';
const FIREFOX = 'Gecko/20100101 Firefox/153.0';
const MAC = 'Macintosh; Intel Mac OS X 10_15_7';

test.each([
  ['X11; Linux x86_64', CHROME, false, /Vulkan driver.*enable-unsafe-webgpu/, /about:/],
  ['X11; Linux x86_64', FIREFOX, false, /Vulkan driver.*dom\.webgpu\.enabled/, /chrome:/],
  ['Linux; Android 10; K', CHROME, true, /Android 12.*compatibility mode/, /Vulkan/],
  ['X11; CrOS x86_64 14541.0.0', CHROME, true, /acceleration/, /Vulkan/],
  ['iPhone; CPU iPhone OS 18_5 like Mac OS X', SAFARI, true, /iOS/, /Chrome/],
  [MAC, SAFARI, true, /iPadOS 26/, /macOS/],
  [MAC, SAFARI, false, /macOS 26/, /chrome:|iOS/],
  [MAC, CHROME, false, /acceleration.*chrome:/, /Safari|driver/],
  ['Windows NT 10.0; Win64; x64', FIREFOX, true, /driver.*about:support/, /chrome:|Vulkan/],
])('the advice fits (%s) %s, touch %s', (system, browser, hasTouch, fitting, misleading) => {
  const advice = adviceFor(`Mozilla/5.0 (${system}) ${browser}`, hasTouch).join(' ');
  expect(advice).toMatch(fitting);
  expect(advice).not.toMatch(misleading);
});

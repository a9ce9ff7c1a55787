import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { createServer } from 'vite';
import { compactShaders } from '../../scripts/library/compact-shaders.ts';

const SOFTWARE_WEBGPU = [
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
];
const NO_BACKGROUND_TRAFFIC = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function installedChrome() {
  const names = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser'];
  const folders = (process.env.PATH ?? '').split(delimiter);
  return [
    ...names.flatMap((name) => folders.map((folder) => join(folder, name))),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    join(process.env.PROGRAMFILES ?? '', 'Google/Chrome/Application/chrome.exe'),
  ].find((path) => existsSync(path));
}

async function findBrowser() {
  const chosen = process.env.CHROME_PATH;
  if (chosen && !existsSync(chosen)) throw new Error(`CHROME_PATH names "${chosen}", which does not exist.`);
  const path = chosen || installedChrome();
  if (path) return path;
  if (process.platform === 'linux' && process.arch === 'x64') {
    return (await import('@sparticuz/chromium')).default.executablePath();
  }
  if (!existsSync(chromium.executablePath())) {
    const { execSync } = await import('node:child_process');
    execSync('npx playwright-core install chromium', { stdio: 'inherit' });
  }
  return chromium.executablePath();
}

/** Playwright options for a browser with WebGPU: in software, unless HARDWARE_GPU is set. */
export async function launchOptions() {
  const adapter = process.env.HARDWARE_GPU ? [] : SOFTWARE_WEBGPU;
  return {
    executablePath: await findBrowser(),
    args: ['--enable-unsafe-webgpu', ...adapter, ...NO_BACKGROUND_TRAFFIC],
  };
}

export const launchBrowser = async () => chromium.launch(await launchOptions());

/** Serves the project on a free local port, without live reloading. */
export async function startServer() {
  const server = await createServer({
    logLevel: 'error',
    // The tests draw with the shaders as they are shipped.
    plugins: [compactShaders()],
    server: { host: '127.0.0.1', port: 0, hmr: false, watch: null },
  });
  await server.listen();
  return { url: `http://127.0.0.1:${server.httpServer.address().port}`, close: () => server.close() };
}

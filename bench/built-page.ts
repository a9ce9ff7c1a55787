import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { build, preview, type PreviewServer } from 'vite';
import { launchOptions } from '../test/support/launch.ts';

// Isolation gives the page fine timers, and lets it measure its memory with that of its workers.
const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** Opens a fresh page, and closes the one before. `built` is the folder of another build than this tree's. */
export type OpenPage = (built?: string) => Promise<Page>;

/** Runs `use` with a way to open fresh pages of a production build, on which `start(options)` makes an engine. */
export async function withBuiltPage(use: (open: OpenPage) => Promise<void>): Promise<void> {
  const outDir = mkdtempSync(join(tmpdir(), 'chunkwright-bench-'));
  const config = {
    configFile: resolve('vite.config.ts'),
    root: resolve('bench/page'),
    logLevel: 'error' as const,
  };
  await build({ ...config, build: { outDir, ssr: false } });
  const servers = new Map<string, PreviewServer>();
  const serve = (outDir: string) =>
    preview({ ...config, build: { outDir }, preview: { host: '127.0.0.1', port: 0, headers: ISOLATION } });
  const options = await launchOptions();
  const args = [...options.args, '--enable-blink-features=ForceEagerMeasureMemory'];
  const browser = await chromium.launch({ ...options, args });
  const problems: string[] = [];
  try {
    await use(async (built = outDir) => {
      if (!servers.has(built)) servers.set(built, await serve(built));
      await Promise.all(browser.contexts().map((context) => context.close()));
      const page = await browser.newPage({ viewport: { width: 640, height: 360 } });
      page.on('pageerror', (error) => problems.push(String(error)));
      page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
      await page.goto(servers.get(built)!.resolvedUrls!.local[0]);
      return page;
    });
  } finally {
    await browser.close();
    for (const server of servers.values()) await server.close();
    rmSync(outDir, { recursive: true });
  }
  if (problems.length > 0) throw new Error(`The page reported errors:\n${problems.join('\n')}`);
}

/** MiB in use: the heaps of the page and its workers after a collection, and the engine's GPU objects. */
export async function memoryOf(page: Page): Promise<{ heap: number; gpu: number }> {
  // The engine lets go of its spare buffers within two seconds of rest.
  await page.waitForTimeout(2500);
  return page.evaluate(async () => ({
    heap: (await performance.measureUserAgentSpecificMemory()).bytes / 2 ** 20,
    gpu: engine.stats.gpuBytes / 2 ** 20,
  }));
}

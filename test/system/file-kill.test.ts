import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { FileStore, openWorld } from 'chunkwright';
import { build } from 'vite';
import { expect, inject, test } from 'vitest';
import { stepsIn } from '../support/kill-page.ts';
import { seededRandom } from '../support/random.ts';

const KILLS = 25;

test('a Node process that is killed while it saves leaves a whole world, with every confirmed edit', async () => {
  const folder = mkdtempSync(join(inject('scratch'), 'kill-'));
  const output = { entryFileNames: 'editor.mjs' };
  await build({
    logLevel: 'error',
    publicDir: false,
    ssr: { noExternal: true },
    build: {
      ssr: 'test/support/kill-process.ts',
      outDir: folder,
      emptyOutDir: false,
      rolldownOptions: { output },
    },
  });
  const random = seededRandom(1);
  for (let kill = 0; kill < KILLS; kill++) {
    const editor = spawn(process.execPath, [join(folder, 'editor.mjs'), folder], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    let log = '';
    editor.stdout.on('data', (text) => (log += text));
    const closed = once(editor, 'close');
    await Promise.race([once(editor.stdout, 'data'), closed]);
    await setTimeout(random.int(150));
    editor.kill('SIGKILL');
    expect((await closed)[1]).toBe('SIGKILL');

    const world = await openWorld({ store: new FileStore(folder), id: 'home' });
    const steps = new Set(stepsIn({ world }));
    expect([steps.size, world.notices, world.saves.current.isGuest]).toEqual([1, [], false]);
    expect([...steps][0]).toBeGreaterThanOrEqual(Number(/(\d+)\n$/.exec(log)[1]));
    await world.close();
  }
});

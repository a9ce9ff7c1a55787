import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One folder for what the system tests build and share, removed when the run ends. */
export default function provideScratch(project) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'chunkwright-system-')));
  project.provide('scratch', folder);
  return () => rmSync(folder, { recursive: true, force: true });
}

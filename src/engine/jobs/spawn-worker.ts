// oxlint-disable-next-line import/default -- the bundler makes this export
import InlineWorker from './worker.ts?worker&inline';

/** The package's worker file refuses any other name, so that a stale copy of it cannot make other terrain. */
const NAME = `Chunkwright ${import.meta.env.BUILD_ID ?? 'from source'}`;

/** Starts a job worker: from code inside the library, or from a copy of `chunkwright/worker` at `url`. */
export function spawnWorker(url?: string | URL): Worker {
  return url ? new Worker(url, { name: NAME, type: 'module' }) : new InlineWorker({ name: NAME });
}

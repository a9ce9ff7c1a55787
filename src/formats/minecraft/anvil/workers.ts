import { proxy, wrap } from 'comlink';
import type { VolumeRequest } from '../../../terrain/generator.ts';
import type { ReadingTasks } from './reading-worker.ts';
// oxlint-disable-next-line import/default -- the bundler makes this export
import ReadingWorker from './reading-worker.ts?worker&inline';
import type { Volume, Volumes } from './volumes.ts';

const MAX_WORKERS = 4;

export interface ReadingPool {
  /** Gives undefined if its worker has died, or was not allowed to start. */
  make(request: VolumeRequest): Promise<Volume | undefined>;
  close(): void;
}

export function startWorkers(
  ...[shape, index, files, warn]: ConstructorParameters<typeof Volumes>
): ReadingPool {
  const count = Math.min(Math.ceil(navigator.hardwareConcurrency / 2) || 1, MAX_WORKERS);
  const workers = Array.from({ length: count }, () => {
    const worker = new ReadingWorker({ name: 'Chunkwright save reader' });
    const member = {
      worker,
      tasks: wrap<ReadingTasks>(worker),
      waiting: new Set<(none: undefined) => void>(),
      isDead: false,
    };
    worker.onerror = () => {
      member.isDead = true;
      for (const resolve of member.waiting) resolve(undefined);
    };
    void member.tasks.start(
      shape,
      index,
      proxy((name: string) => files(name)),
      proxy((message: string) => warn(message)),
    );
    return member;
  });

  return {
    make(request) {
      // Volumes above each other go to one worker, which has their chunks.
      const [x, , z] = request.origin.map((low) => Math.round(low / (32 * request.step)));
      const { tasks, waiting, isDead } = workers[(((x + 2 * z + (z >> 1)) % count) + count) % count];
      return new Promise((resolve, reject) => {
        if (isDead) return resolve(undefined);
        waiting.add(resolve);
        tasks
          .make(request)
          .then(resolve, reject)
          .finally(() => waiting.delete(resolve));
      });
    },
    close: () => workers.forEach(({ worker }) => worker.terminate()),
  };
}

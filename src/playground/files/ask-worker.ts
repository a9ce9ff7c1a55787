import { proxy, type Remote, wrap } from 'comlink';
import type { ProgressListener } from 'chunkwright/formats';
import type { Playground } from '../context.ts';
import { messageOf } from '../dom.ts';
import { showJob } from '../hud/job-chip.ts';
import type { FileTasks } from './file-tasks.ts';

/** A worker that is between requests. Each request has one to itself, since ending it is the only way to cancel. */
let spare: { worker: Worker; tasks: Remote<FileTasks> } | undefined;

function startWorker(): NonNullable<typeof spare> {
  const worker = new Worker(new URL('./file-tasks.ts', import.meta.url), { type: 'module' });
  return { worker, tasks: wrap(worker) };
}

/**
 * Asks for file work off the main thread, with its progress and a cancel button in the status bar.
 * Gives undefined if it failed, which the user is told, or was cancelled.
 */
export async function askWorker<Answer>(
  { statusBar, notify }: Playground,
  label: string,
  ask: (tasks: Remote<FileTasks>, onProgress: ProgressListener) => Promise<Answer>,
  signal?: AbortSignal,
): Promise<Answer | undefined> {
  const { worker, tasks } = spare ?? startWorker();
  spare = undefined;
  let job: ReturnType<typeof showJob> | undefined;
  let isReusable = true;
  try {
    return await new Promise<Answer | undefined>((resolve, reject) => {
      const cancel = (): void => {
        isReusable = false;
        resolve(undefined);
      };
      job = showJob(statusBar, label, cancel);
      signal?.addEventListener('abort', cancel);
      worker.onerror = ({ message }) => {
        isReusable = false;
        reject(new Error(`${label} failed: ${message ?? 'the worker did not load'}.`));
      };
      ask(tasks, proxy(job.onProgress)).then(resolve, reject);
    });
  } catch (error) {
    notify(messageOf(error), 'error');
    return undefined;
  } finally {
    job?.remove();
    if (isReusable && !spare) spare = { worker, tasks };
    else worker.terminate();
  }
}

import type { Playground } from '../context.ts';
import { element } from '../dom.ts';
import type { Answer, Jobs } from './jobs.ts';

/** Runs file work off the main thread, with its progress in the status bar. */
export class JobRunner {
  readonly #playground: Playground;
  #spare: Worker | undefined;

  constructor(playground: Playground) {
    this.#playground = playground;
  }

  /** Gives undefined if the job failed, which the user is told, or was cancelled. */
  run<Name extends keyof Jobs>(
    name: Name,
    request: Jobs[Name]['request'],
    label: string,
    signal?: AbortSignal,
  ): Promise<Jobs[Name]['result'] | undefined> {
    const worker = this.#spare ?? new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    this.#spare = undefined;
    const bar = element('progress', { ariaLabel: label });
    const cancelButton = element('button', { ariaLabel: 'Cancel' }, '×');
    const chip = element(
      'div',
      { className: 'chip file-job' },
      element('span', {}, label),
      bar,
      cancelButton,
    );
    this.#playground.statusBar.append(chip);

    return new Promise((resolve) => {
      const finish = (isReusable: boolean, result?: Jobs[Name]['result'], problem?: string): void => {
        worker.onmessage = worker.onerror = null;
        signal?.removeEventListener('abort', cancel);
        chip.remove();
        if (isReusable && !this.#spare) this.#spare = worker;
        else worker.terminate();
        if (problem) this.#playground.notify(problem, 'error');
        resolve(result);
      };
      const cancel = (): void => finish(false);
      cancelButton.onclick = cancel;
      signal?.addEventListener('abort', cancel);
      worker.onerror = ({ message }) =>
        finish(false, undefined, `${label} failed: ${message ?? 'the worker did not load'}.`);
      worker.onmessage = ({ data }: MessageEvent<Answer<Jobs[Name]['result']>>) => {
        if ('progress' in data) bar.value = data.progress;
        else if ('error' in data) finish(true, undefined, data.error);
        else finish(true, data.result);
      };
      worker.postMessage({ name, request });
    });
  }
}

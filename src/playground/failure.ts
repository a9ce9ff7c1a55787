import { element, messageOf } from './dom.ts';

interface Failure {
  readonly title: string;
  readonly cause: string;
  readonly remedies: readonly string[];
}

function explain(error: unknown): Failure {
  if (!isSecureContext) {
    return {
      title: 'This page needs HTTPS',
      cause: `Browsers offer WebGPU only to secure pages, and ${location.origin} is plain HTTP.`,
      remedies: [
        'Open it over https://, or as http://localhost on the computer that serves it.',
        'To try it on a phone, forward the port over USB or through an HTTPS tunnel.',
      ],
    };
  }
  if (!navigator.gpu) {
    return {
      title: 'This browser has no WebGPU',
      cause: 'Chunkwright draws its world with WebGPU.',
      remedies: [
        'Open this page in a current version of Chrome, Edge, Safari or Firefox.',
        'On Linux, Chrome may need chrome://flags/#enable-unsafe-webgpu.',
      ],
    };
  }
  return {
    title: 'Chunkwright could not start',
    cause: messageOf(error),
    remedies: [
      'Check that graphics acceleration is on in the browser’s settings, and reload.',
      'In Chrome and Edge, chrome://gpu tells whether WebGPU is available and why not.',
    ],
  };
}

/** Turns the cover into a page that says what is wrong and what to do. */
export function showFailure(cover: HTMLElement, error: unknown): void {
  const { title, cause, remedies } = explain(error);
  cover.role = 'alert';
  cover.replaceChildren(
    cover.querySelector('img')!,
    element('h1', {}, title),
    element('p', {}, cause),
    element('ul', {}, ...remedies.map((remedy) => element('li', {}, remedy))),
  );
  document.body.append(cover);
}

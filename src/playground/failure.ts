import { element, messageOf } from './dom.ts';

interface Failure {
  readonly title: string;
  readonly cause: string;
  readonly remedies: readonly string[];
}

/** Why a shared world cannot be joined, in words that the page shows as they are. */
export class Obstacle extends Error implements Failure {
  readonly title: string;
  override readonly cause: string;
  readonly remedies: readonly string[];

  constructor(title: string, cause: string, remedies: readonly string[]) {
    super(cause);
    this.title = title;
    this.cause = cause;
    this.remedies = remedies;
  }
}

const COMPATIBILITY_MODE =
  'A device that offers only WebGPU’s compatibility mode (OpenGL ES or Direct3D 11) is not enough.';

/** What gets WebGPU going on the system and in the browser that `userAgent` names. */
export function adviceFor(userAgent: string, hasTouch: boolean): string[] {
  const isFirefox = /Firefox\//.test(userAgent);
  const isChromium = /Chrom(e|ium)\//.test(userAgent);
  const diagnosis = isFirefox
    ? 'about:support tells, under Graphics, why WebGPU is off.'
    : 'chrome://gpu tells why WebGPU is off.';
  const acceleration = 'Turn on graphics acceleration in the browser’s settings, and restart it.';
  const lockdown = 'Lockdown Mode turns WebGPU off: exclude this site from it.';

  // An iPad calls itself a Mac.
  if (/iPhone|iPad/.test(userAgent) || (/Macintosh/.test(userAgent) && hasTouch)) {
    return [
      'Update to iOS or iPadOS 26 or later. Another browser does not help, as all use Safari’s engine.',
      lockdown,
    ];
  }
  if (/Android/.test(userAgent)) {
    return ['Use a current Chrome, on Android 12 or later.', COMPATIBILITY_MODE];
  }
  if (/Macintosh/.test(userAgent)) {
    if (isChromium) return ['Update the browser.', acceleration, diagnosis];
    return isFirefox
      ? ['Update Firefox and macOS. On a Mac with an Intel processor, use Chrome or Edge.', diagnosis]
      : ['Safari needs macOS 26 or later. On an older system, use Chrome or Edge.', lockdown];
  }
  if (/Linux|X11/.test(userAgent) && !/CrOS/.test(userAgent)) {
    return [
      'Install your graphics card’s Vulkan driver: for Intel and AMD, that is mesa-vulkan-drivers or the like.',
      isFirefox
        ? 'In about:config, turn on dom.webgpu.enabled and gfx.webgpu.ignore-blocklist, and restart Firefox.'
        : 'In Chrome, turn on chrome://flags/#enable-unsafe-webgpu, #enable-vulkan and graphics acceleration, and restart it.',
      diagnosis,
    ];
  }
  return ['Use a current Chrome, Edge or Firefox, and update the graphics driver.', acceleration, diagnosis];
}

async function explain(error: unknown): Promise<Failure> {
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
  const advice = adviceFor(navigator.userAgent, navigator.maxTouchPoints > 1);
  if (!navigator.gpu) {
    return {
      title: 'This browser has no WebGPU',
      cause: 'Chunkwright draws its world with WebGPU.',
      remedies: advice,
    };
  }
  const title = 'Chunkwright could not start';
  if (!(await navigator.gpu.requestAdapter().catch(() => null))) {
    return {
      title,
      cause: 'This browser has WebGPU, but found no graphics adapter for it.',
      remedies: advice,
    };
  }
  return {
    title,
    cause: messageOf(error),
    remedies: ['Close other tabs that use the graphics card, and reload.'],
  };
}

/** Turns the cover into a page that says what is wrong and what to do. */
export async function showFailure(cover: HTMLElement, error: unknown): Promise<void> {
  const { title, cause, remedies } = error instanceof Obstacle ? error : await explain(error);
  cover.role = 'alert';
  cover.replaceChildren(
    cover.querySelector('img')!,
    element('h1', {}, title),
    element('p', {}, cause),
    element('ul', {}, ...remedies.map((remedy) => element('li', {}, remedy))),
  );
  if (error instanceof Obstacle) {
    const again = element('button', { className: 'primary', onclick: () => location.reload() }, 'Try again');
    const alone = element('button', { onclick: () => location.assign(location.pathname) }, 'Play on my own');
    cover.append(element('div', { className: 'choices' }, again, alone));
  }
  document.body.append(cover);
}

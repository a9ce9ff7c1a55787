import { shortestTurn } from '../base/space.ts';

const RADIANS = Math.PI / 180;

export interface Heading {
  readonly yaw: number;
  readonly pitch: number;
}

/**
 * Where the back of a device points, from the three angles of a `deviceorientation` event and the screen's
 * rotation, all in degrees. Yaw 0 is north.
 */
export function deviceHeading(alpha: number, beta: number, gamma: number, screenAngle: number): Heading {
  const angles = [alpha, beta, gamma, screenAngle].map((degrees) => degrees * RADIANS);
  const [sinA, sinB, sinG, sinS] = angles.map(Math.sin);
  const [cosA, cosB, cosG, cosS] = angles.map(Math.cos);
  // The device's axes as (east, north), after turns about its z, x and y axes.
  const right = [cosA * cosG - sinA * sinB * sinG, sinA * cosG + cosA * sinB * sinG];
  const top = [-sinA * cosB, cosA * cosB];
  const back = [-cosA * sinG - sinA * sinB * cosG, cosA * sinB * cosG - sinA * sinG];
  const pitch = Math.asin(-cosB * cosG);
  // Pointing at the ground or the sky, the back gives no heading, so the screen's upper edge takes over.
  const [east, north] = [0, 1].map((axis) => {
    const screenUp = right[axis] * sinS + top[axis] * cosS;
    return back[axis] * Math.cos(pitch) - screenUp * Math.sin(pitch) ** 3;
  });
  return { yaw: Math.atan2(-east, north), pitch };
}

/** Reports how a device is turned: the change of its yaw, so that dragging still works, and its pitch. */
export class OrientationSensor {
  readonly #onTurn: (left: number, pitch: number) => void;
  #listening: AbortController | undefined;

  constructor(onTurn: (left: number, pitch: number) => void) {
    this.#onTurn = onTurn;
  }

  /** Asks for permission where the browser needs it, and tells whether it was given. */
  async start(): Promise<boolean> {
    this.stop();
    if (typeof DeviceOrientationEvent === 'undefined') return false;
    const { signal } = (this.#listening = new AbortController());
    const gate = DeviceOrientationEvent as { requestPermission?(): Promise<string> };
    const permission = await gate.requestPermission?.().catch(() => 'denied');
    if (permission === 'denied' || signal.aborted) return false;

    let lastYaw: number | undefined;
    const onOrientation = ({ alpha, beta, gamma }: DeviceOrientationEvent): void => {
      if (alpha === null || beta === null || gamma === null) return;
      const { yaw, pitch } = deviceHeading(alpha, beta, gamma, screen.orientation?.angle ?? 0);
      const turn = yaw - (lastYaw ?? yaw);
      lastYaw = yaw;
      this.#onTurn(shortestTurn(turn), pitch);
    };
    window.addEventListener('deviceorientation', onOrientation, { signal });
    return true;
  }

  stop(): void {
    this.#listening?.abort();
  }
}

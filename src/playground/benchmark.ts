import type { Engine, Vec3 } from 'chunkwright';
import type { Playground } from './context.ts';
import { element, showDialog } from './dom.ts';

const FLIGHT_SECONDS = 15;
const RADIUS = 64;
const ALTITUDE = 40;
const PERCENTILES = [50, 90, 99, 100];

/** Milliseconds per frame, by the name of what was timed. */
type Samples = Map<string, number[]>;

/** The smallest of the values that at least this share of them do not exceed. */
export function percentile(values: readonly number[], percent: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil((values.length * percent) / 100) - 1];
}

/** Puts the camera on a circle around the spawn, looking ahead and inwards. */
function placeOnCircle(engine: Engine, [x, y, z]: Readonly<Vec3>, share: number): void {
  const { camera } = engine;
  const angle = share * 2 * Math.PI;
  camera.position = [x + RADIUS * Math.cos(angle), y + ALTITUDE, z - RADIUS * Math.sin(angle)];
  camera.yaw = angle + 0.7;
  camera.pitch = -0.35;
}

/** Flies one round, and returns nothing if it is stopped. */
function fly(engine: Engine, center: Readonly<Vec3>, signal: AbortSignal): Promise<Samples | undefined> {
  const samples: Samples = new Map();
  const note = (name: string, time: number): void => {
    if (!samples.has(name)) samples.set(name, []);
    samples.get(name)!.push(time);
  };
  const start = performance.now();
  let drawnAt = start;
  const share = (): number => (performance.now() - start) / (FLIGHT_SECONDS * 1000);
  return new Promise((resolve) => {
    const subscriptions = [
      engine.on('frame', () => placeOnCircle(engine, center, share())),
      engine.on('drawn', ({ frameTime }) => {
        note('Frame time', frameTime);
        note('Frame interval', performance.now() - drawnAt);
        drawnAt = performance.now();
        note('Main thread', engine.stats.mainThreadTime);
        for (const [pass, time] of Object.entries(engine.stats.passTimes ?? {})) note(`GPU: ${pass}`, time);
        if (share() >= 1) finish(samples);
      }),
    ];
    function finish(result: Samples | undefined): void {
      for (const unsubscribe of subscriptions) unsubscribe();
      resolve(result);
    }
    signal.addEventListener('abort', () => finish(undefined));
  });
}

function showResults({ engine, notify }: Playground, samples: Samples): void {
  const { canvas, settings, device, isSoftware } = engine;
  const { vendor, architecture, description } = device.adapterInfo;
  const conditions = [
    `${samples.get('Frame time')!.length} frames in ${FLIGHT_SECONDS} s at ${canvas.width} × ${canvas.height},`,
    `${settings.quality} quality, view distance ${settings.viewDistance}.`,
    `Adapter: ${description || `${vendor} ${architecture}`}${isSoftware ? ' (software)' : ''}.`,
    [...samples.keys()].some((name) => name.startsWith('GPU')) ? '' : 'It cannot time GPU passes.',
  ].join(' ');
  const rows = [
    ['ms', ...PERCENTILES.map((percent) => (percent === 100 ? 'worst' : `p${percent}`))],
    ...[...samples].map(([name, times]) => [
      name,
      ...PERCENTILES.map((percent) => percentile(times, percent).toFixed(2)),
    ]),
  ];
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText([conditions, ...rows.map((row) => row.join('\t'))].join('\n'));
      button.textContent = 'Copied';
    } catch {
      notify('The browser did not allow copying.', 'warning');
    }
  };
  const button = element('button', { className: 'primary', onclick: copy }, 'Copy results');
  const tableRows = rows.map(([name, ...cells]) =>
    element('tr', {}, element('th', {}, name), ...cells.map((cell) => element('td', {}, cell))),
  );
  showDialog(
    'benchmark',
    'Benchmark',
    element('p', { className: 'note' }, conditions),
    element('table', {}, ...tableRows),
    button,
  );
}

/** Times a fixed flight over the present world, and then puts everything back. */
export async function runBenchmark(playground: Playground): Promise<void> {
  const { engine, player, shared } = playground;
  const running = new AbortController();
  const { signal } = running;
  const stop = (): void => playground.useTool(undefined);
  playground.useTool({
    hint: `Benchmark: the view loads, then the camera circles for ${FLIGHT_SECONDS} seconds.`,
    endLabel: 'Stop',
    onEnd: () => running.abort(),
  });

  const { camera, timeOfDay } = engine;
  const { position, yaw, pitch, mode } = camera;
  const { measurePasses, dayLength } = engine.settings;
  // A hidden page draws nothing. Capturing stops the flight before the page saves the player's place.
  for (const type of ['visibilitychange', 'pagehide'])
    addEventListener(type, stop, { signal, capture: true });
  // A change of world or setting in mid-flight would be saved with the benchmark's camera, and spoil its figures.
  const panel = document.querySelector<HTMLElement>('.panel')!;
  panel.inert = true;
  signal.addEventListener('abort', () => {
    panel.inert = false;
    Object.assign(camera, { position, yaw, pitch, mode });
    player.enabled = true;
    engine.configure({ measurePasses, ...(!shared && { dayLength, timeOfDay }) });
  });

  player.enabled = false;
  // A shared world's clock is everyone's, and runs on.
  engine.configure({ measurePasses: true, ...(!shared && { dayLength: 0, timeOfDay: 0.4 }) });
  camera.mode = 'first-person';
  const center = engine.generator.spawn?.().position ?? [0, 0, 0];
  placeOnCircle(engine, center, 0);
  await engine.whenIdle();
  const samples = signal.aborted ? undefined : await fly(engine, center, signal);
  if (!samples) return;
  stop();
  showResults(playground, samples);
}

import { checkInteger, checkKeys, describe } from '../base/check.ts';
import { needPeers } from './peers.ts';
import type { ServerOptions, WorldServer } from './server-types.ts';
import { StartError } from './start-error.ts';

const OPTIONS =
  'game world page terrainFolder port host tls url origins data postgres redis processUrl limits log'.split(
    ' ',
  );

/** Colyseus has one matchmaker for a process. */
let isRunning = false;

function checkUrl(name: string, url: string | undefined): void {
  if (url === undefined || (/^https?:\/\/[^#?@]+$/.test(url) && URL.canParse(url))) return;
  throw new StartError(`${name} must be an address such as https://example.org, but is ${describe(url)}.`);
}

function check(options: ServerOptions): void {
  checkKeys('The options of createServer', options, OPTIONS);
  const { port = 0, host, origins = [], limits = {}, postgres, redis, processUrl } = options;
  checkInteger('port', port, 0, 65_535);
  checkKeys('limits', limits, ['players', 'worlds']);
  for (const [name, limit] of Object.entries(limits)) checkInteger(`limits.${name}`, limit ?? 1, 1, 1e9);
  checkUrl('The URL', options.url);
  checkUrl("The process's URL", processUrl);
  for (const origin of origins) checkUrl('An origin', origin);
  // To Node, no name means every interface.
  if (host === '') throw new StartError('The host is empty. Give 0.0.0.0 to listen on every interface.');
  if (redis !== undefined && postgres === undefined)
    throw new StartError('Redis needs PostgreSQL too, because the processes must share one database.');
  if (processUrl !== undefined && redis === undefined)
    throw new StartError("A process's own URL is only for a cluster, with Redis.");
}

/**
 * Serves a page and its shared worlds from one port. A process runs one server at a time.
 * @example
 * const server = await createServer({
 *   page: 'dist',
 *   game: {
 *     generator: createFlatGenerator(),
 *     setup: (hosted) => void hosted.on('join', ({ name }) => hosted.say(`Welcome, ${name}!`)),
 *   },
 * });
 * console.log(server.owner);
 * process.once('SIGTERM', () => server.close());
 */
export async function createServer(options: ServerOptions = {}): Promise<WorldServer> {
  check(options);
  const database = options.postgres === undefined ? 'sqlite' : 'postgres';
  needPeers('server', database, ...(options.redis === undefined ? [] : (['redis'] as const)));
  if (isRunning) throw new StartError('This process already runs a server. Close that one first.');
  isRunning = true;
  // Loaded only now, so that a missing package is reported by `needPeers`.
  const { startServer } = await import('./start-server.ts');
  return startServer(options, () => (isRunning = false));
}

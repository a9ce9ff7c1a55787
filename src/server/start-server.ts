/* Puts a server together, part by part, and takes it apart in the opposite order. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { createAuthContext, matchMaker, Server } from '@colyseus/core';
import { WebSocketTransport } from '@colyseus/ws-transport';
import { formatLink, ROLES } from '../net/link.ts';
import { isOriginAllowed, listeningUrl, pageUrl } from './addresses.ts';
import type { Cluster } from './cluster.ts';
import type { Database } from './database/database.ts';
import { Links } from './database/links.ts';
import { openDatabase, sqlitePathOf } from './database/open-database.ts';
import { SqlStore } from './database/sql-store.ts';
import { HttpError } from './http-error.ts';
import { checkPrivate, copySave, hostedSaves } from './minecraft-saves.ts';
import { Monitor } from './monitor.ts';
import { type Access, createWorldRoom, MAX_FRAME_BYTES, ROOM_NAME } from './room/index.ts';
import type { NewWorld, ServerOptions, WorldLinks, WorldServer } from './server-types.ts';
import { starting } from './start-error.ts';
import { pageFolder, webApp } from './web-app.ts';
import { Worlds } from './worlds.ts';

const DEFAULT_PORT = 2567;
const OWN_LINKS_LABEL = 'Made by the server';
const HEALTH_MILLISECONDS = 2000;
/** How long closing waits for a response or a socket that is still under way. */
const LINGER_MILLISECONDS = 2000;
const MAX_FALLBACKS = 8;

type Step = () => unknown;

const after = <Result>(milliseconds: number, result?: Result): Promise<Result | undefined> =>
  setTimeout(milliseconds, result, { ref: false });

const createListener = ({ tls }: ServerOptions): Promise<http.Server> =>
  starting('The certificate cannot be used', async () =>
    tls
      ? https.createServer({ cert: Buffer.from(tls.cert), key: Buffer.from(tls.key) })
      : http.createServer(),
  );

async function stopListening(server: http.Server): Promise<void> {
  await Promise.race([new Promise((closed) => server.close(closed)), after(LINGER_MILLISECONDS)]);
  server.closeAllConnections();
}

async function findTrouble(
  database: Database,
  store: SqlStore,
  cluster?: Cluster,
): Promise<string | undefined> {
  if (matchMaker.state !== matchMaker.MatchMakerState.READY) return 'stopping';
  if (cluster?.isConnected === false) return 'Redis does not answer';
  if (store.isFailing) return 'the database takes no writes';
  const silent = 'the database does not answer';
  const asked = database.rows('SELECT version FROM chunkwright_schema').then(
    () => undefined,
    () => silent,
  );
  return Promise.race([asked, after(HEALTH_MILLISECONDS, silent)]);
}

/** The world's room, wherever it runs. There are two while a stale one has yet to notice. */
const roomsOf = (world: string): Promise<{ roomId: string }[]> =>
  matchMaker.query({ name: ROOM_NAME, world } as object);

async function dropLink(world: string, linkId: string): Promise<void> {
  // A room that does not answer is gone, and its players must show their links again.
  const rooms = await roomsOf(world);
  await Promise.allSettled(
    rooms.map(({ roomId }) => matchMaker.remoteRoomCall(roomId, 'dropLink' as never, [linkId] as never)),
  );
}

async function sendAway(world: string): Promise<void> {
  for (const { roomId } of await roomsOf(world))
    (matchMaker.getLocalRoomById(roomId) as { lose?(): void } | undefined)?.lose?.();
}

async function matchmake(options: object, request: http.IncomingMessage, cluster?: Cluster): Promise<object> {
  if (matchMaker.state !== matchMaker.MatchMakerState.READY)
    throw new HttpError(503, 'The server is stopping.');
  if (cluster?.isConnected === false) throw new HttpError(503, 'The server cannot reach its cluster.');
  const context = createAuthContext({ headers: request.headers as Record<string, string> });
  try {
    await cluster?.update();
    const seat = await matchMaker.joinOrCreate(ROOM_NAME, options, context);
    return { ...seat, servers: cluster?.others.slice(0, MAX_FALLBACKS) ?? [] };
  } catch (error) {
    // The room's refusals have HTTP's codes. Colyseus's own begin at 520, and may quote the database.
    const { code = 0, message } = error as { code?: number; message: string };
    throw code >= 400 && code <= 503 ? new HttpError(code!, message) : error;
  }
}

async function assemble(
  options: ServerOptions,
  atClose: (step: Step) => void,
): Promise<Omit<WorldServer, 'close'>> {
  const { host = '127.0.0.1', origins = [], limits = {}, redis } = options;
  const terrainFolder = options.terrainFolder ?? join(dirname(sqlitePathOf(options)), 'terrain');
  const generators = [...(options.game?.generators ?? []), hostedSaves(terrainFolder)];
  const game = { ...options.game, generators };
  const page = pageFolder(options);
  if (existsSync(terrainFolder)) checkPrivate(terrainFolder, page);
  const monitor = new Monitor(options.log);

  const database = await openDatabase(options);
  atClose(() => database.close());
  const store = new SqlStore(database);
  atClose(() => store.close());
  const links = new Links(database);
  const worlds = new Worlds(store, game, monitor, limits.worlds);
  const cluster =
    redis === undefined ? undefined : await (await import('./cluster.ts')).Cluster.connect(redis);
  atClose(() => cluster?.close());

  const server = await createListener(options);
  const ownUrls = [...origins];
  const isAllowed = (request: http.IncomingMessage): boolean =>
    isOriginAllowed(request, host, [...ownUrls, ...(cluster?.others ?? [])]);
  const parts = { links, worlds, terrainFolder, page, monitor, dropLink, isOriginAllowed: isAllowed };
  server.on(
    'request',
    webApp({
      ...parts,
      matchmake: (body, request) => matchmake(body, request, cluster),
      findTrouble: () => findTrouble(database, store, cluster),
    }),
  );
  const transport = new WebSocketTransport({
    server,
    maxPayload: MAX_FRAME_BYTES,
    // The transport would end the process over an address that it cannot parse.
    verifyClient: ({ req }, done) => done(req.url!.startsWith('/') && isAllowed(req), 403),
  });
  // The transport's own listener would print a stack for a port that is taken.
  server.removeAllListeners('error');
  await starting('The server cannot listen', () =>
    once(server.listen(options.port ?? DEFAULT_PORT, host), 'listening'),
  );
  server.on('error', (error) => monitor.log(error.message));
  atClose(() => stopListening(server));

  const { port } = server.address() as AddressInfo;
  const listening = listeningUrl(host, port, options.tls !== undefined);
  const url = pageUrl(options.url ?? listening);
  const processUrl = pageUrl(options.processUrl ?? listening);
  ownUrls.push(url, processUrl);

  async function addWorld({ minecraft, ...world }: NewWorld = {}): Promise<WorldLinks> {
    if (minecraft && world.generator)
      throw new TypeError('Give a new world either a generator or a Minecraft save.');
    if (minecraft) {
      checkPrivate(terrainFolder, page);
      await copySave(minecraft, terrainFolder, (line) => monitor.log(line));
    }
    const id = await worlds.add(
      minecraft ? { ...world, name: world.name ?? minecraft.name, generator: minecraft.generator } : world,
    );
    const entries: [string, string][] = [];
    for (const role of ROLES)
      entries.push([role, formatLink(url, (await links.labelled(id, role, OWN_LINKS_LABEL)).token)]);
    return Object.fromEntries(entries) as WorldLinks;
  }
  const first = await starting('The first world cannot be made', () =>
    addWorld({ ...options.world, id: options.world?.id ?? 'home' }),
  );

  async function authorize(token: string): Promise<Access | undefined> {
    const link = await links.find(token);
    return link && { worldId: link.world, role: link.role, linkId: link.id };
  }
  const observe = monitor.observe.bind(monitor);
  const room = createWorldRoom({ store, authorize, game, limits: { players: limits.players }, observe });
  const report = (...words: unknown[]): void => monitor.log(words.join(' '));
  // Its `listen` is not used, because that adds routes which take any origin and a body of any size.
  const colyseus = new Server({
    transport,
    presence: cluster?.presence,
    driver: cluster?.driver,
    publicAddress: cluster && processUrl.replace(/^https?:\/\/|\/$/g, ''),
    gracefullyShutdown: false,
    logger: { error: report, warn: report, info() {}, debug() {}, trace() {} },
  });
  colyseus.define(ROOM_NAME, room).filterBy(['world']);
  store.leases.onLost = (world) => {
    monitor.log(`World ${world}: another process has taken it over.`);
    sendAway(world).catch((error) => report(error));
  };
  await matchMaker.accept();
  atClose(async () => {
    await matchMaker.gracefullyShutdown();
    if (!cluster) matchMaker.presence.shutdown();
  });
  await cluster?.announce(processUrl);
  return { ...first, url, port, addWorld };
}

/** `onEnd` is called once nothing of the server is left, whether it was closed or could not start. */
export async function startServer(options: ServerOptions, onEnd: () => void): Promise<WorldServer> {
  const steps: Step[] = [onEnd];
  let closing: Promise<void> | undefined;

  async function close(): Promise<void> {
    const failures: unknown[] = [];
    for (const step of steps.toReversed())
      await Promise.resolve()
        .then(step)
        .catch((error) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  try {
    return { ...(await assemble(options, (step) => steps.push(step))), close: () => (closing ??= close()) };
  } catch (error) {
    await close().catch(() => {});
    throw error;
  }
}

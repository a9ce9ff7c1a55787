/* Everything that is served over HTTP, in the order in which a request meets it. */
import { existsSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';
import { join, resolve, sep } from 'node:path';
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import { messageOf } from '../base/check.ts';
import { type ApiParts, apiRoutes, readJson } from './api-routes.ts';
import { sqlitePathOf } from './database/open-database.ts';
import { HttpError } from './http-error.ts';
import type { Monitor } from './monitor.ts';
import { ROOM_NAME } from './room/index.ts';
import type { ServerOptions } from './server-types.ts';
import { StartError } from './start-error.ts';

export interface AppParts extends ApiParts {
  readonly page: string | undefined;
  readonly monitor: Monitor;
  isOriginAllowed(request: IncomingMessage): boolean;
  /** Reserves a seat in the link's world. */
  matchmake(options: Record<string, unknown>, request: IncomingMessage): Promise<object>;
  /** Why the server cannot do its job, if it cannot. */
  findTrouble(): Promise<string | undefined>;
}

/** The built playground, unless the server was bundled away from its package. */
function playgroundFolder(): string | undefined {
  try {
    return join(createRequire(import.meta.url).resolve('chunkwright/package.json'), '../dist/site');
  } catch {
    return undefined;
  }
}

export function pageFolder(options: ServerOptions): string | undefined {
  const { page, postgres } = options;
  if (page === undefined) return playgroundFolder();
  if (!existsSync(page)) throw new StartError(`There is no folder ${resolve(page)} to serve the page from.`);
  if (postgres === undefined && sqlitePathOf(options).startsWith(join(resolve(page), sep)))
    throw new StartError("The data folder lies in the page's folder, where anyone could read its links.");
  return resolve(page);
}

export function webApp(parts: AppParts): Express {
  const { page, monitor } = parts;

  const checkOrigin: RequestHandler = (request, response, next) => {
    const { origin } = request.headers;
    response.set({ 'Cache-Control': 'no-store', Vary: 'Origin' });
    if (!parts.isOriginAllowed(request))
      throw new HttpError(403, 'This server does not accept pages of that origin.');
    // Colyseus's client always sends credentials. The server sets and reads no cookie.
    if (origin)
      response.set({ 'Access-Control-Allow-Origin': origin, 'Access-Control-Allow-Credentials': 'true' });
    if (request.method !== 'OPTIONS') return next();
    response.set({
      'Access-Control-Allow-Headers': 'Authorization, Content-Type, Range',
      'Access-Control-Allow-Methods': 'GET, POST, DELETE',
      'Access-Control-Max-Age': '600',
    });
    response.status(204).end();
  };

  const reportError: ErrorRequestHandler = (error, request, response, _next) => {
    // Express gives a status to its own refusals, such as that of a malformed address.
    const isRefusal = error instanceof HttpError || error.status < 500;
    if (!isRefusal) monitor.log(`A request failed. ${messageOf(error)}`);
    if (response.headersSent) return void response.destroy();
    const code = isRefusal ? error.status : 503;
    const told = isRefusal ? 'The request is malformed.' : 'The server cannot do that just now. Try again.';
    // Else Node would go on reading a body that was refused, however long it is.
    if (!request.complete) response.set('Connection', 'close');
    response.status(code).json({ code, error: error instanceof HttpError ? error.message : told });
  };

  const app = express().disable('x-powered-by').disable('etag');
  app.use((_, response, next) => {
    response.set({ 'Referrer-Policy': 'no-referrer', 'X-Content-Type-Options': 'nosniff' });
    next();
  });
  app.use(['/matchmake', '/api', '/health', '/metrics'], checkOrigin);
  app.post(`/matchmake/joinOrCreate/${ROOM_NAME}`, async (request, response) => {
    response.json(await parts.matchmake(await readJson(request, response), request));
  });
  app.use('/api', apiRoutes(parts));
  app.get('/health', async (_, response) => {
    const trouble = await parts.findTrouble();
    response.status(trouble ? 503 : 200).json({ status: trouble ?? 'ok' });
  });
  app.get('/metrics', async (_, response) => {
    response.set('Content-Type', monitor.registry.contentType).end(await monitor.registry.metrics());
  });
  if (page) app.use(express.static(page));
  app.use(() => {
    throw new HttpError(404, 'There is nothing at that address.');
  });
  return app.use(reportError);
}

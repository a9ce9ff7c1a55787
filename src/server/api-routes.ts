/* What a link's holder can do over HTTP; `net/admin.ts` is the other end. No body is read before the link is checked. */
import { resolve } from 'node:path';
import express, { type Request, type RequestHandler, type Response, type Router } from 'express';
import { type LinkTarget, MAX_UPLOAD_BYTES, type SentLink } from '../net/admin.ts';
import { ROLES } from '../net/link.ts';
import type { Links, StoredLink } from './database/links.ts';
import { HttpError } from './http-error.ts';
import type { Worlds } from './worlds.ts';

const MAX_LINKS = 1000;
const MAX_LABEL = 100;
const MAX_TRANSFERS = 4;
const MAX_JSON_BYTES = 4096;

export interface ApiParts {
  readonly links: Links;
  readonly worlds: Worlds;
  readonly terrainFolder: string;
  /** Drops those who came by a link, at whichever process they are. */
  dropLink(world: string, linkId: string): Promise<void>;
}

const sent = ({ id, role, label, created, token }: StoredLink): SentLink => ({
  id,
  role,
  label,
  created,
  token,
});

/** Refuses a body by its stated length, before any of it is read, and else as soon as it passes the limit. */
function readBody(request: Request, response: Response, limit: number): Promise<Buffer> {
  const tooLarge = new HttpError(413, `The request is over the limit of ${limit} bytes.`);
  if (Number(request.headers['content-length']) > limit) throw tooLarge;
  return new Promise((done, fail) =>
    express.raw({ type: () => true, inflate: false, limit })(
      request,
      response,
      (error?: { status?: number }) => {
        if (!error) done(request.body ?? Buffer.alloc(0));
        else fail(error.status === 413 ? tooLarge : new HttpError(400, "The request's body cannot be read."));
      },
    ),
  );
}

export async function readJson(request: Request, response: Response): Promise<Record<string, unknown>> {
  const text = (await readBody(request, response, MAX_JSON_BYTES)).toString();
  try {
    if (/^\s*\{/.test(text)) return JSON.parse(text);
  } catch {
    // The parser's message would quote the text, and with it a token.
  }
  throw new HttpError(400, "The request's body must be a JSON object.");
}

export function apiRoutes({ links, worlds, terrainFolder, dropLink }: ApiParts): Router {
  type Handler = (link: StoredLink, request: Request, response: Response) => Promise<unknown>;

  const forAnyLink =
    (handle: Handler): RequestHandler =>
    async (request, response) => {
      const link = await links.find(/^Bearer (\S+)$/i.exec(request.headers.authorization ?? '')?.[1]);
      if (!link) throw new HttpError(401, 'That link is wrong, or has been revoked.');
      await handle(link, request, response);
    };

  const forOwners = (handle: Handler): RequestHandler =>
    forAnyLink((link, request, response) => {
      if (link.role !== 'owner') throw new HttpError(403, "Only the world's owner can do that.");
      return handle(link, request, response);
    });

  /** A whole world is in memory while it is packed or unpacked, so only a few may be. */
  function fewAtATime(handle: Handler): Handler {
    const busy = new Set<string>();
    return async (link, request, response) => {
      if (busy.has(link.world) || busy.size >= MAX_TRANSFERS)
        throw new HttpError(429, 'The server is busy with another file. Try again in a moment.');
      busy.add(link.world);
      await handle(link, request, response).finally(() => busy.delete(link.world));
    };
  }

  const describeWorld: Handler = async ({ world, role, id }, _, response) =>
    response.json({
      name: (await worlds.header(world))?.name ?? 'World',
      role,
      linkId: id,
    } satisfies LinkTarget);

  const download: Handler = async ({ world }, _, response) =>
    response.type('application/octet-stream').end(await worlds.download(world));

  const upload: Handler = async (_, request, response) => {
    await worlds.checkRoom();
    const id = await worlds.upload(await readBody(request, response, MAX_UPLOAD_BYTES));
    response.status(201).json(sent(await links.create(id, 'owner')));
  };

  const sendPack: Handler = async ({ world }, _, response) => {
    const pack = await worlds.pack(world);
    response
      .status(pack ? 200 : 204)
      .type('application/octet-stream')
      .end(pack);
  };

  const setPack: Handler = async ({ world }, request, response) => {
    const isRemoval = request.method === 'DELETE';
    await worlds.setPack(world, isRemoval ? undefined : await readBody(request, response, MAX_UPLOAD_BYTES));
    response.status(204).end();
  };

  const listLinks: Handler = async ({ world }, _, response) =>
    response.json((await links.list(world)).map(sent));

  const createLink: Handler = async ({ world }, request, response) => {
    const { role: wanted, label = '' } = await readJson(request, response);
    const role = ROLES.find((known) => known === wanted);
    if (!role) throw new HttpError(400, `A link's role must be one of ${ROLES.join(', ')}.`);
    if (typeof label !== 'string' || label.length > MAX_LABEL || /[\p{Cc}\p{Cs}]/u.test(label))
      throw new HttpError(400, `A link's label must be one line of up to ${MAX_LABEL} characters.`);
    if ((await links.list(world)).length >= MAX_LINKS)
      throw new HttpError(409, `A world can have ${MAX_LINKS} links. Revoke one first.`);
    response.status(201).json(sent(await links.create(world, role, label)));
  };

  const revokeLink: Handler = async ({ world }, request, response) => {
    const id = String(request.params.id);
    if (!/^[\da-f]{16}$/.test(id)) throw new HttpError(400, "That is not a link's id.");
    if (!(await links.revoke(world, id)))
      throw new HttpError(409, "That is the world's only link for an owner. Make another first.");
    await dropLink(world, id);
    response.status(204).end();
  };

  const sendTerrain: Handler = async (_, request, response) => {
    const name = String(request.params.name);
    const missing = new HttpError(404, 'There is no such terrain file.');
    if (!/^[\w-][\w.-]*$/.test(name)) throw missing;
    const headers = {
      'Cache-Control': 'private, max-age=31536000, immutable',
      'Content-Type': 'application/octet-stream',
    };
    await new Promise<void>((done, fail) =>
      response.sendFile(name, { root: resolve(terrainFolder), headers }, (error) =>
        error && !response.headersSent ? fail(missing) : done(),
      ),
    );
  };

  return express
    .Router()
    .get('/world', forAnyLink(describeWorld))
    .get('/world/file', forOwners(fewAtATime(download)))
    .get('/world/pack', forAnyLink(sendPack))
    .post('/world/pack', forOwners(fewAtATime(setPack)))
    .delete('/world/pack', forOwners(setPack))
    .post('/worlds', forOwners(fewAtATime(upload)))
    .get('/links', forOwners(listLinks))
    .post('/links', forOwners(createLink))
    .delete('/links/:id', forOwners(revokeLink))
    .get('/terrain/:name', forAnyLink(sendTerrain));
}

/*
 * A link is the address of a page, and a token in its fragment, which browsers put in no request or referrer:
 *
 *   https://example.org/game/#join=WORLD.SECRET
 */

/** What a link allows: a visitor looks and talks, a builder also edits, and an owner also manages the world. */
export type Role = 'owner' | 'builder' | 'visitor';
export const ROLES: readonly Role[] = ['owner', 'builder', 'visitor'];

const TOKEN = /^([\w-]{1,64})\.[\w-]{32}$/;

export interface LinkParts {
  /** The folder of the link's page, with a closing slash. The server's routes lie under it. */
  readonly server: string;
  readonly worldId: string;
  /** The whole of `WORLD.SECRET`. */
  readonly token: string;
}

/** The world that a token is for, or nothing if it is no token. */
export function worldOfToken(token: unknown): string | undefined {
  return typeof token === 'string' ? TOKEN.exec(token)?.[1] : undefined;
}

export const formatLink = (page: string, token: string): string => `${page}#join=${token}`;

function partsOf(link: string | URL): LinkParts | undefined {
  if (!URL.canParse(link)) return undefined;
  const url = new URL(link);
  const token = new URLSearchParams(url.hash.slice(1)).get('join');
  const worldId = worldOfToken(token);
  if (!worldId || !/^https?:$/.test(url.protocol)) return undefined;
  return { server: url.origin + url.pathname.replace(/[^/]*$/, ''), worldId, token: token! };
}

/**
 * Whether an address is a link to a shared world.
 * @example
 * const isInvited = isWorldLink(location.href);
 */
export function isWorldLink(link: string | URL): boolean {
  return partsOf(link) !== undefined;
}

/** The error does not quote the link, because most of it may be a secret. */
export function parseLink(link: string | URL): LinkParts {
  const parts = partsOf(link);
  if (parts) return parts;
  throw new TypeError('That is not a whole link to a shared world, such as https://example.org/#join=….');
}

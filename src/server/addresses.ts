import type { IncomingMessage } from 'node:http';
import { isIPv6 } from 'node:net';
import { hostname } from 'node:os';

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host);

/** The URL at which a server that listens there can be reached. */
export function listeningUrl(host: string, port: number, isSecure: boolean): string {
  const name = host === '0.0.0.0' || host === '::' ? hostname() : isIPv6(host) ? `[${host}]` : host;
  return new URL(`${isSecure ? 'https' : 'http'}://${name}:${port}/`).href;
}

/** Routes lie in the folder of a link's page, so a last part that is no file's name must end as a folder does. */
export function pageUrl(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + (/(\/|\.html?)$/.test(pathname) ? pathname : `${pathname}/`);
}

/**
 * Browsers name the page behind every socket and POST, and programs name none. A page may be the server's
 * own, or one of the `known` URLs. A server on loopback has no other name of its own than loopback's, so a
 * stranger's name that was pointed at this machine does not pass.
 */
export function isOriginAllowed(
  { headers }: IncomingMessage,
  host: string,
  known: readonly string[],
): boolean {
  if (headers.origin === undefined) return true;
  if (!URL.canParse(headers.origin)) return false;
  const page = new URL(headers.origin);
  if (known.some((url) => new URL(url).origin === page.origin)) return true;
  return page.host === headers.host && (!isLoopback(host) || isLoopback(page.hostname));
}

/* The server's HTTP routes, as a link's holder calls them. The token travels in a header, never in an address. */
import { deflate, inflate } from '../base/compression.ts';
import type { ResourcePack } from '../formats/packs/pack.ts';
import { decodePack, encodePack } from '../storage/pack-record.ts';
import { formatLink, parseLink, type Role } from './link.ts';

/** The largest .chunkworld that a server takes. */
export const MAX_UPLOAD_BYTES = 64 * 2 ** 20;

/** Every player fetches it. */
export const MAX_PACK_BYTES = 32 * 2 ** 20;
export const PACK_TOO_LARGE =
  'The resource pack holds more than 32 MiB of pixels, which is the limit in a shared world.';

/** A link to a shared world, as its owner sees it. */
export interface WorldLink {
  /** Names the link without giving it away. */
  readonly id: string;
  readonly role: Role;
  /** The owner's note of whom it is for. */
  readonly label: string;
  /** In milliseconds since 1970. */
  readonly created: number;
  /** The link itself. */
  readonly url: string;
}

/** A link as the server sends it. It may not know by which address it is reached. */
export type SentLink = Omit<WorldLink, 'url'> & { readonly token: string };

/** What a link leads to. */
export interface LinkTarget {
  readonly name: string;
  readonly role: Role;
  /** The `id` of this link. */
  readonly linkId: string;
}

async function ask(link: string | URL, method: string, route: string, body?: BodyInit): Promise<Response> {
  const { server, token } = parseLink(link);
  const headers = { authorization: `Bearer ${token}` };
  try {
    return await fetch(`${server}api/${route}`, { method, headers, body });
  } catch (cause) {
    throw new Error(`The server at ${server} cannot be reached.`, { cause });
  }
}

async function accepted(response: Response): Promise<Response> {
  if (response.ok) return response;
  const reason: unknown = (await response.json().catch(() => undefined))?.error;
  throw new Error(
    typeof reason === 'string' ? reason : `The server answered with status ${response.status}.`,
  );
}

/** One of the files that a world's terrain is made from, or nothing if the server has none of that name. */
export async function readTerrainFile(link: string | URL, name: string): Promise<Blob | undefined> {
  const response = await ask(link, 'GET', `terrain/${encodeURIComponent(name)}`);
  return response.status === 404 ? undefined : (await accepted(response)).blob();
}

/**
 * Manages a shared world without joining it. All but `describe` and `resourcePack` need an owner's link.
 * @example
 * const admin = new WorldAdmin(location.href);
 * const invitation = await admin.createLink('builder', 'Ann');
 * console.log(invitation.url);
 * await admin.revokeLink(invitation.id);
 * const ownerLink = await admin.upload(await world.saves.export());
 */
export class WorldAdmin {
  readonly #link: string;

  constructor(link: string | URL) {
    parseLink(link);
    this.#link = String(link);
  }

  async describe(): Promise<LinkTarget> {
    return (await this.#ask('GET', 'world')).json();
  }

  /** The world's links, oldest first. */
  async links(): Promise<WorldLink[]> {
    const links: SentLink[] = await (await this.#ask('GET', 'links')).json();
    return links.map((link) => this.#withUrl(link));
  }

  /** A label has up to 100 characters. */
  async createLink(role: Role, label = ''): Promise<WorldLink> {
    return this.#withUrl(await (await this.#ask('POST', 'links', JSON.stringify({ role, label }))).json());
  }

  /** Also drops everyone who came by it. A world's last owner's link cannot be revoked. */
  async revokeLink(id: string): Promise<void> {
    await this.#ask('DELETE', `links/${encodeURIComponent(id)}`);
  }

  /** The world as a .chunkworld, with every confirmed edit. */
  async download(): Promise<Uint8Array<ArrayBuffer>> {
    return new Uint8Array(await (await this.#ask('GET', 'world/file')).arrayBuffer());
  }

  /** Makes a new shared world of a .chunkworld, and gives its owner's link. This world stays as it is. */
  async upload(file: Blob | Uint8Array<ArrayBuffer>): Promise<string> {
    const bytes = file instanceof Blob ? file.size : file.length;
    if (bytes > MAX_UPLOAD_BYTES)
      throw new RangeError(`The world has ${bytes} bytes, and a server takes up to ${MAX_UPLOAD_BYTES}.`);
    return this.#withUrl(await (await this.#ask('POST', 'worlds', file)).json()).url;
  }

  /**
   * The world's resource pack, which each player puts on for themselves.
   * @example
   * setResourcePack(world, await new WorldAdmin(location.href).resourcePack());
   */
  async resourcePack(): Promise<ResourcePack | undefined> {
    const response = await this.#ask('GET', 'world/pack');
    if (response.status === 204) return undefined;
    const body = await inflate(new Uint8Array(await response.arrayBuffer()), 'deflate', MAX_PACK_BYTES);
    if (!body) throw new RangeError(PACK_TOO_LARGE);
    return decodePack(body);
  }

  /** Gives the world a pack of up to 32 MiB, or takes it off. Those who are there are not told. */
  async setResourcePack(pack: ResourcePack | undefined): Promise<void> {
    if (pack === undefined) return void (await this.#ask('DELETE', 'world/pack'));
    const body = encodePack(pack);
    if (body.length > MAX_PACK_BYTES) throw new RangeError(PACK_TOO_LARGE);
    await this.#ask('POST', 'world/pack', await deflate(body, 'deflate'));
  }

  async #ask(method: string, route: string, body?: BodyInit): Promise<Response> {
    return accepted(await ask(this.#link, method, route, body));
  }

  #withUrl({ token, ...link }: SentLink): WorldLink {
    const { origin, pathname } = new URL(this.#link);
    return { ...link, url: formatLink(origin + pathname, token) };
  }
}

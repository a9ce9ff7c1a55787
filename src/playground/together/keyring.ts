/*
 * A link is a secret, and an address bar gets copied and seen. So the browser keeps the link, and the address
 * goes on to name only the world: `#join=WORLD.SECRET` becomes `#world=WORLD`.
 */
import type { Role } from 'chunkwright/net';

const STRONGEST_FIRST: readonly Role[] = ['owner', 'builder', 'visitor'];

/** A link that has worked in this browser. */
export interface KeptLink {
  /** What follows `#join=`. */
  readonly token: string;
  readonly name: string;
  readonly role: Role;
}

/** What a tab knows through its reloads. */
export interface TabMemory {
  readonly token?: string;
  /** Which of the link's players it was, once it has joined. */
  readonly seat?: number;
}

export const worldOf = (token: string): string => token.split('.')[0];

export const tokenIn = (hash: string): string | undefined =>
  new URLSearchParams(hash.slice(1)).get('join') ?? undefined;

/** JSON in a storage that may be forbidden or full. */
export class Shelf {
  readonly #storage: () => Storage;
  readonly #prefix: string;

  constructor(storage: () => Storage, prefix: string) {
    this.#storage = storage;
    this.#prefix = prefix;
  }

  get<Value>(name: string): Value | undefined {
    try {
      return JSON.parse(this.#storage().getItem(this.#prefix + name)!) ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Tells whether it was kept. `undefined` removes it. */
  set(name: string, value: unknown): boolean {
    try {
      if (value === undefined) this.#storage().removeItem(this.#prefix + name);
      else this.#storage().setItem(this.#prefix + name, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }

  names(): string[] {
    try {
      const storage = this.#storage();
      return Array.from({ length: storage.length }, (_, index) => storage.key(index)!)
        .filter((key) => key.startsWith(this.#prefix))
        .map((key) => key.slice(this.#prefix.length));
    } catch {
      return [];
    }
  }
}

/** The links to one server's worlds. Each has an entry of its own, so that tabs never overwrite each other's. */
export class Keyring {
  readonly browser: Shelf;
  readonly #tab: Shelf;

  constructor(server: string, browser: () => Storage, tab: () => Storage) {
    this.browser = new Shelf(browser, `chunkwright-shared ${server} `);
    this.#tab = new Shelf(tab, `chunkwright-shared ${server} `);
  }

  get tab(): TabMemory {
    return this.#tab.get('tab') ?? {};
  }

  /** Tells whether a reload will find it. */
  setTab(memory: TabMemory): boolean {
    return this.#tab.set('tab', memory);
  }

  keep(link: KeptLink): boolean {
    return this.browser.set(`link ${link.token}`, link);
  }

  forget(token: string): void {
    for (const name of this.browser.names())
      if (name.endsWith(` ${token}`)) this.browser.set(name, undefined);
    if (this.tab.token === token) this.setTab({});
  }

  /** For each world, the link that allows the most. */
  worlds(): KeptLink[] {
    const links = this.browser
      .names()
      .flatMap((name) => (name.startsWith('link ') ? [this.browser.get<KeptLink>(name)!] : []))
      .filter((link) => typeof link?.token === 'string')
      .sort((a, b) => STRONGEST_FIRST.indexOf(a.role) - STRONGEST_FIRST.indexOf(b.role));
    return links.filter((link) => link === links.find(({ token }) => worldOf(token) === worldOf(link.token)));
  }

  /** The token that an address holds, or stands for. A tab stays with the link that it came by. */
  tokenFor(hash: string): string | undefined {
    const world = new URLSearchParams(hash.slice(1)).get('world');
    const known = [this.tab, ...this.worlds()].map(({ token }) => token);
    return tokenIn(hash) ?? known.find((token) => token && worldOf(token) === world);
  }
}

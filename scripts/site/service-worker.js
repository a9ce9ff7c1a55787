/*
 * Lets the playground start offline. The build puts FILES and VERSION in front of this text.
 *
 * Each version is stored whole or not at all, in a cache of its own. A start takes the host's page if
 * it can, and else the newest stored one. A new worker waits until no tab uses the old one, so that a
 * running game keeps the files that it loads on demand. Saved worlds are in IndexedDB, and never touched.
 */
const { scope } = self.registration;
const PREFIX = `chunkwright ${scope} `;
const CACHE = PREFIX + VERSION;
const PATIENCE_MS = 3000;

/** Oldest first. */
const versions = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX));

async function stored(url) {
  for (const cacheName of (await versions()).reverse()) {
    const response = await caches.match(url, { cacheName, ignoreVary: true });
    if (response) return response;
  }
  return undefined;
}

async function store() {
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES.map((file) => new Request(file, { cache: 'no-cache' })));
}

async function dropOlderVersions() {
  const names = await versions();
  await Promise.all(names.slice(0, Math.max(names.indexOf(CACHE), 0)).map((name) => caches.delete(name)));
}

async function startPage(request) {
  const fromHost = fetch(request);
  const tooLate = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fromHost, tooLate]).catch(() => undefined);
  if (response && response.status < 400) return response;
  return (await stored(scope)) ?? fromHost;
}

self.addEventListener('install', (event) => event.waitUntil(store()));
self.addEventListener('activate', (event) => event.waitUntil(dropOlderVersions()));
self.addEventListener('fetch', (event) => {
  const { request } = event;
  if (request.method !== 'GET' || !request.url.startsWith(scope)) return;
  const [path] = request.url.slice(scope.length).split(/[?#]/);
  if (path === '' || path === 'index.html') event.respondWith(startPage(request));
  else if (path.startsWith('assets/') || FILES.includes(path)) {
    event.respondWith(stored(scope + path).then((response) => response ?? fetch(request)));
  }
});

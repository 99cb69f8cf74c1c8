// Keeps one build whole, and serves it with or without a network. scripts/pack.py puts `RELEASE` before it.

const service = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = service.registration;
// Several copies of the app may share an origin.
const PREFIX = `afterwave ${scope} `;
const CACHE = PREFIX + RELEASE.id;

/** @param {string} name @returns {Promise<[string, Response]>} */
async function fetched(name) {
  // A file that is named by its content is checked against it, so that a host's error page is never kept in its place.
  const integrity = RELEASE.files[name];
  const response = await fetch(name, integrity ? { integrity } : { cache: "reload" });
  const body = await response.blob();
  if (!response.ok || (name === "index.html" && !(await body.text()).includes(RELEASE.script))) {
    throw new Error(`${name} is missing, or is of another build`);
  }
  // Made anew, since a page may not be answered with a response that was redirected.
  return [name, new Response(body, { headers: { "content-type": response.headers.get("content-type") ?? "" } })];
}

async function keep() {
  const files = await Promise.all(Object.keys(RELEASE.files).map(fetched));
  const cache = await caches.open(CACHE);
  await Promise.all(files.map(([name, response]) => cache.put(name, response)));
}

async function takeOver() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all([...older.map((name) => caches.delete(name)), service.clients.claim()]);
}

service.addEventListener("install", (event) => event.waitUntil(keep()));
service.addEventListener("activate", (event) => event.waitUntil(takeOver()));
// A new build waits until the reader asks for it, or has closed every tab.
service.addEventListener("message", (event) => event.data === "take over" && service.skipWaiting());
service.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const name = (origin + pathname).slice(scope.length) || "index.html";
  if (event.request.method === "GET" && (origin + pathname).startsWith(scope) && Object.hasOwn(RELEASE.files, name)) {
    event.respondWith(caches.match(name, { cacheName: CACHE }).then((kept) => kept ?? fetch(event.request)));
  }
});

// Loads the app's parts and starts them. What the page needs of this is in src/browser/shell.rs.
// scripts/pack.py puts `BUILD` and `pageBindings` before it.

/** A part's bytes: beside the page on a site, or packed into it in the single file. @param {string} name */
async function part(name) {
  const packed = document.getElementById(`part-${name}`)?.textContent;
  if (packed) {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    return new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  }
  const [plain, gzipped] = [BUILD.parts[name], BUILD.parts[`${name}z`]];
  const response = await fetch(plain ?? gzipped);
  if (!response.ok) throw new Error(`${plain ?? gzipped} gave status ${response.status}`);
  return plain ? response.body : response.body?.pipeThrough(new DecompressionStream("gzip"));
}

/** The type is given here, since not every host knows it. @param {string} name */
async function compiled(name) {
  return WebAssembly.compileStreaming(new Response(await part(name), { headers: { "content-type": "application/wasm" } }));
}

/** A policy cannot name its own folder until it knows where it is served. A second policy only narrows the first. */
function confineToFolder() {
  const { host, protocol, pathname } = new URL(".", location.href);
  // A policy has no way to write other hosts, such as IPv6 addresses.
  if (!/^[a-z0-9.-]+(:\d+)?$/.test(host)) return;
  const folder = `${protocol}//${host}${pathname.replace(/[^\w/%.~-]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)}`;
  const content = `default-src ${folder} blob: data: 'wasm-unsafe-eval'`;
  document.head.append(Object.assign(document.createElement("meta"), { httpEquiv: "Content-Security-Policy", content }));
}

/** @type {Promise<{url: string, module: WebAssembly.Module}> | undefined} */
let workerParts;

/** They are held for as long as the page lives, so a worker that is restarted is of the page's own version. */
function loadWorker() {
  const load = async () => {
    const [script, module] = await Promise.all([new Response(await part("worker.js")).blob(), compiled("worker.wasm")]);
    // Only a worker that starts from a blob inherits the page's policy.
    return { url: URL.createObjectURL(new Blob([script], { type: "text/javascript" })), module };
  };
  workerParts ??= load().catch((error) => {
    workerParts = undefined;
    throw error;
  });
  return workerParts;
}

/** Resolves once it takes requests. From then on, its end for any reason is an `error` event. */
async function startWorker() {
  const { url, module } = await loadWorker();
  const [worker, lock] = [new Worker(url), `afterwave-worker-${Math.random()}`];
  /** @type {boolean} */
  const holdsLock = await new Promise((started, failed) => {
    worker.onmessage = (event) => started(event.data);
    const fail = () => failed(worker.terminate());
    Object.assign(worker, { onerror: fail, onmessageerror: fail });
    worker.postMessage({ module, lock });
  });
  // By then the page has made its copy.
  worker.addEventListener("message", ({ data }) => setTimeout(discard, 0, data));
  // A worker that the browser ends says nothing, but lets go of its lock.
  if (holdsLock) navigator.locks.request(lock, () => worker.dispatchEvent(new Event("error")));
  return worker;
}

/** @type {Promise<ServiceWorkerRegistration | undefined> | undefined} */
let registered;

/** @param {() => void} offer */
async function watchForUpdate(offer) {
  const register = async () => {
    // A recording that is opened at once has the line and the processor to itself.
    await loadWorker();
    await new Promise((later) => setTimeout(later, 1000));
    return navigator.serviceWorker.register("sw.js", { updateViaCache: "none" });
  };
  // Without HTTPS or storage there is no service worker, and the app works for as long as it is online.
  registered = BUILD.isSite ? register().catch(() => undefined) : undefined;
  const registration = await registered;
  if (!registration) return;
  const look = () => registration.waiting && registration.active && offer();
  const follow = () => registration.installing?.addEventListener("statechange", look);
  registration.addEventListener("updatefound", follow);
  follow();
  look();
}

async function update() {
  const waiting = (await registered)?.waiting;
  // Another tab may have taken the update already.
  if (!waiting) return location.reload();
  waiting.addEventListener("statechange", () => waiting.state !== "activating" && location.reload());
  waiting.postMessage("take over");
}

/** Files that the desktop opened the installed app with. @param {(files: Promise<File[]>) => void} receive */
function watchForLaunch(receive) {
  window.launchQueue?.setConsumer(({ files }) => files.length > 0 && receive(Promise.all(files.map((file) => file.getFile()))));
}

async function start() {
  if (BUILD.isSite) confineToFolder();
  Object.assign(globalThis, { afterwaveShell: { startWorker, watchForUpdate, update, watchForLaunch, build: () => BUILD.id } });
  await pageBindings({ module_or_path: await compiled("page.wasm") });
}

if (afterwaveCanRun) start().catch((error) => afterwaveCannot(`Afterwave could not start. Reload the page, or try a newer browser. (${error})`));

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

import { chromium } from "playwright-core";

import { App, LAUNCH } from "./support/app.js";
import { ROOT, folder, simulated } from "./support/files.js";
import { serve } from "./support/host.js";
import { browserTest, site } from "./support/suite.js";

const emptyFolder = (name) => folder(name, { "index.html": "" });
const kept = (app) => app.page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");

/** A test on a host of its own, which it may stop or change. */
function hostedTest(name, body, from = () => undefined) {
  test(name, async () => {
    const host = await serve(from(), "/a%20b;c/eeg/");
    const app = await site.visit({}, host.url);
    try {
      await body(app, host);
    } finally {
      await Promise.all([app.page.context().close(), host.stop()]);
    }
  });
}

/** The same program with another style and another worker. */
function nextBuild() {
  const root = emptyFolder("next");
  for (const part of ["www", "scripts", "LICENSE-MIT", "LICENSE-APACHE", "target/web/bindings"]) cpSync(join(ROOT, part), join(root, part), { recursive: true });
  writeFileSync(join(root, "www/base.css"), ":root { --next: 1; }", { flag: "a" });
  writeFileSync(join(root, "www/worker-start.js"), "self.isNext = true;", { flag: "a" });
  execFileSync("python3", ["scripts/pack.py", "target/web/bindings", "dist"], { cwd: root });
  return join(root, "dist");
}

/** Whether the page, and each of its workers, is of the next build. */
async function versions({ page }) {
  const ofPage = await page.evaluate(() => getComputedStyle(document.body).getPropertyValue("--next") !== "");
  return [...new Set([ofPage, ...(await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.isNext === true))))])];
}

function unzippedSite() {
  const root = emptyFolder("unzipped");
  execFileSync("python3", ["-m", "zipfile", "-e", join(ROOT, "target/dist/afterwave-site.zip"), root]);
  return root;
}

hostedTest(
  "with the server stopped, the unzipped site reloads, analyses, and has its example and help",
  async (app, host) => {
    await kept(app);
    await host.stop();
    await (await app.page.context().newCDPSession(app.page)).send("Network.clearBrowserCache");
    await app.page.reload();
    await app.analyseExample();
    await app.analyse(simulated(5, 3));
    assert.equal((await app.findings()).length, 1);
    await app.type("?");
    await app.click("The guide to reading");
    await app.page.getByRole("heading", { name: "Marks and other readers" }).waitFor();
    assert.deepEqual(app.errors, []);
  },
  unzippedSite,
);

test("the single file analyses from file://, and keeps its review", async () => {
  const path = join(emptyFolder("stick"), "afterwave.html");
  cpSync(join(ROOT, "target/dist/afterwave.html"), path);
  const app = await site.visit({}, pathToFileURL(path).href);
  await app.analyse(simulated(5, 3));
  await app.addMark("sharp wave", ".");
  await app.saved();
  await app.page.reload();
  await app.analyse(simulated(5, 3));
  await app.type("w");
  assert.deepEqual([(await app.findings()).length, await app.entries("marks")], [1, ["0:04 sharp wave"]]);
  const fetched = app.requests.map((request) => request.url()).filter((url) => !/^(blob|data):/.test(url));
  assert.deepEqual([new Set(fetched), app.errors], [new Set([pathToFileURL(path).href]), []]);
  await app.page.context().close();
});

test("Chromium sees no obstacle to installing it as the opener of EDF and BDF", async () => {
  // A private window cannot install anything.
  const [host, context] = await Promise.all([serve(), chromium.launchPersistentContext(emptyFolder("profile"), LAUNCH)]);
  try {
    const app = new App(await context.newPage());
    await app.page.goto(host.url);
    await kept(app);
    const session = await context.newCDPSession(app.page);
    const { errors, data } = await session.send("Page.getAppManifest");
    assert.deepEqual([errors, await session.send("Page.getInstallabilityErrors")], [[], { installabilityErrors: [] }]);
    assert.deepEqual(Object.values(JSON.parse(data).file_handlers[0].accept).flat().sort(), [".bdf", ".edf"]);
  } finally {
    await Promise.all([context.close(), host.stop()]);
  }
});

browserTest("a file from the desktop is opened", async (app) => {
  await app.page.addInitScript(() => Object.defineProperty(window, "launchQueue", { value: { setConsumer: (consume) => (window.launch = consume) } }));
  await app.page.reload();
  await app.page.waitForFunction(() => window.launch);
  const launch = (base64) => window.launch({ files: [{ getFile: async () => new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], "desk.edf") }] });
  await app.until("analysis-done", () => app.page.evaluate(launch, readFileSync(simulated(1, 3), "base64")));
  await app.page.getByText("desk.edf").waitFor();
});

hostedTest("an update is offered and not forced, never mixes versions, and keeps the review", async (app, host) => {
  await kept(app);
  await app.analyse(simulated(5, 3));
  await app.addMark("sharp wave", ".");
  await app.saved();
  host.folder = nextBuild();
  await app.page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await app.page.getByText("A new version is ready").waitFor();
  assert.deepEqual(await app.entries("marks"), ["0:04 sharp wave"]);

  const other = await app.newTab();
  await other.analyse(simulated(5, 3));
  assert.deepEqual(await versions(other), [false]);
  await Promise.all([other.page.waitForEvent("load"), other.click("Update now")]);
  await other.analyse(simulated(5, 3));
  await other.type("w");
  assert.deepEqual([await versions(other), await other.entries("marks")], [[true], ["0:04 sharp wave"]]);
  assert.equal(await other.page.evaluate(async () => (await caches.keys()).length), 1);

  // The first tab goes on as it was, though its files are gone and its workers have to start again.
  await app.crashWorkers(() => self.close());
  await app.press("ArrowRight");
  assert.deepEqual([await versions(app), await app.entries("marks")], [[false], ["0:04 sharp wave"]]);
});

hostedTest("a build that is only half on the host is not taken", async (app, host) => {
  await kept(app);
  host.folder = nextBuild();
  rmSync(join(host.folder, readdirSync(host.folder).find((name) => /^worker-.*js$/.test(name))));
  const state = await app.page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    return new Promise((done) => installing.addEventListener("statechange", () => done(installing.state)));
  });
  await app.page.reload();
  await app.analyse(simulated(5, 3));
  assert.deepEqual([state, await versions(app)], ["redundant", [false]]);
});

const CRASHES = { throws: () => void setTimeout(() => { throw new Error("crash"); }), vanishes: () => self.close() };
for (const [kind, crash] of Object.entries(CRASHES)) {
  browserTest(`a worker that ${kind} is restarted, and the review and the analysis go on`, async (app) => {
    await app.until("analysis-done", async () => {
      await app.until("page-drawn", () => app.choose(simulated(180, 2)));
      await app.crashWorkers(crash);
      await app.addMark("sharp wave", ".");
      await app.press("ArrowRight");
    });
    assert.deepEqual([(await app.findings()).length, await app.entries("marks")], [3, ["0:04 sharp wave"]]);
    await app.analyse(simulated(5, 3));
    assert.equal(await app.page.getByRole("alert").count(), 0);
    app.errors = app.errors.filter((error) => !error.includes("crash"));
  });
}

browserTest("workers that always crash end in a message", async (app) => {
  await app.page.addInitScript(() => (Worker.prototype.postMessage = function () { setTimeout(() => this.dispatchEvent(new Event("error"))); }));
  await app.page.reload();
  await app.choose(simulated(1, 3));
  assert.match(await app.page.getByRole("alert").innerText(), /kept stopping, or could not start/);
});

const LACKS = { "WebAssembly SIMD": () => (WebAssembly.validate = () => false), WebAssembly: () => delete window.WebAssembly };
for (const [lack, remove] of Object.entries(LACKS)) {
  browserTest(`a browser without ${lack} gets a plain message`, async (app) => {
    await app.page.addInitScript(remove);
    await app.page.reload();
    assert.match(await app.page.getByRole("alert").innerText(), new RegExp(`too old.*It lacks ${lack}\\.`));
  });
}

test("the first screen needs under 1 MB compressed, and the whole app is under 8 MB", async (t) => {
  const context = await site.browser.newContext({ serviceWorkers: "block" });
  const app = new App(await context.newPage());
  const size = (names) => names.reduce((sum, name) => sum + gzipSync(readFileSync(join(ROOT, "dist", name))).length, 0);
  const needed = new Set();
  await context.route("**/*", (route) => {
    const name = route.request().isNavigationRequest() ? "index.html" : basename(route.request().url());
    // The rest never arrives.
    if (!/^worker-/.test(name)) route.continue(void needed.add(name));
  });
  await app.page.goto(`${site.origin}/some/where/`, { waitUntil: "commit" });
  await app.page.getByRole("button", { name: "Try an example" }).waitFor();
  const [first, whole] = [size([...needed]), size(readdirSync(join(ROOT, "dist")))];
  const single = readFileSync(join(ROOT, "target/dist/afterwave.html")).length;
  t.diagnostic(`bytes: first screen ${first}, whole site ${whole}, single file ${single}`);
  assert.ok(first < 1e6 && whole < 8e6 && single < 8e6);
  await context.close();
});

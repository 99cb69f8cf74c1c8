// Times our wasm in Chromium and its peers in Python, in turn, on one thread and the same input. Name works to run only those.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { chromium } from "playwright-core";

import { LAUNCH } from "../tests/support/app.js";
import { afterwave, ROOT } from "../tests/support/files.js";
import { serve } from "../tests/support/host.js";
import { quantile } from "./meters.js";

/** How many times as fast as its fastest peer each aims to be. */
const AIMS = { decode: 2, filter: 4, welch: 5, entropy: 10, emd: 5, kernel: 10, csp: 10 };
const ONE_THREAD = Object.fromEntries(["OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON"].map((name) => [`${name}_NUM_THREADS`, "1"]));
/** It holds the bindings of crates/bench. */
const FOLDER = join(ROOT, "target/web/bench");

/** @param {string} step @param {string} name */
function python(step, name) {
  const words = ["-W", "ignore", join(ROOT, "benchmarks/peers.py"), step, name, FOLDER];
  return execFileSync(join(ROOT, ".tools/peers/bin/python"), words, { encoding: "utf8", env: { ...process.env, ...ONE_THREAD }, stdio: ["ignore", "pipe", "inherit"] });
}

/** In the page. It saves the result of one run, and gives a function that times more. @param {string} name */
async function begin(name) {
  const bindings = await import(new URL("bench.js", location.href).href);
  await bindings.default({ module_or_path: await (await fetch("bench_bg.wasm")).arrayBuffer() });
  const work = new bindings.Work(name, new Uint8Array(await (await fetch(`${name}.in`)).arrayBuffer()));
  work.run();
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob([work.result()])), download: name }).click();
  // The page's clock is coarse, so a quick work is run several times for each reading.
  const seconds = () => {
    let [runs, start] = [0, performance.now()];
    for (; performance.now() - start < 30; runs++) work.run();
    return (performance.now() - start) / runs / 1000;
  };
  return () => Array.from({ length: 15 }, seconds);
}

mkdirSync(FOLDER, { recursive: true });
writeFileSync(join(FOLDER, "index.html"), "<!doctype html>");
afterwave("simulate", join(FOLDER, "hour.edf"), "--minutes", "60", "--seed", "1");
const [host, browser, results] = [await serve(FOLDER), await chromium.launch(LAUNCH), /** @type {object[]} */ ([])];
/** @type {Record<string, object>} */
const table = {};
for (const [name, aim] of Object.entries(AIMS).filter(([name]) => process.argv.length < 3 || process.argv.includes(name))) {
  python("input", name);
  const page = await browser.newPage();
  await page.goto(host.url);
  const [download, timer] = await Promise.all([page.waitForEvent("download"), page.evaluateHandle(begin, name)]);
  writeFileSync(join(FOLDER, `${name}.ours`), readFileSync(await download.path()));
  // A machine's speed drifts, so ours is timed on both sides of theirs.
  const before = await timer.evaluate((time) => time());
  /** @type {{simulated: boolean, peers: {peer: string, peer_s: number, distance: number}[]}} */
  const { simulated, peers } = JSON.parse(python("race", name));
  const [ours, fastest] = [quantile([...before, ...(await timer.evaluate((time) => time()))], 0.5), peers.toSorted((a, b) => a.peer_s - b.peer_s)[0]];
  await page.close();
  results.push({ name, peer: fastest.peer, ours_s: ours, peer_s: fastest.peer_s, simulated, peers });
  const [ms, times] = [(/** @type {number} */ seconds) => Number((1000 * seconds).toPrecision(3)), fastest.peer_s / ours];
  const theirs = peers.map(({ peer, peer_s }) => `${peer} ${ms(peer_s)}`).join(", ");
  table[name] = { "ours (ms)": ms(ours), "peers (ms)": theirs, times: Number(times.toFixed(1)), aim, signal: simulated ? "simulated" : "real" };
}
console.table(table);
writeFileSync(join(ROOT, "target/bench.json"), `${JSON.stringify(results, null, 2)}\n`);
await browser.close();
await host.stop();

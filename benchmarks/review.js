// Times the built app in Chromium on simulated recordings, and measures its memory. Name trials to run only those.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

import { startSite } from "../tests/support/app.js";
import { file, seconds } from "../tests/support/files.js";
import { milliseconds, peakMegabytes, quantile, timeToPaint, turnPages, watchTasks } from "./meters.js";
import { dense, simulatedHours, week } from "./recordings.js";

/** @typedef {import("../tests/support/app.js").App} App */
/** @typedef {Awaited<ReturnType<typeof startSite>>} Site */

const MARKS = 100_000;

/** @param {Site} site @param {number} [cores] what the page is told it has */
async function visit(site, cores) {
  const app = await site.visit({ viewport: { width: 1920, height: 1080 } });
  app.page.setDefaultTimeout(30 * 60_000);
  if (cores) {
    await app.page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
    await app.page.reload();
  }
  // A new window keeps Chromium itself busy for a second or so, which is less than a person takes to choose a file.
  await sleep(2000);
  return app;
}

/** The median, each in a new window. @param {Site} site @param {(app: App) => Promise<number>} measure @param {number} [cores] */
async function fresh(site, measure, cores, runs = 3) {
  const figures = [];
  while (figures.length < runs) {
    const app = await visit(site, cores);
    figures.push(await measure(app));
    await app.page.context().close();
  }
  return quantile(figures, 0.5);
}

const firstPage = (/** @type {Site} */ site, /** @type {string} */ path) => fresh(site, (app) => timeToPaint(app, "change", () => app.choose(path)), undefined, 5);
const analysis = async (/** @type {App} */ app, /** @type {string} */ path) => (await milliseconds(app, "analysis-done", () => app.choose(path))) / 1000;

/** Pages are turned as the analysis begins, and the recording is then opened again. @param {Site} site @param {string} path @param {number} turns */
async function read(site, path, turns) {
  /** @type {Record<string, string | number>} */
  const figures = { "first page (ms)": await firstPage(site, path) };
  const app = await visit(site);
  let longest = await watchTasks(app);
  const whole = await milliseconds(app, "analysis-done", async () => {
    await app.until("page-drawn", () => app.choose(path));
    for (const pause of [200, 0]) figures[`page turn after ${pause} ms: median, 95th percentile (ms)`] = await turnPages(app, turns, pause);
    if (await app.count("analysis-done")) console.warn("The analysis ended before the paging did.");
  });
  Object.assign(figures, { "analysis, with that paging (s)": whole / 1000, "longest task (ms)": await longest(), "peak memory (MB)": await peakMegabytes(site.browser) });
  await app.type("z", "Shift+Z", "j", "y", "s", "y");
  figures["longest task in zooming and answering (ms)"] = await longest();
  await app.page.reload();
  longest = await watchTasks(app);
  return { ...figures, "opened again, to all results (s)": await analysis(app, path), "longest task then (ms)": await longest() };
}

/** As the annotations of a day, and then as the reader's own marks. @param {Site} site */
async function marks(site) {
  const [app, onset] = [await visit(site), (/** @type {number} */ mark) => (mark * 86_400) / MARKS];
  await app.analyse(simulatedHours(24));
  await app.addMark("first", "ArrowRight");
  await app.saved();
  await app.click("Export");
  await app.page.getByLabel("Your review").check();
  const review = JSON.parse(readFileSync((await app.download("Save")).path, "utf8"));
  await app.type("Escape");
  const longest = await watchTasks(app);
  const label = (/** @type {number} */ mark) => (mark % 2 ? "spike" : "event");
  const table = `onset,duration,text\n${seconds(MARKS).map((mark) => `${onset(mark)},0,${label(mark)}`).join("\n")}`;
  app.page.setDefaultTimeout(60_000);
  await app.click("Annotations");
  await app.choose(file("marks.csv", table));
  await app.page.getByText(/ of 1\d\d,?\d\d\d/).first().waitFor();
  await sleep(1000);
  const figures = { "annotations: longest task in loading (ms)": await longest(), "annotations: page turn (ms)": await turnPages(app, 30, 200) };
  for (const mark of seconds(MARKS)) {
    review.entries[`mark ${mark}`] = { changed: 1, item: { mark: { span: { onset: onset(mark), duration: 0 }, label: label(mark), channels: [], doubtful: false } } };
  }
  await app.choose(file("review.json", JSON.stringify(review)));
  await app.click("Mine: go on with it");
  await app.saved();
  await sleep(5000);
  Object.assign(figures, { "marks as well: longest task in loading (ms)": await longest(), "marks as well: page turn (ms)": await turnPages(app, 30, 200) });
  await app.addMark("second", "ArrowRight");
  await app.saved();
  return { ...figures, "marks as well: longest task in adding one (ms)": await longest() };
}

/** Seconds that one worker takes only to read a file, a megabyte at a time, as the app does. @param {Site} site @param {string} path */
async function onlyReading(site, path) {
  const page = await site.browser.newPage();
  await page.setContent("<input type=file>");
  await page.setInputFiles("input", path);
  const script = `onmessage = ({ data: file }) => {
    const start = performance.now();
    for (let at = 0; at < file.size; at += 2 ** 20) new FileReaderSync().readAsArrayBuffer(file.slice(at, at + 2 ** 20));
    postMessage((performance.now() - start) / 1000);
  };`;
  /** @type {number[]} */
  const times = await page.locator("input").evaluate(async (/** @type {HTMLInputElement} */ input, script) => {
    const [worker, times] = [new Worker(URL.createObjectURL(new Blob([script]))), []];
    while (times.length < 3) {
      worker.postMessage(input.files?.[0]);
      times.push(await new Promise((done) => (worker.onmessage = ({ data }) => done(data))));
    }
    return times;
  }, script);
  return quantile(times, 0.5);
}

/** @type {Record<string, (site: Site) => Promise<Record<string, string | number>>>} */
const TRIALS = {
  hour: async (site) => ({ "first page (ms)": await firstPage(site, simulatedHours(1)), "analysis (s)": await fresh(site, (app) => analysis(app, simulatedHours(1))) }),
  bytes: async (site) => ({ "only reading an hour (s)": await onlyReading(site, simulatedHours(1)), "a day (s)": await onlyReading(site, simulatedHours(24)) }),
  async workers(site) {
    const time = (/** @type {number} */ cores) => fresh(site, (app) => analysis(app, simulatedHours(6)), cores);
    const [one, two] = [await time(1), await time(2)];
    return { "6 hours on one worker (s)": one, "on two (s)": two, "times as fast": one / two };
  },
  day: (site) => read(site, simulatedHours(24), 100),
  week: (site) => read(site, week(), 100),
  dense: (site) => read(site, dense(), 20),
  marks,
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TRIALS)) {
  const site = await startSite();
  const figures = Object.entries(await TRIALS[name](site)).map(([what, figure]) => [`${name}: ${what}`, typeof figure === "number" ? Number(figure.toPrecision(3)) : figure]);
  console.table(Object.fromEntries(figures));
  await site.stop();
}

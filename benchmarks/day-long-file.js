// Opens 24 simulated hours (21 channels at 256 Hz) in Chromium, and measures time and memory. Linux only: it reads /proc.
import { readFileSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

import { startSite } from "../tests/support/app.js";
import { simulated } from "../tests/support/files.js";

const OPENINGS = 5;
const PAGE_TURNS = 100;
/** Between one page being painted and the next key: a quick reader, and none at all. */
const PAUSES_MS = [200, 0];

/** @param {number[]} values @param {number} share */
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/**
 * Milliseconds from an event to the frame after the traces were drawn.
 * @param {import("../tests/support/app.js").App} app @param {string} event @param {() => Promise<unknown>} act
 */
async function timeToPaint(app, event, act) {
  const timer = await app.page.evaluateHandle((event) => {
    let start = 0;
    addEventListener(event, (happened) => (start = happened.timeStamp), { capture: true, once: true });
    /** @type {Promise<number>} */
    const elapsed = new Promise((resolve) => {
      // An observer can be told after the frame has gone by, and would then time the one after it.
      const mark = performance.mark;
      performance.mark = (name) => {
        if (name === "afterwave:page-drawn" && start > 0) {
          performance.mark = mark;
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        }
        return mark.call(performance, name);
      };
    });
    return { elapsed };
  }, event);
  await act();
  return timer.evaluate(({ elapsed }) => elapsed);
}

/** The most resident memory that a tab's process, with its workers, has had. @param {import("playwright-core").Browser} browser */
async function peakMegabytes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peak = (/** @type {{id: number}} */ { id }) => Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))?.[1]);
  return (Math.max(...processInfo.filter(({ type }) => type === "renderer").map(peak)) * 1024) / 1e6;
}

const file = process.argv[2] ?? simulated(24 * 60, 1);
const site = await startSite();

/** A new window keeps Chromium itself busy for a second or so, which is less than a person takes to choose a file. */
async function visit() {
  const app = await site.visit({ viewport: { width: 1920, height: 1080 } });
  await sleep(2000);
  return app;
}

const firstPages = [];
for (let opening = 0; opening < OPENINGS; opening++) {
  const app = await visit();
  firstPages.push(await timeToPaint(app, "change", () => app.choose(file)));
  await app.page.context().close();
}

const app = await visit();
app.page.setDefaultTimeout(30 * 60_000);
/** @type {Record<string, string>} */
const turns = {};
const started = performance.now();
await app.until("analysis-done", async () => {
  await app.until("page-drawn", () => app.choose(file));
  for (const pause of PAUSES_MS) {
    /** @type {number[]} */
    const times = [];
    while (times.length < PAGE_TURNS) {
      times.push(await timeToPaint(app, "keydown", () => app.page.keyboard.press("ArrowRight")));
      await sleep(pause);
    }
    turns[`page turn after ${pause} ms, median and 95th percentile (ms)`] = [0.5, 0.95].map((share) => Math.round(quantile(times, share))).join(", ");
  }
  if (await app.count("analysis-done")) console.warn("The analysis ended before the paging did.");
});
console.table({
  "file (MB)": Math.round(statSync(file).size / 1e6),
  "first page, median (ms)": Math.round(quantile(firstPages, 0.5)),
  "first page, slowest (ms)": Math.round(quantile(firstPages, 1)),
  ...turns,
  "whole analysis, with that paging (s)": Math.round((performance.now() - started) / 1000),
  "tab's peak memory (MB)": Math.round(await peakMegabytes(site.browser)),
  findings: (await app.findings()).length,
});
await site.stop();

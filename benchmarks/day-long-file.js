// Opens 24 simulated hours (21 channels at 256 Hz) in Chromium, and measures time and memory. Linux only: it reads /proc.
import { readFileSync, statSync } from "node:fs";

import { startSite } from "../tests/support/app.js";
import { simulated } from "../tests/support/files.js";

const OPENINGS = 5;
const PAGE_TURNS = 100;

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
      const observer = new PerformanceObserver((marks) => {
        if (marks.getEntriesByName("afterwave:page-drawn").length === 0) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
      });
      observer.observe({ type: "mark" });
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

const file = simulated(24 * 60, 1);
const site = await startSite();
const screen = { viewport: { width: 1920, height: 1080 } };

const firstPages = [];
for (let opening = 0; opening < OPENINGS; opening++) {
  const app = await site.visit(screen);
  firstPages.push(await timeToPaint(app, "change", () => app.choose(file)));
  await app.page.context().close();
}

const app = await site.visit(screen);
app.page.setDefaultTimeout(30 * 60_000);
/** @type {number[]} */
const turns = [];
const started = performance.now();
await app.until("analysis-done", async () => {
  await app.until("page-drawn", () => app.choose(file));
  while (turns.length < PAGE_TURNS) turns.push(await timeToPaint(app, "keydown", () => app.page.keyboard.press("ArrowRight")));
});
console.table({
  "file (MB)": Math.round(statSync(file).size / 1e6),
  "first page, median (ms)": Math.round(quantile(firstPages, 0.5)),
  "first page, slowest (ms)": Math.round(quantile(firstPages, 1)),
  "page turn during analysis, median (ms)": Math.round(quantile(turns, 0.5)),
  "page turn during analysis, 95th percentile (ms)": Math.round(quantile(turns, 0.95)),
  "whole analysis (s)": Math.round((performance.now() - started) / 1000),
  "tab's peak memory (MB)": Math.round(await peakMegabytes(site.browser)),
  findings: (await app.findings()).length,
});
await site.stop();

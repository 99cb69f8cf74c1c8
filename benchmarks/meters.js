// Ways to measure the app in Chromium. Memory is read from /proc, so on Linux only.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** @typedef {import("../tests/support/app.js").App} App */

/** @param {number[]} values @param {number} share */
export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/**
 * Milliseconds from an event to the frame after the traces were drawn.
 * @param {App} app @param {string} event @param {() => Promise<unknown>} act
 */
export async function timeToPaint(app, event, act) {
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
export async function peakMegabytes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peak = (/** @type {{id: number}} */ { id }) => Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))?.[1]);
  return (Math.max(...processInfo.filter(({ type }) => type === "renderer").map(peak)) * 1024) / 1e6;
}

/** Gives what reads the longest task on the page's thread since it was last read: 0 if none took 50 ms. @param {App} app */
export async function watchTasks(app) {
  const longest = await app.page.evaluateHandle(() => {
    const longest = { ms: 0 };
    new PerformanceObserver((list) => (longest.ms = Math.max(longest.ms, ...list.getEntries().map((task) => task.duration)))).observe({ type: "longtask" });
    return longest;
  });
  return () => sleep(300).then(() => longest.evaluate((longest) => [longest.ms, (longest.ms = 0)][0]));
}

/** The median and the 95th percentile, in milliseconds. @param {App} app @param {number} count @param {number} pause */
export async function turnPages(app, count, pause) {
  /** @type {number[]} */
  const times = [];
  while (times.length < count) {
    times.push(await timeToPaint(app, "keydown", () => app.page.keyboard.press("ArrowRight")));
    await sleep(pause);
  }
  return [0.5, 0.95].map((share) => Math.round(quantile(times, share))).join(", ");
}

/** By the page's own clock. @param {App} app @param {import("../tests/support/app.js").Mark} mark @param {() => Promise<unknown>} act */
export async function milliseconds(app, mark, act) {
  const start = await app.page.evaluate(() => performance.now());
  await app.until(mark, act);
  return (await app.page.evaluate((name) => performance.getEntriesByName(name).at(-1)?.startTime ?? NaN, `afterwave:${mark}`)) - start;
}

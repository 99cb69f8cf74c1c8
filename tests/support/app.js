// Drives the built app in Chromium.
import { chromium } from "playwright-core";

import { findChromium } from "./find-browser.js";
import { serve } from "./host.js";

const FLAGS = ["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);
export const LAUNCH = { executablePath: findChromium(), args: [...FLAGS, "--no-first-run"] };

export async function startSite() {
  const host = await serve();
  const { origin } = host;
  const browser = await chromium.launch(LAUNCH);
  return {
    origin,
    browser,
    /** @param {import("playwright-core").BrowserContextOptions} options */
    async visit(options = {}, url = host.url) {
      const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
      const app = new App(await context.newPage());
      await app.page.goto(url);
      await app.page.getByRole("button", { name: "Try an example" }).waitFor();
      return app;
    },
    async stop() {
      await browser.close();
      await host.stop();
    },
  };
}

/** @typedef {"page-drawn" | "analysis-done" | "lesson-drawn" | "results-drawn" | "personal-done" | "replay-begun"} Mark */

export class App {
  /** @type {import("playwright-core").Request[]} */
  requests = [];
  /** @type {string[]} */
  errors = [];

  /** @param {import("playwright-core").Page} page */
  constructor(page) {
    this.page = page;
    page.setDefaultTimeout(Number(process.env.AFTERWAVE_PATIENCE_MS ?? 60_000));
    page.context().on("request", (request) => this.requests.push(request));
    page.on("pageerror", (error) => this.errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && this.errors.push(message.text()));
  }

  /** @param {Mark} mark */
  count(mark) {
    return this.page.evaluate((name) => performance.getEntriesByName(name).length, `afterwave:${mark}`);
  }

  /** Does something, and waits for the mark that follows. @param {Mark} mark @param {() => Promise<unknown>} act */
  async until(mark, act) {
    const wanted = { name: `afterwave:${mark}`, before: await this.count(mark) };
    await act();
    await this.page.waitForFunction(({ name, before }) => performance.getEntriesByName(name).length > before, wanted);
  }

  /** @param {Parameters<import("playwright-core").Locator["setInputFiles"]>[0]} file */
  choose(file) {
    return this.page.locator("input[type=file]").first().setInputFiles(file);
  }

  /** @param {Parameters<App["choose"]>[0]} file */
  analyse(file) {
    return this.until("analysis-done", () => this.choose(file));
  }

  analyseExample() {
    return this.until("analysis-done", () => this.page.getByRole("button", { name: "Try an example" }).click());
  }

  /** @param {string} key */
  press(key) {
    return this.until("page-drawn", () => this.page.keyboard.press(key));
  }

  /** Drops files and folders from the disk, as from a file manager. @param {string[]} files */
  async drop(...files) {
    const session = await this.page.context().newCDPSession(this.page);
    for (const type of /** @type {const} */ (["dragEnter", "dragOver", "drop"])) {
      await session.send("Input.dispatchDragEvent", { type, x: 600, y: 300, data: { items: [], files, dragOperationsMask: 1 } });
    }
  }

  /** @param {string} name */
  click(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  /** Clicks a button that saves a file, and returns the file's name and path. @param {string} name */
  async download(name) {
    const [saved] = await Promise.all([this.page.waitForEvent("download"), this.click(name)]);
    return { name: saved.suggestedFilename(), path: await saved.path() };
  }

  position() {
    return this.page.getByLabel("Page start").inputValue();
  }

  /** The text of the option that a list shows. @param {string} label */
  chosen(label) {
    return this.page.getByRole("combobox", { name: label, exact: true }).locator("option:checked").innerText();
  }

  /** Picks an option that redraws the traces. @param {string} label @param {string} option */
  pick(label, option) {
    return this.until("page-drawn", () => this.page.getByRole("combobox", { name: label, exact: true }).selectOption({ label: option }));
  }

  /** Keys that need not redraw anything. @param {string[]} keys */
  async type(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.page.evaluate(() => new Promise(requestAnimationFrame));
    }
  }

  /** Marks where the keys put the cursor or a selection. @param {string} label @param {string[]} keys */
  async addMark(label, ...keys) {
    await this.type("Escape", ...keys, "a");
    await this.page.locator("#mark-label:focus").waitFor();
    await this.page.keyboard.type(label);
    await this.type("Enter");
  }

  /** @param {() => void} crash */
  crashWorkers(crash) {
    const ended = (/** @type {import("playwright-core").Worker} */ worker) =>
      new Promise((done) => worker.once("close", done).evaluate(crash).catch(done));
    return Promise.all(this.page.workers().map(ended));
  }

  saved() {
    return this.page.getByText("Saved", { exact: true }).waitFor();
  }

  /** With the mouse, between places given as shares of the traces' width and height. @param {number[]} from @param {number[]} to */
  async dragOver(from, to) {
    const box = (await this.page.locator(".paper").boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
    await this.page.mouse.move(box.x + from[0] * box.width, box.y + from[1] * box.height);
    await this.page.mouse.down();
    await this.page.mouse.move(box.x + to[0] * box.width, box.y + to[1] * box.height, { steps: 3 });
    await this.page.mouse.up();
  }

  /** The lines of a list in the side bar. @param {"annotations" | "marks"} list */
  async entries(list) {
    return (await this.page.locator(`.${list} li`).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
  }

  /** Another tab of the same browser. */
  async newTab() {
    const app = new App(await this.page.context().newPage());
    await app.page.goto(this.page.url());
    return app;
  }

  leadNames() {
    return this.page.locator(".lead-name").allInnerTexts();
  }

  findings() {
    return this.page.locator("[data-finding=seizure]").evaluateAll((items) =>
      items.map((item) => ({
        kind: item.dataset.finding,
        onset: Number(item.dataset.onset),
        duration: Number(item.dataset.duration),
        score: Number(item.dataset.score),
        channels: [...item.querySelectorAll(".channels span")].map((name) => name.textContent),
      })),
    );
  }

  /**
   * The blue and red traces between two shares of the page's width: their extent, and their number of pixels.
   * @param {number} from @param {number} to
   */
  traces(from = 0, to = 1) {
    return this.page.getByRole("img", { name: "EEG traces" }).evaluate(
      (/** @type {HTMLCanvasElement} */ canvas, [from, to]) => {
        const width = Math.round((to - from) * canvas.width);
        const bytes = canvas.getContext("2d")?.getImageData(from * canvas.width, 0, width, canvas.height).data ?? [];
        const ink = { top: Infinity, bottom: -Infinity, pixels: 0 };
        for (let at = 0; at < bytes.length; at += 4) {
          const [red, green, blue, row] = [bytes[at], bytes[at + 1], bytes[at + 2], Math.floor(at / 4 / width)];
          const isTrace = (blue - red > 27 && blue > green && green > red) || (red - green > 30 && Math.abs(green - blue) < 6);
          const isLabel = row < 20 * devicePixelRatio || row > canvas.height - 20 * devicePixelRatio;
          if (isTrace && !isLabel) Object.assign(ink, { top: Math.min(ink.top, row), bottom: row, pixels: ink.pixels + 1 });
        }
        return ink;
      },
      [from, to],
    );
  }

  /**
   * The number of colours on a canvas between two shares of its width.
   * @param {string} label @param {number} from @param {number} to
   */
  colours(label, from, to) {
    return this.page.getByRole("img", { name: label }).evaluate(
      (/** @type {HTMLCanvasElement} */ canvas, [from, to]) => {
        const bytes = canvas.getContext("2d")?.getImageData(from * canvas.width, 0, (to - from) * canvas.width, canvas.height).data ?? new Uint8Array();
        return new Set(new Uint32Array(bytes.buffer).filter((pixel) => pixel >>> 24 >= 64)).size;
      },
      [from, to],
    );
  }
}

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import puppeteer from "puppeteer-core";

import { ROOT, afterwave, realData, simulated } from "./support/files.js";
import { findFirefox } from "./support/find-browser.js";
import { serve } from "./support/host.js";

const OFFLINE = { "network.dns.disabled": true, "network.captive-portal-service.enabled": false, "network.connectivity-service.enabled": false };

test("the main job passes in Firefox, on the site and in the single file", { skip: !findFirefox() && "Firefox is absent (see FIREFOX)" }, async (t) => {
  const real = realData("examples/chb01_26_10s_seizure_60s.edf");
  if (real.skip) t.diagnostic(`simulated signal is used, since ${real.skip}`);
  const recording = real.skip ? simulated(5, 3) : real.path;
  const expected = JSON.parse(afterwave("analyze", recording, "--only", "seizure", "--json")).findings.map(({ onset, duration }) => [onset, duration]);
  const host = await serve();
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: findFirefox(), extraPrefsFirefox: OFFLINE, timeout: 120_000 });
  try {
    for (const url of [host.url, pathToFileURL(join(ROOT, "target/dist/afterwave.html")).href]) {
      const [page, errors] = [await browser.newPage(), []];
      page.on("pageerror", (error) => errors.push(error.message));
      page.setDefaultTimeout(90_000);
      await page.setViewport({ width: 1366, height: 768 });
      await page.goto(url);
      const marked = (name, count) => page.waitForFunction((name, count) => performance.getEntriesByName(`afterwave:${name}`).length >= count, {}, name, count);
      await (await page.waitForSelector("input[type=file]")).uploadFile(recording);
      await marked("analysis-done", 1);
      const found = await page.$$eval("[data-finding=seizure]", (items) => items.map(({ dataset }) => [Number(dataset.onset), Number(dataset.duration)]));
      assert.deepEqual([found.length, found], [1, expected]);
      assert.match(await page.$eval("body", (body) => body.innerText), /Fp1-F7[^]*Confusion matrix/);

      const drawn = await page.evaluate(() => performance.getEntriesByName("afterwave:page-drawn").length);
      await page.keyboard.press("ArrowRight");
      await marked("page-drawn", drawn + 1);
      const inked = (canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.filter((byte) => byte < 150).length;
      assert.ok((await page.$eval(".leaves canvas:not(.spare)", inked)) > 20_000);
      assert.deepEqual(errors, []);
    }
  } finally {
    await Promise.all([browser.close(), host.stop()]);
  }
});

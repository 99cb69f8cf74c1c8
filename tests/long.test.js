import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { afterwave, file, seconds, simulated } from "./support/files.js";
import { browserTest } from "./support/suite.js";

/** Notes each block that a worker is asked for. From the `most`th on, it is never told. */
function watchBlocks(most) {
  const post = Worker.prototype.postMessage;
  window.blocks = [];
  Worker.prototype.postMessage = function (message) {
    const block = message[0]?.Run?.Block;
    if (block === undefined || window.blocks.push(block) <= most) post.call(this, message);
  };
}

browserTest("the part on screen is analysed first, and an analysis that was cut short goes on where it was", async (app) => {
  const hour = simulated(60, 2);
  await app.page.addInitScript(watchBlocks, 0);
  await app.page.reload();
  await app.until("page-drawn", () => app.choose(hour));
  await app.page.getByLabel("Page start").fill("45:00");
  await app.press("Enter");
  await app.page.waitForTimeout(600);

  const open = async (most) => {
    const tab = await app.newTab();
    await tab.page.evaluate(watchBlocks, most);
    await tab.page.getByRole("button", { name: "Try an example" }).waitFor();
    return tab;
  };
  const second = await open(3);
  await second.choose(hour);
  await second.page.waitForFunction(() => document.querySelector(".sidebar progress")?.value >= 0.5);
  assert.deepEqual((await second.page.evaluate(() => window.blocks)).slice(0, 3), [4, 5, 0]);
  await second.page.waitForTimeout(600);
  await second.page.close();

  const third = await open(6);
  await third.analyse(hour);
  assert.deepEqual(await third.page.evaluate(() => window.blocks), [1, 2, 3]);
  const native = JSON.parse(afterwave("analyze", hour, "--json", "--only", "seizure")).findings;
  assert.deepEqual((await third.findings()).map(({ onset }) => onset), native.map(({ onset }) => onset));
});

browserTest("a report made part of the way says so, and its rates are of the part that was analysed", async (app) => {
  await app.page.addInitScript(watchBlocks, 3);
  await app.page.reload();
  await app.choose(simulated(120, 2));
  await app.page.getByText("25 %", { exact: true }).waitFor();
  await app.click("Cancel");
  await app.click("Report");
  const report = await app.page.locator(".report").innerText();
  assert.match(report, /covered only 25 % of the recording[^]*0:00\s+60.0\s+30.0[^]*1:00:00\s+60.0\s+0.0\s+–\s+–/);
  const [, count, rate] = /(\d+) spikes, ([\d.]+) an hour/.exec(report);
  assert.equal(Number(rate), 2 * count);
});

browserTest("changes to a large review are kept", async (app) => {
  const saveReview = async () => {
    await app.click("Export");
    await app.page.getByLabel("Your review").check();
    const review = JSON.parse(readFileSync((await app.download("Save")).path, "utf8"));
    await app.type("Escape");
    return review;
  };
  await app.analyse(simulated(5, 3));
  const review = await saveReview();
  for (const mark of seconds(1500)) {
    review.entries[`mark ${mark}`] = { changed: 1, item: { mark: { span: { onset: 100 + mark / 10, duration: 0 }, label: "old", channels: [], doubtful: false } } };
  }
  await app.choose(file("review.json", JSON.stringify(review)));
  await app.click("Mine: go on with it");
  await app.saved();
  for (const label of ["first", "second"]) {
    await app.addMark(label, ".");
    await app.saved();
    await app.page.reload();
    await app.analyse(simulated(5, 3));
  }
  const labels = Object.values((await saveReview()).entries).map(({ item }) => item.mark.label);
  assert.deepEqual([labels.length, labels.filter((label) => label !== "old")], [1502, ["first", "second"]]);
});

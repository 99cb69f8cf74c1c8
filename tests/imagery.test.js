import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import axe from "axe-core";

import { afterwave, realData } from "./support/files.js";
import { browserTest } from "./support/suite.js";

const go = (app, place) => app.page.evaluate((place) => (location.hash = `lab/${place}`), place);
const replay = (app) => app.page.getByRole("region", { name: "Replay" });

browserTest("simulated imagery is replayed in real time, while a bar leans to the decoded side", async (app) => {
  await go(app, "replay");
  await app.page.getByText("A decoder belongs to one person").waitFor();
  await app.until("replay-begun", () => app.click("Simulated imagery"));
  const slider = app.page.getByLabel("Time in the run");
  const [start, began] = [Number(await slider.inputValue()), Date.now()];
  await replay(app).getByText(/Decoded: (left|right)/).waitFor();
  assert.ok(Number(await slider.inputValue()) - start < (Date.now() - began) / 1000 + 1);
  await app.click("Pause");
  let side;
  for (let time = 4; !side; time += 0.25) {
    await slider.fill(`${time}`);
    await app.page.evaluate(() => new Promise(requestAnimationFrame));
    side = (await replay(app).locator(".cue").innerText()).match(/Decoded: (\w+)/)?.[1];
  }
  assert.ok(Number(await app.page.getByRole("meter", { name: side }).getAttribute("aria-valuenow")) >= 50);
  await slider.fill("114");
  await replay(app).getByText(/1[3-6] of 16 correct so far/).waitFor();
  const { violations } = await app.page.evaluate(`${axe.source}; axe.run()`);
  assert.deepEqual(violations.filter(({ impact }) => ["serious", "critical"].includes(impact)).map(({ id }) => id), []);
});

browserTest("an experiment gives the command line's figures, and a decoder that is saved and opened", async (app) => {
  await go(app, "experiment");
  await app.page.getByLabel("Preset").selectOption({ label: "Imagery: the thesis's lags alone" });
  await app.page.getByLabel("Repeats").fill("5");
  await app.type("Tab");
  await app.page.getByRole("group", { name: "Lags" }).getByLabel("5").uncheck();
  await app.until("results-drawn", () => app.click("Run"));
  for (const name of ["left-right: CSP", "Patterns, with the nose up", "Eigenvalues", "C4, left"]) await app.page.getByRole("img", { name }).waitFor();
  const native = JSON.parse(afterwave("experiment", (await app.download("Save this experiment")).path, "--json")).results;
  const shown = await app.page.locator(".results tbody td:nth-child(4)").allInnerTexts();
  assert.deepEqual(shown.map((percent, row) => Math.abs(percent - 100 * native[row].accuracy) < 0.051), native.map(() => true));
  assert.deepEqual(native.map(({ lags }) => lags), [0, 1, 2, 3, 4, 0, 1, 2, 3, 4]);

  const saved = await app.download("Save it as a decoder");
  await app.page.getByLabel("Open", { exact: true }).setInputFiles({ name: saved.name, mimeType: "application/json", buffer: readFileSync(saved.path) });
  await app.page.getByText("Its method is CSP, L = 0").waitFor();
});

const real = realData("motor-imagery/S002/S002R12.edf");
browserTest("S002R12 in Review leads to its replay", async (app) => {
  await app.until("page-drawn", () => app.choose(real.path));
  await app.until("replay-begun", () => app.click("Replay it"));
}, { skip: real.skip });

browserTest("dropping S002R12 on the Lab shows it decoded at once", async (app) => {
  await app.until("lesson-drawn", () => go(app, "csp"));
  await app.until("replay-begun", () => app.drop(real.path));
  await app.page.getByText(/decodes 1[1-5] of 15 cues correctly/).waitFor();
}, { skip: real.skip });
